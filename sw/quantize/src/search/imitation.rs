//! What a model loses by differing from the float model, whatever the rows' labels are.
//!
//! A model has few near ties on its own training rows, so noisy copies of the rows are asked as well. Without labels
//! every changed answer is a loss. With them, a change where the float model is unsure is often for the better. How
//! unsure it is follows from its error, of which too low an estimate makes changes count for more.

use glyphwalk_model::Model;
use glyphwalk_model::ensemble::Link;

use super::Task;
use super::folds::{Fold, Folds};
use crate::exam::{Exam, Losses};
use crate::matrix::{Matrix, mean};
use crate::{Metric, Random};

/// The copies of a fold's rows, and the most of one row.
const COPIES: usize = 12_000;
const COPIES_OF_A_ROW: usize = 16;
/// What a regressor that is trained too little loses by a change, in multiples of that change's square: it lacks
/// more of whatever is taken away.
const UNDERFIT: f64 = 2.0;
/// Log odds whose median lead is above the first number are of a model that was trained until it was sure. It is
/// then right at most as often as the second number times its logits says.
const SURE_LEAD: f64 = 2.0;
const SURE_SHARPNESS: f64 = 2.0;
/// For ranks, the totals are taken as logits times at most this, since rare positives also hide among low scores.
const RANK_SHARPNESS: f64 = 0.7;
/// Copies are taken to have at most so many times the near ties of new rows.
const MOST_EXCESS: f64 = 2.0;
/// The logits of a total that is a share of the votes.
const LOGITS_OF_A_SHARE: f64 = 8.0;

pub(super) struct Imitation {
    pub(super) on_rows: Exam,
    on_copies: Exam,
    copies: Matrix,
    repeats: f64,
}

impl Imitation {
    pub(super) fn new(task: &Task, folds: &Folds, fold: &Fold, random: &mut Random) -> Self {
        let (rows, float_error) = (&fold.rows, folds.float_error());
        let (search, metric) = (task.search, task.search.metric);
        let count = COPIES.min(COPIES_OF_A_ROW * fold.held.len()).min(task.most_rows);
        let sources = Vec::from_iter(fold.held.iter().copied().cycle().take(count));
        let copies = task.noise.copies(&sources, &fold.held, random);
        let outputs = [task.sample.float.select(&fold.held), copies.outputs(search.source.model)];
        let is_log_odds = search.source.scores.sum.link == Link::LogOdds;
        // To a replica the rows are truly new. Copies have more near ties than new rows, or fewer.
        let new = fold.replica.as_ref().map(|replica| rows.outputs(replica));
        let matching = |error| sharpness_for(metric, new.as_ref().unwrap_or(&outputs[1]), error);
        let sharpness = float_error.and_then(|error| match metric {
            Metric::Accuracy if search.options.threshold.is_some() => None,
            Metric::Accuracy if is_log_odds && outputs[1].median_lead() > SURE_LEAD => {
                Some(matching(error).min(SURE_SHARPNESS))
            }
            Metric::Accuracy => Some(matching(error)),
            _ if metric.is_of_ranks() => {
                Some(matching(error).min(RANK_SHARPNESS * if is_log_odds { 1.0 } else { LOGITS_OF_A_SHARE }))
            }
            _ => None,
        });
        let [mut on_rows, mut on_copies] = outputs.map(|float| match (sharpness, &task.sample.labels) {
            (Some(sharpness), _) => {
                let doubt =
                    |totals: &Matrix| expected_error(metric, totals, sharpness) + 100.0 / rows.len() as f64;
                let excess = new.as_ref().map_or(1.0, |new| (doubt(&float) / doubt(new)).min(MOST_EXCESS));
                Exam::new(metric, float.chances(sharpness), excess, &float)
            }
            (None, Some(labels)) if metric.is_of_values() => {
                Exam::new(metric, float.clone(), labels.spread() / UNDERFIT, &float)
            }
            _ => Exam::of(metric, None, &float),
        });
        if metric != Metric::MaxError {
            // What the input types lose is the same for every model, and the copies or replicas measure it best. So a
            // model is set beside the exact one, and that loss is added.
            let exact =
                [on_rows.marks(&rows.outputs(task.exact)), on_copies.marks(&copies.outputs(task.exact))];
            let of_types = mean(&exact[1].errors) - mean(&on_copies.float.errors);
            let of_types = of_types.min(folds.loss_of_types.unwrap_or(f64::MAX));
            for (exam, exact) in [&mut on_rows, &mut on_copies].into_iter().zip(exact) {
                exam.float.errors = exact.errors.iter().map(|error| error - of_types).collect();
            }
        }
        Self { on_rows, on_copies, copies, repeats: (count as f64 / fold.held.len() as f64).max(1.0) }
    }

    /// With the number of copies that share a source.
    pub(super) fn on_copies(&self, model: &Model) -> (Losses, f64) {
        (self.on_copies.losses(&self.copies.outputs(model)), self.repeats)
    }
}

/// What the model that gave these totals expects to get wrong, if they times `sharpness` are logits.
fn expected_error(metric: Metric, totals: &Matrix, sharpness: f64) -> f64 {
    mean(&metric.errors(&totals.chances(sharpness), totals, 1.0))
}

/// The factor that makes totals into logits under which the model that gave them expects so many points of error.
fn sharpness_for(metric: Metric, totals: &Matrix, error: f64) -> f64 {
    let (mut soft, mut sharp) = (0.01 / totals.median_lead(), 1e4 / totals.median_lead());
    for _ in 0..12 {
        let middle = (soft * sharp).sqrt();
        if expected_error(metric, totals, middle) > error { soft = middle } else { sharp = middle }
    }
    sharp
}
