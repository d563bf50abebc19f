//! A piece of ink that might be one glyph.

use std::ops::Range;

use glyphwalk_model::preparation::ink_centre;
use glyphwalk_model::print::natural_pitch;

use super::cuts::{Piece, column_ink};
use super::{Phrase, Setting};
use crate::boxes::{Bounds, union};
use crate::ink::{Blob, Run};
use crate::lines::Sheet;
use crate::statistics::nearness;

/// Less ink than this share of pitch times height is dust. It is about half of a light face's full stop.
const LEAST_INK: f32 = 0.011;

/// A piece of a phrase's ink, and how it is to be framed. Lengths are in the level picture's pixels.
#[derive(Clone, Debug)]
pub struct Edge {
    /// The phrase's ink before it and up to its end, in pixels. A path takes each edge from where the last one ends,
    /// so it accounts for all the ink.
    pub span: Range<u32>,
    /// The box around its ink.
    pub bounds: [f32; 4],
    /// The columns that it takes up in its line: its cell, or in proportional type about its ink.
    pub advance: Range<f32>,
    /// Of its cell, or else of its ink.
    pub middle: f32,
    /// A wider gap than this from one advance to the next is a blank.
    pub blank: f32,
    /// Of capitals, in its setting.
    pub height: f32,
    /// `None` for proportional type.
    pub pitch: Option<f32>,
    /// Its ink, as a share of pitch times height.
    pub ink: f32,
    /// Its contrast, from 0 to 1.
    pub contrast: f32,
    /// How far its foot is below the baseline, less any dot or accent, in heights.
    pub drop: f32,
    /// How tall it is, less any dot or accent, in heights.
    pub tallness: f32,
    /// Whether a gap runs across it, as under the dot of an `i`.
    pub is_parted: bool,
    /// The ink that the cut at its left goes through, in heights.
    pub severed: f32,
    /// The widest gap within it, in heights.
    pub hollow: f32,
    /// How many pieces that stand side by side it joins to its first.
    pub joins: f32,
    /// Whether an underline was taken out of it.
    pub underlined: bool,
    pub(crate) runs: Vec<Run>,
    pub(crate) centre: f32,
    pub(crate) baseline: f32,
    pub(crate) slope: f32,
    /// The width that fills a frame's pitch.
    pub(crate) scale: f32,
    /// Added to the frame's threshold, as a share of the darkest ink nearby.
    pub(crate) thinner: f32,
    /// How many times more than usual the frame is blurred.
    pub(crate) softer: f32,
}

/// Another way to frame an edge that reads badly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// As a raised or lowered character.
    OnItsFoot,
    /// With its faint parts darkened.
    Bolder,
    /// With its counters opened.
    Thinner,
}

impl Edge {
    /// `before` is the phrase's ink before the pieces.
    pub(super) fn new(
        pieces: &[Piece],
        before: u32,
        phrase: &Phrase,
        setting: &Setting,
        sheet: &Sheet,
    ) -> Self {
        let stance = &phrase.stances[setting.stance];
        let (height, all) = (stance.height, || pieces.iter().flat_map(|piece| &piece.blobs));
        let (area, pitch) = (all().map(|blob| blob.area).sum::<u32>(), setting.pitch.unwrap_or(height));
        let largest = all().max_by_key(|blob| blob.area).expect("a piece has a blob");
        let around = |least: f32| {
            all().filter(|blob| blob.area as f32 >= least).map(|blob| blob.bounds).fold(largest.bounds, union)
        };
        // A tree that tests one pixel cannot tell dust over a letter from an accent, so the dust is left out here.
        let (dust, gap) = ((area as f32 / 25.0).min(LEAST_INK * pitch * height), (0.07 * height).max(2.0));
        let solid = around(dust);
        let kept: Vec<&Blob> = all()
            .filter(|blob| {
                let shared = crate::boxes::overlap(blob.bounds, solid);
                shared.0.min(shared.1) > -gap
            })
            .collect();
        let (bounds, body) =
            (kept.iter().map(|blob| blob.bounds).fold(solid, union), around(area as f32 / 8.0));
        let centre = bounds[0] + ink_centre(&column_ink(kept.iter().copied(), bounds)) + 0.5;
        let drop_at = |x: f32| sheet.flow.drop_at(x, bounds.y());
        let line = stance.baseline.at(centre) + drop_at(centre);
        let (drop, tallness) = (body[3] - line, body.height() / height);
        // A letter that is only a little off the baseline stands partly on its own foot.
        let own = if (0.55..1.12).contains(&tallness) { 0.6 * nearness(drop / height, 0.25) } else { 0.0 };
        let runs = Vec::from_iter(kept.iter().flat_map(|blob| &blob.runs).copied());
        let middle = pieces[0].middle.unwrap_or(centre);
        let advance = match setting.pitch {
            // Where a crease crowds the letters, the grid may miss a blank that broad ones still show.
            Some(pitch) if bounds.width() > pitch / 2.0 && tallness > 0.5 => {
                (middle - pitch / 2.0).max(bounds[0] - 0.17 * pitch)
                    ..(middle + pitch / 2.0).min(bounds[2] + 0.17 * pitch)
            }
            Some(pitch) => middle - pitch / 2.0..middle + pitch / 2.0,
            None => kerned(&runs, bounds, line, height),
        };
        let is_solid = |piece: &Piece| piece.area() as f32 > 0.5 * LEAST_INK * pitch * height;
        let apart = pieces.chunk_by(|_, next| next.severed > 0).filter(|joined| joined.iter().any(is_solid));
        let gaps = pieces.windows(2).map(|pair| pair[1].bounds()[0] - pair[0].bounds()[2]);
        Self {
            span: before..before + area,
            bounds,
            advance,
            middle,
            blank: pitch / 2.0,
            height,
            pitch: setting.pitch,
            ink: area as f32 / (pitch * height),
            contrast: f32::from(kept.iter().map(|blob| blob.peak).max().unwrap_or(0)) / 255.0,
            drop: (1.0 - own) * drop / height,
            tallness,
            is_parted: kept.iter().any(|blob| crate::boxes::overlap(blob.bounds, largest.bounds).1 <= 0.0),
            severed: pieces[0].severed as f32 / height,
            hollow: gaps.fold(0.0, f32::max) / height,
            joins: apart.count().saturating_sub(1) as f32,
            underlined: phrase.underlines.iter().any(|under| under.contains(&centre)),
            runs,
            centre,
            baseline: line + own * drop,
            slope: (drop_at(centre + height / 2.0) - drop_at(centre - height / 2.0)) / height,
            scale: setting.pitch.unwrap_or(natural_pitch(bounds.width(), height)),
            thinner: 0.0,
            softer: 1.0,
        }
    }

