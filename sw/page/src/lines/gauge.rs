//! Measures a page's usual print on its longest chains of letters.
//!
//! The limits were set by hand, on the training pages.

use super::Sheet;
use super::baseline::{Measure, tallest_common};
use super::chain::chains;
use crate::boxes::{Bounds, holds, union};
use crate::ink::Blob;
use crate::lattice::page_pitch;
use crate::statistics::{median, quantile, weighted_median};

/// Small letters are about this share of the capitals' height: 0.75 in DejaVu Sans Mono, and less in Courier.
const X_HEIGHT: f32 = 0.71;

/// The size of a page's usual print, in the level picture's pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Gauge {
    /// Of capitals and ascenders.
    pub height: f32,
    /// The width of a column; `None` for proportional type.
    pub pitch: Option<f32>,
    /// Whether there were letters enough to show that it is not that of small letters.
    pub(super) is_sure: bool,
}

impl Gauge {
    /// The heights that the capitals of some letters may have, the likeliest first.
    pub(super) fn heights_for(self, measure: &Measure) -> Vec<f32> {
        let (own, ratio, count) = (measure.height, measure.height / self.height, measure.heights.len());
        let is_sure = measure.has_small() && count >= 5
            || ratio > 1.25
            || count >= 8 && !(0.5..0.82).contains(&ratio)
            || ratio < 0.45 && count >= 4;
        let near = |height| measure.heights.iter().filter(|own| f32::abs(*own / height - 1.0) < 0.1).count();
        let mut heights = match ratio {
            // A few letters touch the next line's.
            1.15.. if near(self.height) > 3 * near(own) => vec![self.height, own],
            // Nearly all are small letters.
            0.7..0.87 if near(self.height) >= 2 => vec![self.height, own],
            0.92..1.08 => vec![self.height],
            0.4..1.45 if is_sure => vec![own, self.height],
            _ if is_sure => vec![own],
            0.4.. if count >= 2 => vec![self.height, own],
            _ => vec![self.height],
        };
        let is_known = (ratio / X_HEIGHT - 1.0).abs() < 0.12 || self.is_sure && (0.85..1.15).contains(&ratio);
        let may_be_small = !measure.has_small() && count >= 3 && !is_known;
        heights.extend(may_be_small.then_some(own / X_HEIGHT));
        heights
    }
}

/// The size of the usual print, and the boxes of letters that no wide gap parts. `pitch` is the user's, if given.
pub(super) fn survey(sheet: &Sheet, blobs: &[Blob], pitch: Option<f32>) -> Option<(Gauge, Vec<[f32; 4]>)> {
    let strong = blobs.iter().filter(|blob| !sheet.is_faint(blob));
    let strong = Vec::from_iter(strong.map(|blob| (blob, sheet.squared(blob))));
    let boxes = Vec::from_iter(
        strong.iter().map(|one| one.1).filter(|ink| (0.5..6.0).contains(&(ink.height() / sheet.size))),
    );
    let boxes_of = |chain: Vec<usize>| Vec::from_iter(chain.into_iter().map(|at| boxes[at]));
    let mut found = Vec::from_iter(chains(&boxes, 0.0).into_iter().map(boxes_of));
    let width = |ink: &[f32; 4]| ink.width().clamp(0.6 * sheet.size, 6.0 * sheet.size);
    let length = |chain: &[[f32; 4]]| chain.iter().map(width).sum::<f32>();
    found.sort_by_cached_key(|chain| std::cmp::Reverse(length(chain) as u32));
    let longest = length(found.first()?);
    let long = found.iter().take_while(|chain| 8.0 * length(chain) >= longest).take(40);
    let mut measures = Vec::from_iter(long.filter_map(|chain| Some((chain, Measure::of(chain)?))));
    // A heading or two must not set the page's height.
    let usual = weighted_median(measures.iter().map(|(chain, own)| (own.height, chain.len() as f32)))?;
    measures.retain(|(_, measure)| (0.65..1.2).contains(&(measure.height / usual)));
    let heights = Vec::from_iter(measures.iter().flat_map(|(_, measure)| &measure.heights).copied());
    let mut height = tallest_common(&heights).unwrap_or(usual);

    // Capitals do not hang or rise, so where broad letters do, the rest are small ones. Cyrillic has few tall letters.
    let members = Vec::from_iter(measures.iter().flat_map(|(chain, _)| *chain));
    let broad = members.iter().filter(|ink| (0.7..1.3).contains(&(ink.width() / height)));
    let taller =
        Vec::from_iter(broad.map(|ink| ink.height()).filter(|own| (1.27..1.9).contains(&(own / height))));
    let is_sure = members.len() > 32;
    let has_small = 2 * measures.iter().filter(|(_, measure)| measure.has_small()).count() > measures.len();
    if is_sure && !has_small && 16 * taller.len() > members.len() {
        height = median(taller)?;
    }

    // Broken letters have pieces that are in no chain.
    let with_pieces = |(chain, _): &(&Vec<[f32; 4]>, Measure)| {
        let whole = chain.iter().copied().fold(chain[0], union);
        let within =
            strong.iter().filter(|(_, ink)| holds(whole, ink[0], ink.y()) && ink.height() < 1.6 * height);
        within.map(|(blob, _)| *blob).collect()
    };
    let pitch =
        pitch.or_else(|| page_pitch(&Vec::from_iter(measures.iter().take(16).map(with_pieces)), height));
    let gap = pitch.map_or(1.1 * height, |pitch| 1.8 * pitch);
    let box_of = |word: &[[f32; 4]]| {
        let [left, top, right, _] = word.iter().copied().reduce(union)?;
        Some([left, top, right, quantile(word.iter().map(|ink| ink[3]), 0.35)?])
    };
    let words = found.iter().flat_map(|chain| chain.chunk_by(|a, b| b[0] - a[2] < gap)).filter_map(box_of);
    Some((Gauge { height, pitch, is_sure }, words.filter(|word| word.width() > 1.2 * height).collect()))
}
