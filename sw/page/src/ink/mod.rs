//! From grey to ink: white ground, connected blobs, and what is plainly not letters.
//!
//! Faint ink is kept, for only reading can tell faded print from what shows through from the back.

mod bits;
mod blobs;
mod filters;
mod ground;
mod halftones;
mod inverse;
mod rules;
mod runs;
mod survey;
mod tints;

use glyphwalk_model::Grey;

use crate::boxes::union;
use crate::statistics::{level_quantile, weighted_median};
pub(crate) use bits::{LEVELS, mask_under};
pub(crate) use blobs::{Blob, LARGEST_LETTER, LEAST_LETTER, join};
use ground::BLOCK;
use halftones::Texture;
pub(crate) use inverse::invert_dark_boxes;
pub(crate) use runs::{Run, transposed};
pub(crate) use survey::is_light_on_dark;

// Contrast is the share of the paper's light that ink takes, out of 255. These were set by hand, on the training pages.
/// A mark has this much contrast, and twice the grain's. The eye barely reads it.
const LEAST_MARK: u8 = 15;
/// A pixel is ink above this share of its mark's contrast. It is low, to keep faint strokes joined.
const THRESHOLD: f32 = 0.37;
/// Where the grain has this share of the print's contrast, the page is blurred to calm it.
const GRAINY: f32 = 0.2;
/// So is a page whose letters are in this many pieces.
const CRUMBLED: f32 = 2.2;
/// A line with less than this share of the usual contrast is no underline.
const PALE_LINE: f32 = 0.65;
/// Ink with less than this share of the usual contrast is faint.
pub(crate) const FAINT: f32 = 0.33;

/// A page's ink, sorted by what it may be.
pub(crate) struct Ink {
    /// The page on white ground.
    pub picture: Grey,
    pub blobs: Vec<Blob>,
    /// Long thin lines, taken out of their blobs: rules, underlines and scratches.
    pub rules: Vec<Blob>,
    /// The boxes of halftones.
    pub pictures: Vec<[f32; 4]>,
    /// The boxes of what may be a tint under print.
    shaded: Vec<[f32; 4]>,
    /// The longer side of a typical blob, which is about the size of a letter; `None` if there is none.
    pub size: Option<f32>,
    /// The contrast of a typical blob.
    pub peak: f32,
    /// That of bare paper's darkest specks.
    pub grain: u8,
    /// How many pieces a letter is in.
    crumbs: f32,
}

impl Ink {
    /// The page is dark on light, and not empty.
    pub(crate) fn find(page: &Grey) -> Self {
        let mut stroke = survey::stroke_width(page);
        let mut ink = Self::of(page, stroke, None);
        let cleared = tints::remove(page, &ink.shaded, &ink.pictures);
        if let Some(cleared) = &cleared {
            stroke = survey::stroke_width(cleared);
            ink = Self::of(cleared, stroke, None);
        }
        let page = cleared.as_ref().unwrap_or(page);
        let is_grainy = f32::from(ink.grain) > GRAINY * ink.peak && ink.grain > LEAST_MARK / 2;
        if is_grainy || ink.crumbs > CRUMBLED {
            let blur = (ink.size.unwrap_or(0.0) / 40.0).clamp(0.8, 2.0);
            let before = Self { grain: 0, ..ink };
            ink = Self::of(&filters::blurred(page.clone(), blur), stroke + blur, Some(&before));
        }
        let Some(size) = ink.size.filter(|&size| ink.count_pale_lines(size) >= 2) else { return ink };
        let [least, most] = [0.22, 0.9].map(|share| (share * ink.peak) as u8);
        Self::of(&ground::erase_pale_lines(&ink.picture, 6 * size as usize, least..most), stroke, Some(&ink))
    }

    /// The pale level rules that run into a margin, which underlines do not, and are not the sheet's edges.
    fn count_pale_lines(&self, size: f32) -> usize {
        let [width, height] = [self.picture.width(), self.picture.height()].map(|length| length as f32);
        let is_pale = |run: &&Run| {
            run.levels(&self.picture).iter().all(|&level| f32::from(!level) < PALE_LINE * self.peak)
        };
        let long = self
            .rules
            .iter()
            .filter(|rule| rule.width() > 8.0 * size && (0.08..0.92).contains(&(rule.y() / height)));
        let crossing = long.filter(|rule| rule.bounds[0].min(width - rule.bounds[2]) < 0.05 * width);
        crossing.filter(|rule| 2 * rule.runs.iter().filter(is_pale).count() > rule.runs.len()).count()
    }