    /// How far its ink is from the middle of its cell, in pitches.
    pub fn off_centre(&self) -> f32 {
        self.pitch.map_or(0.0, |pitch| (self.centre - self.middle) / pitch)
    }

    /// Whether it has too little ink for any character. A faded full stop has little, but it lies on the baseline.
    pub fn is_dust(&self) -> bool {
        self.ink < if self.drop.abs() < 0.16 { 0.3 } else { 0.8 } * LEAST_INK
    }

    /// Whether it is too large for punctuation.
    pub fn is_letter_sized(&self) -> bool {
        self.tallness > 0.5 && self.ink > 0.04
    }

    /// Whether it stands on the baseline as a letter does, or hangs from it as a `p` or a bracket does.
    pub fn stands_as_letter(&self) -> bool {
        self.drop.abs() < 0.12 && (0.55..1.2).contains(&self.tallness)
            || (0.1..0.42).contains(&self.drop) && (0.85..1.45).contains(&self.tallness)
    }

    /// If it has a letter's height, how far it stands from where any letter does, in heights.
    pub fn displacement(&self) -> f32 {
        if (0.68..1.15).contains(&self.tallness) {
            (-0.18 - self.drop).max(self.drop - 0.38).max(0.0)
        } else {
            0.0
        }
    }

    /// From -1 to 1: how far its ink near the baseline leans as a comma does, by the correlation of its rows and columns.
    pub fn lean_of_foot(&self) -> f32 {
        let [left, _, _, bottom] = self.bounds;
        let (mut area, mut x, mut y, mut xx, mut yy, mut xy) = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0);
        for run in self.runs.iter().filter(|run| run.y as f32 > self.baseline - 0.36 * self.height) {
            let (length, across, up) = (run.len() as f32, run.middle() - left, bottom - run.y as f32);
            (area, x, y, xy) =
                (area + length, x + length * across, y + length * up, xy + length * across * up);
            (xx, yy) = (xx + length * (across * across + length * length / 12.0), yy + length * up * up);
        }
        (area * xy - x * y) / ((area * xx - x * x) * (area * yy - y * y)).max(1.0).sqrt()
    }

    /// Whether it is a round patch of a letter's size, as a hole is.
    pub fn is_blot(&self) -> bool {
        let (width, height) = (self.bounds.width(), self.bounds.height());
        width.min(height) > 0.5 * self.height && self.span.len() as f32 > 0.7 * width * height
    }

    /// The same ink, framed another way. `None` if that would make no difference.
    pub fn framed(&self, framing: Framing) -> Option<Self> {
        let mut edge = self.clone();
        match framing {
            // A printer's superior figures are smaller than the rest, and a typist's are not.
            Framing::OnItsFoot
                if self.pitch.is_none() && self.drop < -0.3 && (0.5..0.9).contains(&self.tallness) =>
            {
                (edge.baseline, edge.height) =
                    (self.baseline + self.drop * self.height, self.tallness * self.height);
                (edge.drop, edge.tallness, edge.scale) =
                    (0.0, 1.0, natural_pitch(self.bounds.width(), edge.height));
            }
            Framing::OnItsFoot if self.drop.abs() < 0.13 || !(0.6..1.15).contains(&self.tallness) => {
                return None;
            }
            Framing::OnItsFoot => (edge.baseline, edge.drop) = (self.baseline + self.drop * self.height, 0.0),
            Framing::Bolder => (edge.thinner, edge.softer) = (self.thinner - 0.13, 1.6),
            Framing::Thinner => edge.thinner += 0.2,
        }
        Some(edge)
    }
}

/// The columns of some ink, with what overhangs above and below the small letters counting half.
fn kerned(runs: &[Run], bounds: [f32; 4], baseline: f32, height: f32) -> Range<f32> {
    let core = || runs.iter().filter(|run| (baseline - 0.7 * height..baseline).contains(&(run.y as f32)));
    let left = core()
        .map(|run| run.left)
        .min()
        .map_or(bounds[0], |left| (left as f32).min(bounds[0] + 0.3 * height));
    let right = core()
        .map(|run| run.right)
        .max()
        .map_or(bounds[2], |right| (right as f32).max(bounds[2] - 0.3 * height));
    left.midpoint(bounds[0])..right.midpoint(bounds[2])
}
