//! Cross-validation: each part of the calibration rows scores models that were fitted to the other parts.

use glyphwalk_model::ensemble::{IntegerRule, Link, Sum};
use rayon::prelude::*;

use super::columns::{self, Column};
use super::replica::Recipe;
use super::rows::Rows;
use super::{Stream, noise};
use crate::ensemble::Ensemble;
use crate::loss::{Answers, mean, variance};
use crate::search_report::Method;

pub(super) const FOLDS: usize = 4;
/// A float model gains more from further rows than tables do, so replicas that lack a whole fold flatter the
/// tables: by 0.2 point on average, on 13 models. Further replicas lack only one row in so many.
const FINE_FOLDS: usize = 3 * FOLDS;
/// The float model counts as trained on the rows only if its error on them is within this part of the way from its
/// replicas' error on their training rows to their error on the others. Near a half, it would be merely good.
const MOST_OF_THE_GAP: f64 = 0.35;

/// A float model, and the rows on which a smaller one may learn from it.
pub(super) struct Task {
    pub(super) float: Ensemble,
    pub(super) rows: Rows,
    /// The right answers, if totals can be fitted to them.
    pub(super) truth: Option<Answers>,
}

/// Rows that a task has not seen.
struct Check {
    rows: Rows,
    wanted: Answers,
    /// The float model's error on each, in points.
    float_errors: Vec<f64>,
    /// With replicas, what tables are held against: those errors, moved toward a fuller replica's.
    fuller_errors: Option<Vec<f64>>,
}

pub(super) struct Folds<'a> {
    pub(super) tasks: Vec<Task>,
    /// For each kind of check, for each task. The worst kind counts.
    checks: Vec<Vec<Check>>,
    sum: &'a Sum,
    /// Whether replicas stand in for the float model.
    pub(super) has_replicas: bool,
}

/// For each kind of check, for each row held out: a model's error less the float model's, in points.
pub(super) struct Losses(Vec<Vec<f64>>);

/// A loss in points, and what must be within the budget: the loss with a margin for chance.
#[derive(Clone, Copy)]
pub(super) struct Estimate {
    pub(super) loss: f64,
    pub(super) bound: f64,
}

impl Estimate {
    /// The margin is two standard errors where a third of the budget pays for them, and never less than one, as
    /// when CART prunes. A gain counts half, since on few rows it is mostly luck.
    fn new(loss: f64, standard_error: f64, budget: f64) -> Self {
        let margin = (budget / 3.0).min(2.0 * standard_error).max(standard_error);
        Self { loss, bound: loss.max(loss / 2.0) + margin }
    }
}

impl<'a> Folds<'a> {
    /// `answers` are the float model's own for the task's rows, which must be in random order.
    pub(super) fn new(
        whole: &Task,
        truth: Option<&Answers>,
        answers: &Answers,
        sum: &'a Sum,
        columns: &[Column],
        stream: Stream,
    ) -> Self {
        let count = whole.rows.len();
        let (mut tasks, mut checks) = (Vec::new(), Vec::new());
        for fold in 0..FOLDS {
            let (held, kept) = part_rows(count, fold, FOLDS);
            let fitted = whole.truth.as_ref().map(|truth| truth.select(&kept, count));
            tasks.push(Task { float: whole.float.clone(), rows: whole.rows.select(&kept), truth: fitted });
            let wanted = truth.unwrap_or(answers).select(&held, count);
            let float_errors = wanted.errors_of(&answers.select(&held, count), held.len());
            checks.push(Check { rows: whole.rows.select(&held), wanted, float_errors, fuller_errors: None });
        }
        let mut folds = Self { tasks, checks: vec![checks], sum, has_replicas: false };
        if truth.is_none() {
            folds.check_copies_too(&whole.float, columns, stream);
        } else if let Some(recipe) =
            whole.truth.as_ref().and_then(|truth| Recipe::infer(&whole.float, &whole.rows, truth))
        {
            let columns = columns::fine_tests(&whole.float, &whole.rows);
            if let Some(lead) = folds.try_replicas(recipe, &columns, stream) {
                folds.add_fuller_replicas(whole, recipe, &columns, lead, stream.part(FOLDS));
            }
        }
        folds
    }

    fn answers(&self, ensemble: &Ensemble, rows: &Rows) -> Answers {
        ensemble.answers(rows).linked(self.sum)
    }

    /// A model has few near ties on its own training rows, so they alone would hide some disagreement.
    fn check_copies_too(&mut self, float: &Ensemble, columns: &[Column], stream: Stream) {
        let copy = |(fold, check): (usize, &Check)| {
            let count = check.rows.len();
            let rows = noise::copies(&check.rows, count, float, columns, &mut stream.part(fold).random());
            Check {
                wanted: self.answers(float, &rows),
                float_errors: vec![0.0; count],
                fuller_errors: None,
                rows,
            }
        };
        let copies = self.checks[0].iter().enumerate().map(copy).collect();
        self.checks.push(copies);
    }

