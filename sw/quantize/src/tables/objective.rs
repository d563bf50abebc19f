//! What one row loses as one of its totals moves, with the other totals held.
//!
//! A row's *margin* is that total in units, less what it competes with. The loss is exact at every step that a
//! table can take, where a Newton step would be far off.

use glyphwalk_infer::Instructions;

use super::fast_math::{exp2, greater, log2, nearest};

/// The loss is given at this many evenly spaced margins.
pub(super) const GRID: usize = 16;

/// Margins are rounded to this part of a logit.
const PLACES_IN_A_LOGIT: f32 = 8.0;
/// Beyond this many logits to either side, the loss is straight to within 1e-7.
const CURVED_LOGITS: f32 = 16.0;

/// The least margin, in logits, from which a grid of such steps reaches the curved part of the loss.
fn least_logit(step: f32) -> f32 {
    -CURVED_LOGITS - GRID as f32 * step
}

pub(super) struct Objective {
    /// What a unit is worth: logits for a classifier.
    pub(super) unit: f32,
    /// For each shift and margin: how `ln(1 + e^margin)` grows along the grid. Empty for squared error.
    softplus: Vec<Vec<[f32; GRID]>>,
}

impl Objective {
    pub(super) fn squared_error(unit: f32) -> Self {
        Self { unit, softplus: Vec::new() }
    }

    pub(super) fn cross_entropy(unit: f32, shifts: u32) -> Self {
        let softplus = |logit: f64| logit.max(0.0) + (-logit.abs()).exp().ln_1p();
        let table = |shift: u32| {
            let step = unit * (1 << shift) as f32;
            let growth = |start: f32| {
                let first = softplus(start.into());
                std::array::from_fn(|i| (softplus((start + i as f32 * step).into()) - first) as f32)
            };
            let starts = (0..).map(|place| least_logit(step) + place as f32 / PLACES_IN_A_LOGIT);
            starts.take_while(|&start| start <= CURVED_LOGITS).map(growth).collect()
        };
        Self { unit, softplus: (0..shifts).map(table).collect() }
    }

    /// For each row, what one of several classes' totals competes with, in units: the logarithm of the sum of the others'
    /// exponentials.
    pub(super) fn rivals(&self, scores: &[&[f32]], total: usize) -> Vec<f32> {
        let others = || scores.iter().enumerate().filter(|own| own.0 != total).map(|own| *own.1);
        let rows = scores[total].len();
        let (mut best, mut sums) = (vec![f32::MIN; rows], vec![0.0f32; rows]);
        let bits = self.unit * std::f32::consts::LOG2_E;
        Instructions::best().run(
            #[inline(always)]
            || {
                for scores in others() {
                    for (best, &score) in best.iter_mut().zip(scores) {
                        *best = greater(score, *best);
                    }
                }
                for scores in others() {
                    for ((sum, best), score) in sums.iter_mut().zip(&best).zip(scores) {
                        *sum += exp2((score - best) * bits);
                    }
                }
                for (best, &sum) in best.iter_mut().zip(&sums) {
                    *best += log2(sum) / bits;
                }
            },
        );
        best
    }

    /// A function from a margin and a target to the change in loss after 0, 1, 2... steps of `1 << shift` units.
    #[inline(always)]
    pub(super) fn changes<const N: usize>(&self, shift: u32) -> impl Fn(f32, f32) -> [f32; N] {
        let (unit, table) = (self.unit, self.softplus.get(shift as usize));
        let moves: [f32; N] = std::array::from_fn(|i| (i << shift) as f32 * unit);
        let (least, table) = (least_logit(moves[1]), table.map(Vec::as_slice));
        #[inline(always)]
        move |margin, target| match table {
            Some(table) => {
                let place = nearest((margin * unit - least) * PLACES_IN_A_LOGIT, table.len() as u32 - 1);
                let growth = &table[place as usize];
                std::array::from_fn(|i| growth[i] - target * moves[i])
            }
            None => std::array::from_fn(|i| moves[i] * (margin * unit - target + moves[i] / 2.0)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Classes that part cleanly drive margins far out. A wrong loss there makes the scores run away.
    #[test]
    fn the_cross_entropy_is_right_at_any_margin_and_step() {
        let objective = Objective::cross_entropy(0.5, 6);
        let loss = |logit: f64| logit.max(0.0) + (-logit.abs()).exp().ln_1p() - 0.25 * logit;
        for (shift, margin) in (0..6).flat_map(|shift| (-700..700).map(move |margin| (shift, margin))) {
            let changes = objective.changes::<GRID>(shift)(margin as f32, 0.25);
            for (steps, change) in (0..).zip(changes) {
                let wanted = loss(f64::from(margin + (steps << shift)) / 2.0) - loss(f64::from(margin) / 2.0);
                assert!((f64::from(change) - wanted).abs() < 1e-3, "{margin} + {steps} << {shift}");
            }
        }
    }
}
