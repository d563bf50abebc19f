//! What one row loses as one of its totals moves, with the other totals held.
//!
//! A row's *margin* is that total in units, less what it competes with. The loss is exact at every step that a
//! table can take, where a Newton step would be far off.

use super::fast_math::nearest;

/// The loss is given at this many evenly spaced margins.
pub(super) const GRID: usize = 16;

/// Margins are rounded to this part of a logit.
const PLACES_IN_A_LOGIT: f32 = 8.0;
/// Beyond this many logits the loss is taken as straight.
const MOST_LOGITS: f32 = 48.0;
const PLACES: usize = (2.0 * MOST_LOGITS * PLACES_IN_A_LOGIT) as usize + 1;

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
        let growth = |shift: u32, place: usize| {
            let (start, step) = (place as f32 / PLACES_IN_A_LOGIT - MOST_LOGITS, unit * (1 << shift) as f32);
            std::array::from_fn(|i| {
                (softplus((start + i as f32 * step).into()) - softplus(start.into())) as f32
            })
        };
        let table = |shift| (0..PLACES).map(|place| growth(shift, place)).collect();
        Self { unit, softplus: (0..shifts).map(table).collect() }
    }

    /// A function from a margin and a target to the change in loss after 0, 1, 2... steps of `1 << shift` units.
    #[inline(always)]
    pub(super) fn changes<const N: usize>(&self, shift: u32) -> impl Fn(f32, f32) -> [f32; N] {
        let (unit, table) = (self.unit, self.softplus.get(shift as usize));
        let moves: [f32; N] = std::array::from_fn(|i| (i << shift) as f32 * unit);
        #[inline(always)]
        move |margin, target| match table {
            Some(table) => {
                let place = nearest((margin * unit + MOST_LOGITS) * PLACES_IN_A_LOGIT, PLACES as u32 - 1);
                let growth = &table[place as usize];
                std::array::from_fn(|i| growth[i] - target * moves[i])
            }
            None => std::array::from_fn(|i| moves[i] * (margin * unit - target + moves[i] / 2.0)),
        }
    }
}
