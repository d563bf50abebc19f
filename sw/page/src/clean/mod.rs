//! Makes hard print black on white: dotted, faded, highlighted, or on grainy or unevenly lit paper.
//!
//! The constants were set by hand, on the dot-matrix training receipts and on synthetic highlighter and grain.

mod filters;
mod inverse;

use glyphwalk_model::Grey;

use filters::{blurred, highest, lowest};
pub(crate) use inverse::invert_dark_boxes;

/// Ground darker than this share of the brightest is a lid or a hole, whose noise must not be magnified.
const DARKEST_GROUND: f32 = 0.7;
/// Ink takes at least this much of the ground's light, out of 255. Fainter marks are not magnified to black.
const LEAST_INK: f32 = 24.0;
/// Where the cleaning looks for print under this share of the usual contrast, that falls in proportion...
const FADED: f32 = 0.2;
/// ...down to this, a little over what JPEG's ripples reach.
const FAINTEST_INK: f32 = 10.0;
/// Ink is also this many standard deviations darker than the paper's grain. The threshold that follows
/// lies at 0.4 of the ink, so grain passes it only beyond four deviations.
const INK_OVER_GRAIN: f32 = 8.0;
/// Dark patches wider than this, in letter heights, are ground and not ink.
const WIDEST_STROKE: f32 = 0.7;
/// What lies within this many deviations of the grain's median becomes white.
const PAPER_OVER_MEDIAN: f32 = 0.5;
/// Print leaves some bare paper within this many letter heights of any point. Rough ground does not.
const ROUGH_REACH: f32 = 0.8;
/// The peaks of rough ground are about this many times its calmest patches.
const ROUGH_GAIN: f32 = 2.0;
/// A pixel is judged against the darkest ink within this many letter heights, which is about its own letter.
/// At 0.5 a dark line takes the tails off a faded one beside it.
const PEAK_REACH: f32 = 0.3;

/// How to clean a picture.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cleaning {
    /// About a letter's height, in pixels.
    pub size: f32,
    /// The standard deviation of the blur that joins dots and calms grain, in pixels.
    pub blur: f32,
    /// Print with this share of the usual ink's contrast still becomes black.
    pub faintest: f32,
    /// Over 1, this darkens the faint parts of strokes at the cost of the shape of the dark ones.
    pub gain: f32,
}

impl Cleaning {
    /// The picture, which is not empty, with white ground and black ink. It is all white if nothing stands
    /// out from the grain.
    pub(crate) fn apply(self, page: &Grey) -> Grey {
        let radius = ((WIDEST_STROKE / 2.0 * self.size) as usize).max(2);
        let mut ink = blurred(page.clone(), self.blur);
        // A closing fills the strokes, and leaves the edges of shadows and of highlighter where they are.
        let ground = lowest(highest(ink.clone(), radius), radius);
        let least_ground = (DARKEST_GROUND * Histogram::of(&ground).quantile(0.98)).max(1.0);
        for (level, &ground) in ink.pixels_mut().iter_mut().zip(ground.pixels()) {
            let taken = f32::from(ground.saturating_sub(*level));
            *level = to_level(255.0 * taken / f32::from(ground).max(least_ground));
        }

        // Most pixels are bare paper, so the lower half of the histogram shows its grain.
        let levels = Histogram::of(&ink);
        let grain = levels.quantile(0.5) - levels.quantile(0.16);
        let paper = levels.quantile(0.5) + PAPER_OVER_MEDIAN * grain;
        let least =
            (LEAST_INK * (self.faintest / FADED).min(1.0)).max(FAINTEST_INK).max(INK_OVER_GRAIN * grain);
        // Coloured stripes and dark ground have more grain. Where no small patch is bare, that is taken off too.
        let wide = (ROUGH_REACH * self.size) as usize;
        let rough = highest(lowest(highest(ink.clone(), 2), wide), wide + 2);
        let calm = Histogram::of(&rough).quantile(0.5) + grain;
        for (level, &rough) in ink.pixels_mut().iter_mut().zip(rough.pixels()) {
            *level = level.saturating_sub(to_level(ROUGH_GAIN * (f32::from(rough) - calm)));
        }
        let peaks = blurred(highest(ink.clone(), (PEAK_REACH * self.size) as usize), 0.17 * self.size);
        let peak_levels = Histogram::of(&peaks);
        if peak_levels
            .quantile((1.0 - 0.5 * self.size * self.size / ink.pixels().len() as f32).clamp(0.9, 0.9999))
            < paper + 0.8 * least
        {
            return Grey::filled(ink.width(), ink.height(), u8::MAX);
        }
        let usual = (peak_levels.above(paper + 0.7 * least).quantile(0.6) - paper).max(least);
        let (least, most) = (least.max(self.faintest * usual), 1.15 * usual);
        let gain = 220.0 * self.gain;
        for (level, &peak) in ink.pixels_mut().iter_mut().zip(peaks.pixels()) {
            let full = (f32::from(peak) - paper).max(least).min(most);
            // Full ink stops short of black, so that what is darker still keeps its shape.
            *level = !to_level(gain * (f32::from(*level) - paper) / full);
        }
        ink
    }
}

/// Rounds and clamps. Adding 2^23 leaves the nearest whole number in the low bits, far faster than a cast does.
#[inline(always)]
fn to_level(value: f32) -> u8 {
    (value.clamp(0.0, 255.0) + 8_388_608.0).to_bits() as u8
}

/// The count of each level in a sample of a picture's pixels.
struct Histogram([u32; 256]);

impl Histogram {
    fn of(picture: &Grey) -> Self {
        let mut counts = [0; 256];
        // A prime, so that the sample does not fall in step with the print.
        picture.pixels().iter().step_by(13).for_each(|&level| counts[usize::from(level)] += 1);
        Self(counts)
    }

    fn above(mut self, level: f32) -> Self {
        self.0[..(level as usize).min(256)].fill(0);
        self
    }

    /// 0 if there are no pixels.
    fn quantile(&self, share: f32) -> f32 {
        let (wanted, mut below) = (share * self.0.iter().sum::<u32>() as f32, 0);
        let level = self.0.iter().position(|count| {
            below += count;
            below as f32 > wanted
        });
        level.unwrap_or(0) as f32
    }
}
