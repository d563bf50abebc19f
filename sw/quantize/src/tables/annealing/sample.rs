//! The rows that one total's tables are fitted to in a sweep.

use std::ops::Range;

use rand::Rng;

use crate::Random;
use crate::tables::table::Cut;

/// The bytes of a row's outcomes that are read at once.
pub(super) const LANES: usize = 16;
/// The tests in those bytes. Test `i` is bit `i / LANES` of byte `i % LANES`.
pub(super) const BLOCK: usize = 8 * LANES;

pub(super) struct Sample {
    /// The tests on offer, in order.
    pub(super) cuts: Vec<Cut>,
    /// For each column that those ask, for each row.
    pub(super) bins: Vec<Vec<u8>>,
    /// For each block of tests, for each row.
    pub(super) outcomes: Vec<Vec<[u8; LANES]>>,
    /// The share of all rows that each stands for.
    pub(super) weights: Vec<f32>,
    pub(super) margins: Vec<f32>,
    pub(super) targets: Vec<f32>,
}

/// One total's view of some rows of the examples.
pub(super) struct Window<'a> {
    pub(super) bins: &'a [Vec<u8>],
    pub(super) rows: Range<usize>,
    pub(super) margins: Vec<f32>,
    pub(super) targets: Vec<f32>,
}

impl Window<'_> {
    /// About `size` rows, each with a chance in proportion to its `importance`.
    pub(super) fn sample(
        &self,
        importance: &[f32],
        size: usize,
        cuts: Vec<Cut>,
        random: &mut Random,
    ) -> Sample {
        let rate = rate_for(importance, size);
        let (mut chosen, mut weights, mut due) = (Vec::new(), Vec::new(), random.random::<f32>());
        for (row, own) in importance.iter().enumerate() {
            let chance = (own * rate).min(1.0);
            due += chance;
            if due >= 1.0 {
                due -= 1.0;
                chosen.push(row);
                weights.push(1.0 / (chance * importance.len() as f32));
            }
        }
        let mut bins = vec![Vec::new(); self.bins.len()];
        for column in cuts.chunk_by(|a, b| a.column == b.column).map(|own| own[0].column) {
            bins[column] = pick(&self.bins[column][self.rows.clone()], &chosen);
        }
        let outcomes = cuts.chunks(BLOCK).map(|cuts| outcomes(cuts, &bins, chosen.len())).collect();
        let [margins, targets] = [&self.margins, &self.targets].map(|values| pick(values, &chosen));
        Sample { cuts, bins, outcomes, weights, margins, targets }
    }
}

fn pick<T: Copy>(values: &[T], chosen: &[usize]) -> Vec<T> {
    chosen.iter().map(|&row| values[row]).collect()
}

/// What importances are multiplied by, so that they sum to about `size` when none may pass 1.
fn rate_for(importance: &[f32], size: usize) -> f32 {
    let stride = importance.len().div_ceil(4 * size).min(7);
    let drawn = |rate: f32| {
        stride as f32 * importance.iter().step_by(stride).map(|own| (own * rate).min(1.0)).sum::<f32>()
    };
    (0..4).fold(1.0, |rate, _| rate * size as f32 / drawn(rate))
}

fn outcomes(cuts: &[Cut], bins: &[Vec<u8>], rows: usize) -> Vec<[u8; LANES]> {
    let lanes: [Vec<u8>; LANES] = std::array::from_fn(|lane| {
        let mut bytes = vec![0; rows];
        for (bit, cut) in cuts.iter().skip(lane).step_by(LANES).enumerate() {
            cut.mark(&mut bytes, &bins[cut.column], bit);
        }
        bytes
    });
    (0..rows).map(|row| std::array::from_fn(|lane| lanes[lane][row])).collect()
}
