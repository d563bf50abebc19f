//! Tracks a line's baseline through the feet of its letters.
//!
//! The limits were set by hand, on the training pages of the typescripts and listings.

use glyphwalk_infer::Instructions;

use crate::ink::Blob;
use crate::statistics::{best_by, median, nearness};

/// Between knots, in letter heights.
const SPACING: f32 = 4.0;
/// Feet further than this from the baseline, in letter heights, are descenders or broken letters.
const ON_THE_LINE: f32 = 0.17;

/// How far descenders hang, in letter heights.
const DESCENT: f32 = 0.29;
/// The feet that have a say in a knot.
const NEAR: usize = 24;

struct Foot {
    x: f32,
    /// With the page's slope taken out.
    level: f32,
    weight: f32,
    /// Whether the letter is as tall as a `p`.
    may_descend: bool,
}

/// The extent of a letter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Body {
    pub x: f32,
    pub width: f32,
    pub top: f32,
    pub bottom: f32,
}

impl Body {
    pub(crate) fn of_blobs(blobs: &[&Blob]) -> Vec<Self> {
        blobs
            .iter()
            .map(|blob| Self {
                x: blob.x(),
                width: blob.width(),
                top: blob.top as f32,
                bottom: blob.bottom as f32,
            })
            .collect()
    }

    pub(crate) fn height(&self) -> f32 {
        self.bottom - self.top
    }
}

/// The lower edge of a line's letters, tracked along it.
#[derive(Clone, Debug)]
pub(crate) struct Baseline {
    slope: f32,
    start: f32,
    spacing: f32,
    /// The baseline at even steps from `start`, with the slope taken out. Never empty.
    knots: Vec<f32>,
}

impl Baseline {
    /// A straight baseline that crosses the page's left edge at `level`.
    pub(super) fn straight(level: f32, slope: f32) -> Self {
        Self { slope, start: 0.0, spacing: 1.0, knots: vec![level] }
    }

    /// `letters` run from left to right, and there is one at least.
    pub(crate) fn fit(letters: &[Body], slope: f32, height: f32) -> Self {
        // A bracket or a `j` hangs from about the top of the capitals.
        let foot =
            |body: &Body| if body.height() > 1.15 * height { body.top + 1.05 * height } else { body.bottom };
        let weight = |body: &Body| {
            if body.width < 0.42 * body.height() { 0.3 } else { (body.width / height).clamp(1.0, 3.0) }
        };
        let foot_of = |body: &Body| {
            let may_descend = (0.85..1.15).contains(&(body.height() / height));
            Foot { x: body.x, level: foot(body) - slope * body.x, weight: weight(body), may_descend }
        };
        let feet: Vec<Foot> = letters.iter().map(foot_of).collect();
        let (start, spacing) = (feet[0].x, SPACING * height);
        let count = ((feet[feet.len() - 1].x - start).max(0.0) / spacing).ceil() as usize + 1;
        let (reach, instructions) = (ON_THE_LINE * height + 0.5, Instructions::best());

        let knot = |index: usize| {
            let x = start + index as f32 * spacing;
            let after = feet.partition_point(|foot| foot.x < x);
            let first = after.saturating_sub(NEAR / 2).min(feet.len().saturating_sub(NEAR));
            let near = &feet[first..feet.len().min(first + NEAR)];
            let mode = instructions.run(
                #[inline(always)]
                || commonest_level(near, height, reach),
            );
            let (mut sum, mut total) = (0.0, 0.0);
            for &Foot { x: place, level, weight, .. } in near {
                let weight =
                    weight * nearness(level - mode, reach) / (1.0 + ((place - x) / (1.5 * spacing)).powi(2));
                (sum, total) = (sum + weight * (level - mode), total + weight);
            }
            mode + sum / total.max(f32::MIN_POSITIVE)
        };
        let rough: Vec<f32> = (0..count).map(knot).collect();
        // A word full of descenders can capture a knot or two.
        let checked = |index: usize| {
            let usual =
                median(rough[index.saturating_sub(3)..count.min(index + 4)].iter().copied()).unwrap_or(0.0);
            if (rough[index] - usual).abs() > reach { usual } else { rough[index] }
        };
        Self { slope, start, spacing, knots: (0..count).map(checked).collect() }
    }

    pub(crate) fn at(&self, x: f32) -> f32 {
        let last = self.knots.len() - 1;
        let place = ((x - self.start) / self.spacing).clamp(0.0, last as f32);
        let (before, after) = (self.knots[place as usize], self.knots[last.min(place as usize + 1)]);
        before + (after - before) * (place - (place as usize) as f32) + self.slope * x
    }

    /// Where the baseline would cross the page's left edge.
    pub(crate) fn level(&self) -> f32 {
        self.knots[self.knots.len() / 2]
    }
}

/// Of at most [`NEAR`] feet. On a tie it is the higher, as descenders hang lower.
#[inline(always)]
fn commonest_level(feet: &[Foot], height: f32, reach: f32) -> f32 {
    let (mut levels, mut supports) = ([0.0; NEAR], [0.0; NEAR]);
    levels.iter_mut().zip(feet).for_each(|(level, foot)| *level = foot.level);
    for foot in feet {
        let descends = if foot.may_descend { 0.78 } else { 0.0 };
        for (support, level) in supports.iter_mut().zip(&levels) {
            let as_descender = descends * nearness(foot.level - level - DESCENT * height, reach);
            *support += foot.weight * nearness(foot.level - level, reach).max(as_descender);
        }
    }
    best_by(0..feet.len(), |foot| supports[foot] - levels[foot] / height).map_or(0.0, |foot| levels[foot])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_commonest_level_is_the_same_with_wider_vectors() {
        let feet = [50.0, 56.0, 50.0, 56.0, 50.0, 44.0].map(|level| Foot {
            x: 0.0,
            level,
            weight: 1.0,
            may_descend: true,
        });
        for instructions in Instructions::available() {
            assert_eq!(
                instructions.run(
                    #[inline(always)]
                    || commonest_level(&feet, 20.0, 3.9)
                ),
                50.0
            );
        }
    }
}
