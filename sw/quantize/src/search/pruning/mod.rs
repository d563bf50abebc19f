//! The float model's own trees, made cheaper step by step: coarser thresholds, fewer splits and fewer bits.
//!
//! It stays closer to the float model than tables do, so it serves tight budgets and rows without labels.
//! Each change must save more in LUTs, at the current price, than it adds to a weighted squared error.

mod leaves;
mod thresholds;

use std::sync::Arc;

use glyphwalk_model::ensemble::IntegerRule;

use crate::ensemble::{Ensemble, Node, Tree};
use crate::matrix::Matrix;
use crate::rounding::in_units;
use crate::rows::Rows;
use thresholds::Tests;

/// A row's weight stops rising once its lead is under this part of the median lead.
const NEAR_TIE: f64 = 0.1;

#[derive(Clone)]
pub(super) struct Pruner {
    /// Its tests are those of `tests`.
    ensemble: Ensemble,
    tests: Tests,
    /// For each tree, what its scores are multiples of; 0 until they are rounded.
    steps: Vec<f64>,
    /// The finest step. Every other is this times a power of two.
    least_step: f64,
    errors: Errors,
}

/// For each row, for each total.
#[derive(Clone)]
struct Errors {
    rows: Arc<Rows>,
    width: usize,
    /// The total, less the float model's.
    errors: Vec<f64>,
    /// The loss is the sum of these times the squared errors.
    weights: Vec<f64>,
}

impl Errors {
    /// Adds `sign` times the tree's scores.
    fn add(&mut self, tree: &Tree, leaves: &[usize], sign: f64) {
        for (errors, &leaf) in self.errors.chunks_mut(self.width).zip(leaves) {
            if let Node::Leaf(scores) = &tree.nodes[leaf] {
                scores.iter().for_each(|&(total, score)| errors[total] += sign * score);
            }
        }
    }
}

/// An error counts as its share of the total's distance from changing the class, or if all count evenly of the
/// totals' deviation.
fn weights(is_even: bool, totals: &Matrix) -> Vec<f64> {
    let (rows, width) = (totals.len() as f64, totals.width);
    if is_even {
        return vec![1.0 / (rows * totals.spread()); totals.values.len()];
    }
    let near = NEAR_TIE * totals.median_lead();
    let of_row = |own: &[f64]| {
        let mut ranked = [own, &[if width == 1 { 0.0 } else { f64::MIN }]].concat();
        ranked.sort_by(|a, b| b.total_cmp(a));
        let distance = |&total: &f64| ranked[0] - if total == ranked[0] { ranked[1] } else { total };
        Vec::from_iter(own.iter().map(|total| 1.0 / (rows * (distance(total).powi(2) + near * near))))
    };
    totals.rows().flat_map(of_row).collect()
}

impl Pruner {
    /// With `keeps_ranks`, the order of all the rows matters, and not only their side of the boundary.
    pub(super) fn new(float: &Ensemble, rows: Rows, least_step: f64, keeps_ranks: bool) -> Self {
        let width = float.base.len();
        let weights = weights(keeps_ranks || float.rule == IntegerRule::Values, &float.totals(&rows));
        Self {
            ensemble: float.clone(),
            tests: Tests::new(float),
            steps: vec![0.0; float.trees.len()],
            least_step,
            errors: Errors { rows: Arc::new(rows), width, errors: vec![0.0; weights.len()], weights },
        }
    }

    /// Visits each tree once. `price` is the loss that one LUT is worth.
    pub(super) fn sweep(&mut self, price: f64) {
        let (tests, errors) = (&mut self.tests, &mut self.errors);
        let leaves_of = |tree: &Tree, tests: &Tests, rows: &Rows| {
            Vec::from_iter(rows.iter().map(|row| tree.leaf_from(0, &tests.all, row)))
        };
        // The last trees of boosting matter least, and the earlier ones then make up for them.
        for (tree, step) in self.ensemble.trees.iter_mut().zip(&mut self.steps).rev() {
            if tree.tests().next().is_none() {
                continue;
            }
            let mut leaves = leaves_of(tree, tests, &errors.rows);
            errors.add(tree, &leaves, -1.0);
            if tests.coarsen(tree, &leaves, errors, price) {
                leaves = leaves_of(tree, tests, &errors.rows);
            }
            tree.tests().for_each(|test| tests.users[test] -= 1);
            let offsets = leaves::refit(tree, (step, self.least_step), &mut leaves, errors, tests, price);
            tree.tests().for_each(|test| tests.users[test] += 1);
            errors.add(tree, &leaves, 1.0);
            for (total, offset) in offsets {
                self.ensemble.base[total] += offset;
                errors.errors[total..].iter_mut().step_by(errors.width).for_each(|error| *error += offset);
            }
        }
    }

    /// In whole units.
    pub(super) fn ensemble(&self) -> Ensemble {
        let in_use =
            self.ensemble.trees.iter().zip(&self.steps).filter(|(tree, _)| tree.tests().next().is_some());
        let largest_base = self.ensemble.base.iter().fold(1e-30, |most: f64, base| most.max(base.abs()));
        let finest = in_use.map(|(_, step)| *step).reduce(f64::min);
        let unit = finest.unwrap_or(
            self.least_step * (largest_base / 65_536.0 / self.least_step).log2().ceil().max(0.0).exp2(),
        );
        in_units(Ensemble { tests: self.tests.all.clone(), ..self.ensemble.clone() }, unit)
    }
}