    /// If the float model was trained on the rows, puts replicas in its place, and returns the points by which it
    /// fits the rows better than they do. It gets the benefit of that doubt.
    fn try_replicas(&mut self, recipe: Recipe, columns: &[Column], stream: Stream) -> Option<f64> {
        let train = |(fold, (task, check)): (usize, (&Task, &Check))| {
            let truth = task.truth.as_ref()?;
            let replica =
                recipe.train(&task.float, columns, (&task.rows, truth), &mut stream.part(fold).random());
            let errors = |wanted: &Answers, rows: &Rows| wanted.errors_of(&replica.answers(rows), rows.len());
            let (seen, unseen) = (mean(&errors(truth, &task.rows)), errors(&check.wanted, &check.rows));
            Some((replica, seen, unseen))
        };
        let trained: Vec<_> =
            self.tasks.par_iter().zip(&self.checks[0]).enumerate().filter_map(train).collect();
        let seen = trained.iter().map(|own| own.1).sum::<f64>() / FOLDS as f64;
        let unseen = trained.iter().map(|own| mean(&own.2)).sum::<f64>() / FOLDS as f64;
        let float = self.checks[0].iter().map(|check| mean(&check.float_errors)).sum::<f64>() / FOLDS as f64;
        let (gap, lead) = (unseen - seen, (seen - float).max(0.0));
        // Replicas that fit their own rows far worse than the float model does are nothing like it.
        self.has_replicas = float < seen + MOST_OF_THE_GAP * gap && lead <= gap;
        if self.has_replicas {
            for ((task, check), (replica, _, errors)) in
                self.tasks.iter_mut().zip(&mut self.checks[0]).zip(trained)
            {
                (task.float, check.float_errors) = (replica, errors);
            }
        }
        self.has_replicas.then_some(lead)
    }

    fn add_fuller_replicas(
        &mut self,
        whole: &Task,
        recipe: Recipe,
        columns: &[Column],
        lead: f64,
        stream: Stream,
    ) {
        let (count, Some(truth)) = (whole.rows.len(), &whole.truth) else { return };
        let errors_in = |fold: usize| {
            let (held, kept) = part_rows(count, fold, FINE_FOLDS);
            let fitted = (&whole.rows.select(&kept), &truth.select(&kept, count));
            let replica = recipe.train(&whole.float, columns, fitted, &mut stream.part(fold).random());
            truth.select(&held, count).errors_of(&replica.answers(&whole.rows.select(&held)), held.len())
        };
        // Tables that see all the rows gain too: a classifier's about half as much as the float model, and a
        // regressor's nothing that one synthetic set of 20,000 test rows could show.
        let share = if whole.float.rule == IntegerRule::Values { 1.0 } else { 0.5 };
        let errors: Vec<_> = (0..FINE_FOLDS).into_par_iter().map(errors_in).collect();
        for (fold, check) in self.checks[0].iter_mut().enumerate() {
            let error = |(row, own): (usize, &f64)| {
                own + share * (errors[row % FINE_FOLDS][row / FINE_FOLDS] - own) - lead
            };
            check.fuller_errors =
                Some((fold..count).step_by(FOLDS).zip(&check.float_errors).map(error).collect());
        }
    }

    /// Scores one model for each task, on the rows that it has not seen.
    pub(super) fn losses(&self, method: Method, models: &[Ensemble]) -> Losses {
        let losses = |(check, model): (&Check, &Ensemble)| {
            let errors = check.wanted.errors_of(&self.answers(model, &check.rows), check.rows.len());
            // A pruned replica gains from further rows as the replica does.
            let fuller = check.fuller_errors.as_ref().filter(|_| method == Method::Tables);
            Vec::from_iter(
                errors.iter().zip(fuller.unwrap_or(&check.float_errors)).map(|(own, float)| own - float),
            )
        };
        let of_kind = |checks: &Vec<Check>| checks.par_iter().zip(models).flat_map_iter(losses).collect();
        Losses(self.checks.iter().map(of_kind).collect())
    }

    /// The mean loss of some steps.
    pub(super) fn estimate(&self, steps: &[Losses], budget: f64) -> Estimate {
        let estimate = |kind: usize| {
            let rows = steps[0].0[kind].len();
            let of_row = |row| steps.iter().map(|step| step.0[kind][row]).sum::<f64>() / steps.len() as f64;
            let losses = Vec::from_iter((0..rows).map(of_row));
            // One more changed label is allowed for, so that a few rows which all agree prove little.
            let is_regressor = self.tasks[0].float.rule == IntegerRule::Values;
            let one_more = if is_regressor { 0.0 } else { 100.0 / rows as f64 };
            let deviation = (variance(&losses) / rows as f64 + one_more * one_more).sqrt();
            Estimate::new(mean(&losses), deviation, budget)
        };
        let worse = |a: Estimate, b: Estimate| if b.bound > a.bound { b } else { a };
        (1..self.checks.len()).map(estimate).fold(estimate(0), worse)
    }
}

/// The rows that one of so many folds holds out, and the others.
fn part_rows(count: usize, fold: usize, folds: usize) -> (Vec<usize>, Vec<usize>) {
    (0..count).partition(|row| row % folds == fold)
}

/// Whether labels are in the terms of the totals, or are classes.
pub(super) fn totals_can_fit_labels(rule: IntegerRule, sum: &Sum) -> bool {
    rule != IntegerRule::Values || sum.link == Link::Identity
}
