//! From a phrase's ink to the lattice of the glyphs that it might hold.
//!
//! A *setting* is one guess at how the phrase was set: its baseline, its height, and its pitch or lack of one.
//! Each gives some *edges*, and edges of all settings meet wherever they have parted the ink alike.

mod cuts;
mod edge;
mod frame;
mod profile;
mod settings;

use std::ops::Range;

use crate::boxes::{Bounds, union};
use crate::ink::Blob;
use crate::lines::{Baseline, Gauge, Sheet};
use crate::statistics::{median, quantile};
use cuts::Piece;
pub use edge::{Edge, Framing};
pub use frame::Cutter;
pub use profile::Margin;
use profile::Profile;
pub use settings::Setting;
pub(crate) use settings::page_pitch;

/// No letter is wider than this many heights. A bold `W` has 1.45.
const WIDEST: f32 = 1.6;
/// Frames suit a line whose letters have this much ink, as a share of pitch times height. Thinner print is darkened.
const USUAL_INK: f32 = 0.24;

/// Print of one size with no wide gap in it.
#[derive(Debug)]
pub struct Phrase {
    /// Its columns, from its baseline up to the height of capitals, with the page's tilt taken out.
    pub band: [f32; 4],
    /// The setting that geometry prefers.
    pub setting: Setting,
    /// Whether it is long enough to show that it keeps to that setting's pitch.
    pub is_in_step: bool,
    blobs: Vec<Blob>,
    /// The likeliest first.
    stances: Vec<Stance>,
    underlines: Vec<Range<f32>>,
    profile: Profile,
    page: Gauge,
}

/// A baseline, and the height of the capitals on it.
#[derive(Debug)]
pub(crate) struct Stance {
    pub baseline: Baseline,
    pub height: f32,
}

impl Phrase {
    pub(crate) fn new(blobs: Vec<Blob>, stances: Vec<Stance>, underlines: &[Blob], page: Gauge) -> Self {
        let [left, _, right, _] = blobs.iter().map(|blob| blob.bounds).fold(blobs[0].bounds, union);
        let (foot, height) = (stances[0].baseline.at(left.midpoint(right)), stances[0].height);
        let profile = Profile::new(blobs.iter(), height);
        let under = |bar: &Blob| bar.bounds[0] - height / 3.0..bar.bounds[2] + height / 3.0;
        let (band, underlines) = ([left, foot - height, right, foot], underlines.iter().map(under).collect());
        let setting = Setting { stance: 0, pitch: None, is_fine: false };
        Self { band, setting, is_in_step: false, blobs, stances, underlines, profile, page }
            .with_likeliest_setting()
    }

    /// Whether it has about the page's usual size.
    pub fn is_usual(&self) -> bool {
        (self.stances[0].height / self.page.height - 1.0).abs() < 0.2
    }

    /// About how many letters it has. Dots and dashes count for nothing.
    pub fn count_letters(&self) -> f32 {
        self.profile.count_letters()
    }

    /// From 0 to 1: how well it keeps to the page's pitch.
    pub(crate) fn in_step(&self) -> f32 {
        self.page.pitch.map_or(0.0, |pitch| self.profile.beat(pitch).regularity())
    }

    /// The edges of a setting that have their middles in one of the `wanted` stretches.
    pub(crate) fn edges(&self, setting: &Setting, wanted: &[Range<f32>], sheet: &Sheet) -> Vec<Edge> {
        let (height, grid) =
            (self.stances[setting.stance].height, setting.pitch.filter(|_| !setting.is_fine));
        let pieces = match grid {
            Some(pitch) => cuts::by_grid(&self.blobs, &self.profile.beat(pitch).middles(), pitch),
            None => cuts::by_gaps(&self.blobs, height, setting.is_fine),
        };
        let boxes = Vec::from_iter(pieces.iter().map(Piece::bounds));
        let cell = setting.pitch.unwrap_or(0.8 * height);
        let letters = match grid {
            Some(_) => Vec::from_iter(pieces.iter().map(|piece| (piece.area(), piece.bounds()))),
            None => Vec::from_iter(self.blobs.iter().map(|blob| (blob.area, blob.bounds))),
        };
        let letters = letters.into_iter().filter(|(_, ink)| ink.height() > 0.5 * height);
        let weight =
            median(letters.map(|(area, ink)| area as f32 / (height * grid.unwrap_or(cell.max(ink.width())))));
        let thinner = weight.map_or(0.0, |ink| (1.3 * (ink - USUAL_INK)).clamp(-0.15, 0.12));
        let blank = setting.pitch.map_or_else(|| self.least_blank(height), |pitch| pitch / 2.0);
        let (mut edges, mut before) = (Vec::new(), 0);
        for first in 0..pieces.len() {
            let mut around = boxes[first];
            for last in first..pieces.len().min(first + 7) {
                if last > first && (grid.is_some() || !may_join(around, boxes[last], setting, height)) {
                    break;
                }
                around = union(around, boxes[last]);
                // In a fixed pitch, a mere stroke that is cut from a blob is no letter.
                let is_cut = |at: usize| pieces.get(at).is_some_and(|piece| piece.severed > 0);
                let is_narrow = setting.pitch.is_some_and(|pitch| around.width() < 0.5 * pitch);
                let is_sliver = is_narrow && (is_cut(first) || is_cut(last + 1));
                if !is_sliver && wanted.iter().any(|wanted| wanted.contains(&around.x())) {
                    let edge = Edge::new(&pieces[first..=last], before, self, setting, sheet);
                    edges.push(Edge { thinner, blank, ..edge });
                }
            }
            before += pieces[first].area();
        }
        edges
    }

    /// In proportional type, the gap that lies between those of letters and those of words.
    fn least_blank(&self, height: f32) -> f32 {
        let mut reached = 0.0;
        let gaps = self.blobs.iter().filter(|blob| blob.height() > 0.3 * height).map(|blob| {
            let gap = blob.bounds[0] - reached;
            reached = blob.bounds[2].max(reached);
            gap / height
        });
        let gaps = Vec::from_iter(gaps.skip(1).filter(|&gap| gap > -0.1));
        // Unless they are spaced out, the letters of a short phrase are taken to stand as close as most do.
        let letters = quantile(gaps.iter().copied().chain([0.1]), 0.35).unwrap_or(0.0).min(0.5);
        let words =
            quantile(gaps.into_iter().filter(|&gap| gap > letters + 0.2), 0.4).unwrap_or(letters + 0.5);
        height * (letters + (0.55 * (words - letters)).clamp(0.17, 0.32))
    }
}

/// Whether the next piece may belong to the glyph so far. Unless the setting is fine, one of them must be a mere stroke.
fn may_join(glyph: [f32; 4], next: [f32; 4], setting: &Setting, height: f32) -> bool {
    let (gap, whole) = ((next[0] - glyph[2]) / height, union(glyph, next));
    let is_stroke = glyph.width().min(next.width()) < 0.45 * height;
    let are_ticks = whole.height() < 0.55 * height;
    whole.width() < setting.pitch.map_or(WIDEST * height, |pitch| 1.15 * pitch)
        && gap
            < if setting.is_fine || are_ticks {
                0.35
            } else if is_stroke {
                0.16
            } else {
                0.0
            }
}