    /// `before` is the ink of the page before it was filtered, which must not seem to gain pictures or lose grain by that.
    fn of(page: &Grey, stroke: f32, before: Option<&Self>) -> Self {
        let (picture, contrasts) = ground::flatten(page, stroke);
        let grain = grain_of(&picture, &contrasts).max(before.map_or(0, |ink| ink.grain));
        let may_have_pictures = before.is_none_or(|ink| !ink.pictures.is_empty());
        let runs =
            ink_runs(&picture, filters::highest(contrasts, 1), LEAST_MARK.max(grain.saturating_mul(2)));
        let mut touching = join(&runs, 1, &picture);
        let texture = may_have_pictures.then(|| Texture::of(&touching, &picture));
        let mut shaded = texture.as_ref().map_or(Vec::new(), |texture| texture.shaded(&touching));
        let pictures = texture.map_or(Vec::new(), |texture| texture.extract_pictures(&mut touching));
        let (mut blobs, reach, crumbs) = if pictures.is_empty() {
            blobs::of_letters(touching, &runs, &picture)
        } else {
            (touching, 1, 1.0)
        };
        let size = blobs::typical_size(&blobs);
        // On squared paper, the lines may join all the letters into one blob.
        if size.is_none() && pictures.is_empty() {
            let huge = blobs.iter().filter(|blob| blob.side() > LARGEST_LETTER);
            shaded.extend(huge.map(|blob| blob.bounds).reduce(union));
        }
        let rules = size.map_or(Vec::new(), |size| rules::extract(&mut blobs, size, reach, &picture));
        let peak = weighted_median(blobs.iter().map(|blob| (blob.peak.into(), blob.weight()))).unwrap_or(0.0);
        Self { picture, blobs, rules, pictures, shaded, size, peak, grain, crumbs }
    }

    /// As `size`, but not misled where small type runs together into words.
    pub(crate) fn least_size(&self) -> Option<f32> {
        let size = |blob: &Blob| {
            if blob.side() > 3.0 * blob.width().min(blob.height()) {
                blob.width().min(blob.height())
            } else {
                blob.side()
            }
        };
        Some(self.size?.min(blobs::typical(&self.blobs, LEAST_LETTER, size)?))
    }

    /// The blobs of about a letter's size that are not faint.
    pub(crate) fn letters(&self) -> Vec<&Blob> {
        let size = self.size.unwrap_or(0.0);
        let is_letter = |blob: &&Blob| {
            (0.55 * size..2.0 * size).contains(&blob.side()) && f32::from(blob.peak) > FAINT * self.peak
        };
        self.blobs.iter().filter(is_letter).collect()
    }
}

/// The contrast of bare paper's darkest specks. `contrasts` has that of each block.
fn grain_of(picture: &Grey, contrasts: &Grey) -> u8 {
    let [bare, barer] = [0.42, 0.6].map(|share| !level_quantile(picture.pixels(), share));
    match level_quantile(contrasts.pixels(), 0.4) {
        // Most blocks have ink, of a black lid or of dense print.
        71.. if bare > 100 || barer < 8 => level_quantile(contrasts.pixels(), 0.08).min(LEAST_MARK),
        // A block's darkest pixel is about five times as dark as a usual one.
        usual => usual.min(bare.saturating_mul(5).saturating_add(4)),
    }
}

/// Finds the marks that have `least` contrast, and thresholds each by its own: a dim word keeps its strokes
/// beside a bright one. `nearby` is the contrast around each block, which serves for a mark that runs far.
fn ink_runs(picture: &Grey, nearby: Grey, least: u8) -> Vec<Run> {
    let marks = runs::runs_under(picture, !((0.65 * f32::from(least)) as u8));
    let (labels, count) = blobs::label(&marks, 1);
    let (peaks, mut runs) = (blobs::peaks(&marks, &labels, count, picture), Vec::with_capacity(marks.len()));
    // A black speck must not take the strokes from the faint letter that it touches.
    let sample = marks
        .iter()
        .zip(&labels)
        .step_by(marks.len() / 5000 + 1)
        .map(|(_, &label)| f32::from(peaks[label as usize]));
    let most = (1.1 * weighted_median(sample.map(|peak| (peak, peak))).unwrap_or(0.0)) as u8;
    for (mark, label) in marks.into_iter().zip(labels) {
        let (peak, nearby, mut start) = (peaks[label as usize], nearby.row(mark.y as usize / BLOCK), None);
        let threshold_of = |x: u32| match peak.min(nearby[x as usize / BLOCK]) {
            peak if peak < least => 0,
            peak => !((THRESHOLD * f32::from(peak.min(most))) as u8),
        };
        for (first, levels) in (mark.left..).step_by(LEVELS).zip(mark.levels(picture).chunks(LEVELS)) {
            let threshold = threshold_of(first);
            for (x, &level) in (first..).zip(levels) {
                if (level < threshold) != start.is_some() {
                    match start.take() {
                        Some(left) => runs.push(Run { left, right: x, ..mark }),
                        None => start = Some(x),
                    }
                }
            }
        }
        runs.extend(start.map(|left| Run { left, ..mark }));
    }
    runs
}
