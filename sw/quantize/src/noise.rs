//! Noisy copies of rows. There can be any number of them, which keeps a fit from learning the rows by heart.

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::Random;
use crate::columns::Column;
use crate::matrix::Matrix;
use crate::rows::Rows;

// On seven public sets, doubling ACROSS lost 0.3 point. Other changes of that size were within chance.
/// The similar row is the nearest of so many.
const CANDIDATES: usize = 60;
/// A copy moves by up to this part of the way to or from the similar row, in all features together.
const ALONG: f64 = 0.8;
/// Each feature then moves by itself, with this part of its own way as the deviation.
const ACROSS: f64 = 0.4;
/// A copy's value is one of at most so many that the feature has had, which fit a cache.
const MOST_LEVELS: usize = 2048;

pub(crate) struct Noise<'a> {
    rows: &'a Matrix,
    /// For each feature, values that it has in some row, in rising order. A category has none.
    levels: Vec<Vec<f64>>,
    /// Each row's place among each column's tests, from 0 to 255, so that all features weigh alike.
    ranks: Vec<u8>,
    width: usize,
}

impl<'a> Noise<'a> {
    /// `is_ordered` says whether a feature's values can lie between each other, as a category's cannot.
    pub(crate) fn new(
        rows: &'a Matrix,
        keys: &Rows,
        columns: &[Column],
        is_ordered: impl Fn(usize) -> bool,
    ) -> Self {
        let width = columns.len().next_multiple_of(16);
        let mut ranks = vec![0; rows.len() * width];
        for (place, column) in columns.iter().enumerate() {
            for (row, bin) in column.bins(keys).into_iter().enumerate() {
                ranks[row * width + place] = (usize::from(bin) * 255 / column.0.len().max(4)) as u8;
            }
        }
        let levels_of = |feature: usize| {
            let is_ordered = is_ordered(feature);
            let mut values =
                Vec::from_iter(rows.column(feature).filter(|value| is_ordered && value.is_finite()));
            values.sort_by(f64::total_cmp);
            values.dedup();
            values.iter().copied().step_by(values.len().div_ceil(MOST_LEVELS).max(1)).collect()
        };
        Self { rows, levels: (0..rows.width).map(levels_of).collect(), ranks, width }
    }

    /// A copy of each of `sources`. It moves by a random part of the way to a similar row of `others`, in each
    /// feature, so it follows the data's own scale, correlations and zeros.
    pub(crate) fn copies(&self, sources: &[usize], others: &[usize], random: &mut Random) -> Matrix {
        let mut values = Vec::with_capacity(sources.len() * self.rows.width);
        for &row in sources {
            let drawn =
                (0..CANDIDATES).filter_map(|_| others.choose(random).copied()).filter(|&other| other != row);
            let near = drawn.min_by_key(|&other| self.distance(row, other)).unwrap_or(row);
            let along = ALONG * random.random_range(-1.0..1.0);
            for ((&own, &other), levels) in
                self.rows.row(row).iter().zip(self.rows.row(near)).zip(&self.levels)
            {
                if own == other {
                    values.push(own);
                    continue;
                }
                // The sum of two uniform numbers is near enough to normal, and this one has a variance of 1.
                let part = along + ACROSS * 6f64.sqrt() * (random.random::<f64>() - random.random::<f64>());
                values.push(match own + part * (other - own) {
                    moved if moved.is_finite() && !levels.is_empty() => nearest(levels, moved),
                    _ if part > 0.5 => other,
                    _ => own,
                });
            }
        }
        Matrix { values, width: self.rows.width }
    }

    fn distance(&self, a: usize, b: usize) -> u32 {
        let [a, b] = [a, b].map(|row| self.ranks[row * self.width..][..self.width].as_chunks::<16>().0);
        let part =
            |(a, b): (&[u8; 16], &[u8; 16])| (0..16).map(|i| u32::from(a[i].abs_diff(b[i]))).sum::<u32>();
        a.iter().zip(b).map(part).sum()
    }
}

fn nearest(levels: &[f64], value: f64) -> f64 {
    let above = levels.partition_point(|&level| level < value).min(levels.len() - 1);
    let [low, high] = [levels[above.saturating_sub(1)], levels[above]];
    if value - low < high - value { low } else { high }
}
