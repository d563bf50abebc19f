//! A short line of quotes, stars or brackets does not show its own baseline, but the even steps of the other lines do.
//!
//! Lengths are in letter heights. They were set by hand, on synthetic listings.

use super::Gauge;
use super::rows::Row;
use crate::boxes::{Bounds, union};
use crate::statistics::{best_by, quantile};

/// A line of more marks than this shows its own size and baseline.
const SHORT: usize = 12;

/// The baselines of a column's lines of words.
pub(super) struct Leading {
    levels: Vec<f32>,
    step: f32,
    height: f32,
}

fn count_letters(row: &Row, height: f32) -> usize {
    let is_letter = |ink: &&[f32; 4]| {
        (0.64..1.12).contains(&(ink.height() / height)) && ink.width() > 0.45 * ink.height()
    };
    row.letters.iter().filter(is_letter).count()
}

impl Leading {
    /// `None` unless most of them keep to one step.
    pub(super) fn of(rows: &[Row], page: Gauge) -> Option<Self> {
        let firm = rows.iter().filter(|row| count_letters(row, page.height) >= 4);
        let mut levels = Vec::from_iter(firm.map(|row| row.baseline.level()));
        levels.sort_by(f32::total_cmp);
        let gaps = levels.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > page.height);
        let least = quantile(gaps.clone(), 0.1)?;
        let step = quantile(gaps.clone().filter(|&gap| gap < 1.2 * least), 0.5)?;
        let even = gaps.clone().filter(|gap| (gap - (gap / step).round() * step).abs() < 0.12 * page.height);
        (4 * even.count() > 3 * gaps.count()).then_some(Self { levels, step, height: page.height })
    }

    /// The baseline of such a row, if its marks lie where those of a line would.
    pub(super) fn level_of(&self, row: &Row) -> Option<f32> {
        let ink = row.letters.iter().copied().reduce(union).filter(|_| row.letters.len() <= SHORT)?;
        let foot = ink.y() + 0.5 * self.height;
        let nearest = best_by(self.levels.iter().copied(), |level| -(level - foot).abs())?;
        let steps = ((foot - nearest) / self.step).round();
        let level = nearest + steps * self.step;
        let is_within = ink[1] > level - 1.25 * self.height && ink[3] < level + 0.4 * self.height;
        let is_vague = 3 * count_letters(row, self.height) <= row.letters.len()
            || (row.baseline.level() - level).abs() > 0.15 * self.height;
        (is_vague && is_within && (1.0..=4.0).contains(&steps.abs())).then_some(level)
    }
}
