//! Tracks a line's baseline through the feet of its letters, and measures their height over it.
//!
//! Letters are levelled boxes. The limits were set by hand, on the training pages.

use glyphwalk_infer::Instructions;

use crate::boxes::Bounds;
use crate::statistics::{best_by, median, nearness, quantile};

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
    level: f32,
    weight: f32,
    /// Whether the letter is as tall as a `p`.
    may_descend: bool,
}

/// The lower edge of a line's letters, tracked along it.
#[derive(Clone, Debug)]
pub(crate) struct Baseline {
    start: f32,
    spacing: f32,
    /// The baseline at even steps from `start`. Never empty.
    knots: Vec<f32>,
}

impl Baseline {
    pub(crate) fn straight(level: f32) -> Self {
        Self { start: 0.0, spacing: 1.0, knots: vec![level] }
    }

    /// `letters` run from left to right, and there is one at least. Capitals are about `height` high.
    pub(crate) fn fit(letters: &[[f32; 4]], height: f32) -> Self {
        let foot_of = |&[left, top, right, bottom]: &[f32; 4]| {
            let (width, own) = (right - left, bottom - top);
            Foot {
                x: left.midpoint(right),
                // A bracket or a `j` hangs from about the top of the capitals.
                level: if own > 1.15 * height { top + 1.05 * height } else { bottom },
                weight: if width < 0.42 * own { 0.3 } else { (width / height).clamp(1.0, 3.0) },
                may_descend: (0.85..1.15).contains(&(own / height)),
            }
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
        Self { start, spacing, knots: (0..count).map(checked).collect() }
    }

    pub(crate) fn at(&self, x: f32) -> f32 {
        let last = self.knots.len() - 1;
        let place = ((x - self.start) / self.spacing).clamp(0.0, last as f32);
        let (before, after) = (self.knots[place as usize], self.knots[last.min(place as usize + 1)]);
        before + (after - before) * (place - (place as usize) as f32)
    }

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

/// What some letters show of their own size.
pub(crate) struct Measure {
    pub baseline: Baseline,
    /// Of each letter that stands on the baseline, but for brackets, which may be taller than capitals.
    pub heights: Vec<f32>,
    /// The tallest that is common among them: that of capitals and ascenders, if there are any.
    pub height: f32,
}

impl Measure {
    /// `None` if there are no letters.
    pub(crate) fn of(letters: &[[f32; 4]]) -> Option<Self> {
        let usual = quantile(letters.iter().map(|body| body.height()), 0.75)?;
        // Beside one capital, small letters must not pass for capitals that hang below it.
        let broad = letters.iter().filter(|body| body.width() > 0.42 * body.height());
        let taller =
            broad.map(|body| body.height()).filter(|&height| (1.2 * usual..1.9 * usual).contains(&height));
        let rough = quantile(taller, 0.4).unwrap_or(usual);
        let baseline = Baseline::fit(letters, rough);
        let narrow = 0.7 * quantile(letters.iter().map(|body| body.width()), 0.75)?.min(0.75 * usual);
        let standing = letters.iter().filter_map(|&[left, top, right, bottom]| {
            let foot = baseline.at(left.midpoint(right));
            let is_bracket = right - left < narrow && (0.9..1.3).contains(&((bottom - top) / usual));
            ((bottom - foot).abs() < 0.11 * rough + 0.5 && !is_bracket).then(|| foot.midpoint(bottom) - top)
        });
        let heights = Vec::from_iter(standing);
        Some(Self { height: tallest_common(&heights).unwrap_or(rough), baseline, heights })
    }

    /// Whether some letters are plainly lower than the rest, which shows that those are tall ones.
    pub(crate) fn has_small(&self) -> bool {
        let small =
            self.heights.iter().filter(|&&height| (0.5..0.82).contains(&(height / self.height))).count();
        small >= 2 && 6 * small >= self.heights.len()
    }
}

/// The highest peak in the density of the heights that holds a fair share of them.
pub(crate) fn tallest_common(heights: &[f32]) -> Option<f32> {
    let usual = quantile(heights.iter().copied(), 0.7)?;
    // In steps of a fiftieth of the usual height.
    let (mut counts, reach) = ([0.0f32; 98], 4.0 + 50.0 / usual);
    heights.iter().for_each(|height| counts[((50.0 * height / usual + 0.5) as usize).min(97)] += 1.0);
    let near = |step: usize| {
        (step.saturating_sub(12)..97.min(step + 13))
            .map(move |other| (other, counts[other] * nearness(other as f32 - step as f32, reach)))
    };
    let density = |step: usize| near(step).map(|(_, weight)| weight).sum::<f32>();
    let densities = Vec::from_iter((39..98).map(density));
    let common = (0.07 * heights.len() as f32).max(0.9);
    let peak =
        densities.array_windows().rposition(|&[before, own, after]| own >= common.max(before) && own > after);
    let Some(step) = peak.map(|place| 40 + place) else { return Some(usual) };
    let own = heights.iter().map(|&height| (height, nearness(50.0 * height / usual - step as f32, reach)));
    Some(
        own.clone().map(|(height, weight)| height * weight).sum::<f32>()
            / own.map(|(_, weight)| weight).sum::<f32>(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_of_descenders_and_small_letters_stands_on_its_line() {
        // As `happy`, where capitals are 20 high and stand on row 50.
        let rows = [(30.0, 50.0), (36.0, 50.0), (36.0, 56.0), (36.0, 56.0), (36.0, 56.0), (36.0, 50.0)];
        let letters = Vec::from_iter(
            (0..).zip(rows).map(|(x, (top, foot))| [15.0 * x as f32, top, 15.0 * x as f32 + 12.0, foot]),
        );
        let measure = Measure::of(&letters).unwrap();
        assert_eq!((measure.baseline.at(40.0), measure.height, measure.has_small()), (50.0, 20.0, true));
    }
}
