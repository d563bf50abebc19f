//! Noisy copies of rows. The float model can label any number of them, which keeps a refit from overfitting.

use glyphwalk_model::ensemble::{Encoding, InputType, IntegerCondition};
use rand::Rng;

use super::Random;
use super::columns::Column;
use super::rows::{MISSING, Rows, key_of};
use crate::ensemble::Ensemble;
use crate::keys::tested_value;

// On seven public sets, doubling ACROSS lost 0.3 point. Other changes of that size were within chance.
/// The similar row is the nearest of so many.
const CANDIDATES: usize = 60;
/// A copy moves by up to this part of the way to or from the similar row, in all features together.
const ALONG: f64 = 0.8;
/// Each feature then moves by itself, with this part of its own way as the deviation.
const ACROSS: f64 = 0.4;

/// Copy `i` is of row `i % rows.len()`. It moves by a random part of the way to a similar row, in each feature,
/// so it follows the data's own scale, correlations and zeros.
pub(super) fn copies(
    rows: &Rows,
    count: usize,
    ensemble: &Ensemble,
    columns: &[Column],
    random: &mut Random,
) -> Rows {
    let mut is_category = vec![false; rows.features];
    for test in &ensemble.tests {
        is_category[test.feature] |= matches!(test.condition, IntegerCondition::OneOf(_));
    }
    let ranks = Ranks::new(rows, columns);
    let mut keys = Vec::with_capacity(count * rows.features);
    for row in (0..rows.len()).cycle().take(count) {
        let others =
            (0..CANDIDATES).map(|_| random.random_range(0..rows.len())).filter(|&other| other != row);
        let near = others.min_by_key(|&other| ranks.distance(row, other)).unwrap_or(row);
        let along = ALONG * random.random_range(-1.0..1.0);
        for (feature, (&own, &other)) in rows.row(row).iter().zip(rows.row(near)).enumerate() {
            // The sum of two uniform numbers is near enough to normal, and this one has a variance of 1.
            let part = along + ACROSS * 6f64.sqrt() * (random.random::<f64>() - random.random::<f64>());
            let is_number = !is_category[feature] && own != MISSING && other != MISSING;
            keys.push(match is_number {
                true => moved(ensemble.types[feature], own, other, part),
                false if part > 0.5 => other,
                false => own,
            });
        }
    }
    Rows { keys, features: rows.features }
}

fn moved(input_type: InputType, from: i64, toward: i64, part: f64) -> i64 {
    let [start, end] = [from, toward].map(|key| tested_value(input_type, key));
    match start + part * (end - start) {
        value if !value.is_finite() => from,
        value if input_type == InputType::Float => key_of(Encoding { input_type, scaling: None }, value),
        value => (value.round() as i64).clamp(*input_type.keys().start(), *input_type.keys().end()),
    }
}

/// Each row's place among each column's tests, from 0 to 255, so that all features weigh alike.
struct Ranks {
    ranks: Vec<u8>,
    width: usize,
}

impl Ranks {
    fn new(rows: &Rows, columns: &[Column]) -> Self {
        let width = columns.len().next_multiple_of(16);
        let mut ranks = vec![0; rows.len() * width];
        for (place, column) in columns.iter().enumerate() {
            for (row, bin) in column.bins(rows).into_iter().enumerate() {
                ranks[row * width + place] = (usize::from(bin) * 255 / column.0.len().max(4)) as u8;
            }
        }
        Self { ranks, width }
    }

    fn distance(&self, a: usize, b: usize) -> u32 {
        let [a, b] = [a, b].map(|row| self.ranks[row * self.width..][..self.width].as_chunks::<16>().0);
        let part =
            |(a, b): (&[u8; 16], &[u8; 16])| (0..16).map(|i| u32::from(a[i].abs_diff(b[i]))).sum::<u32>();
        a.iter().zip(b).map(part).sum()
    }
}
