//! What a model is likely to lose on new rows, judged by rows that it was not fitted to.
//!
//! Validation rows show that as it is. Calibration rows are mostly the float model's training rows, and each
//! method is then held to an estimate that errs toward too large a loss:
//!
//! - New tables are held against the labels. The float model counts as well as it does on those rows, which is too
//!   well, less the part of that which `replica` can show.
//! - The model's own trees have seen the labels too, so they are held against its answers: see `imitation`.

use std::sync::OnceLock;

use glyphwalk_model::Model;
use glyphwalk_model::ensemble::Encoding;
use rayon::prelude::*;

use super::imitation::Imitation;
use super::replica::Replicator;
use super::{Stream, Task};
use crate::Method;
use crate::calibration::Sample;
use crate::exam::{Exam, Losses};
use crate::matrix::{Matrix, mean, variance};

const FOLDS: usize = 4;
/// Folds are run until they hold out so many rows, and so many of the rarest class: for tables, which differ from
/// the float model on many rows, and for its own trees.
const ROWS_FOR_TABLES: [usize; 2] = [14_000, 400];
const ROWS_FOR_OWN_TREES: [usize; 2] = [1500, 80];
/// The float model counts as trained on the rows only if its error on them is within this part of the way from its
/// replicas' error on their training rows to their error on the others. Near a half, it would be merely good.
const MOST_OF_THE_GAP: f64 = 0.35;
/// The standard errors between a loss and the budget: the second number where a third of the budget pays for them,
/// and never less than the first.
const MARGINS: [f64; 2] = [1.0, 2.0];
/// The standard errors that are taken off the share that a class keeps.
const CLASS_MARGIN: f64 = 1.5;
/// A class that keeps less than this share has as good as vanished.
const LEAST_ALIVE: f64 = 0.1;

/// Rows to fit a model to, and others to judge it by.
pub(super) struct Fold {
    /// Places among the task's rows.
    pub(super) kept: Vec<usize>,
    pub(super) held: Vec<usize>,
    pub(super) rows: Matrix,
    /// Against the labels, or without them against the float model's answers.
    exam: Exam,
    /// A model like the float one that has seen only the kept rows.
    pub(super) replica: Option<Model>,
    imitation: OnceLock<Imitation>,
}

pub(super) struct Folds<'a> {
    task: &'a Task<'a>,
    pub(super) all: Vec<Fold>,
    stream: Stream,
    pub(super) is_validated: bool,
    is_labelled: bool,
    rarest_class: usize,
    pub(super) are_training_rows: bool,
    /// The points that replicas have added to the float model's error.
    pub(super) optimism: f64,
    /// The most points that replicas are likely to lose by the input types.
    pub(super) loss_of_types: Option<f64>,
}

/// How one model of each fold does on one kind of rows.
pub(super) struct Marks {
    losses: Losses,
    /// The rows for each that is independent of the others.
    repeats: f64,
    against_labels: bool,
    /// Whether it can show a model to be within the budget. If not, it can still show one to be beyond it.
    is_proof: bool,
}

/// In the metric's units.
#[derive(Clone, Copy, Debug)]
pub(super) struct Verdict {
    pub(super) loss: f64,
    /// What must be within the budget: the loss with a margin for chance.
    pub(super) bound: f64,
    /// Of the float model's catches in any class, the least share that is kept, less a margin.
    pub(super) surely_kept: f64,
    /// Whether every class is still given, or a regressor's value still varies.
    pub(super) is_alive: bool,
}

impl<'a> Folds<'a> {
    pub(super) fn new(task: &'a Task, validation: Option<&Sample>, stream: Stream) -> Self {
        let (sample, metric) = (task.sample, task.search.metric);
        let fold = |kept, held, own: &Sample| Fold {
            kept,
            held,
            rows: own.rows.clone(),
            exam: Exam::of(metric, own.labels_for(metric), &own.float),
            replica: None,
            imitation: OnceLock::new(),
        };
        // Each class is dealt round the folds, so that each has its share of a rare one.
        let mut order = Vec::from_iter(0..sample.rows.len());
        let classes = match metric.is_of_values() {
            true => vec![0; order.len()],
            false => sample.labels.as_ref().unwrap_or(&sample.float).classes().collect(),
        };
        order.sort_by_key(|&row| classes[row]);
        let mut places = vec![0; order.len()];
        order.iter().zip((0..FOLDS).cycle()).for_each(|(&row, place)| places[row] = place);
        let hold_out = |place: usize| {
            let (held, kept): (Vec<_>, _) = (0..places.len()).partition(|&row| places[row] == place);
            let own = sample.select(&held);
            fold(kept, held, &own)
        };
        let mut folds = Self {
            task,
            all: match validation {
                Some(own) => vec![fold((0..places.len()).collect(), Vec::new(), own)],
                None => (0..FOLDS).map(hold_out).collect(),
            },
            stream,
            is_validated: validation.is_some(),
            is_labelled: validation.unwrap_or(sample).labels_for(metric).is_some(),
            rarest_class: order
                .chunk_by(|&a, &b| classes[a] == classes[b])
                .map(<[_]>::len)
                .min()
                .unwrap_or(1),
            are_training_rows: false,
            optimism: 0.0,
            loss_of_types: None,
        };
        folds.all.truncate(folds.count_for(Method::Tables));
        if validation.is_none() {
            folds.allow_for_training();
        }
        folds
    }

    /// The folds that a method runs on.
    pub(super) fn count_for(&self, method: Method) -> usize {
        let [rows, of_a_class] = if method == Method::Tables { ROWS_FOR_TABLES } else { ROWS_FOR_OWN_TREES };
        let needed = (FOLDS * rows).div_ceil(self.task.sample.rows.len());
        needed.max((FOLDS * of_a_class).div_ceil(self.rarest_class)).min(self.all.len())
    }

    /// If the float model was trained on the rows, moves its marks toward those of replicas that were not.
    fn allow_for_training(&mut self) {
        let (task, sample, metric) = (self.task, self.task.sample, self.task.search.metric);
        let Some(replicator) = Replicator::new(task, self.stream.part(FOLDS)) else { return };
        self.are_training_rows = true;
        let train = |(place, fold): (usize, &Fold)| {
            let replica = replicator.train(&fold.kept, &mut self.stream.part(FOLDS + 1 + place).random())?;
            let kept = sample.select(&fold.kept);
            let seen = Exam::of(metric, kept.labels.as_ref(), &kept.rows.outputs(&replica)).float.errors;
            let unseen = fold.exam.marks(&fold.rows.outputs(&replica));
            Some((replica, mean(&seen), unseen))
        };
        let Some(trained): Option<Vec<_>> = self.all.par_iter().enumerate().map(train).collect() else {
            return;
        };
        let seen = mean(&Vec::from_iter(trained.iter().map(|own| own.1)));
        let unseen = mean(&Vec::from_iter(trained.iter().map(|own| mean(&own.2.errors))));
        let float = self.float_error().unwrap_or(0.0);
        // Replicas that fit their own rows worse than the float model does are that much weaker on others too.
        let (trust, weakness) = (replicator.trust, (seen - float).max(0.0));
        if unseen <= seen || float > seen + MOST_OF_THE_GAP * (unseen - seen) {
            return;
        }
        self.optimism = trust * (unseen - weakness - float);
        self.loss_of_types = Some(self.lost_by_types(trained.iter().map(|own| (&own.0, &own.2.errors[..]))));
        let blend = |own: &mut [f64], other: &[f64], less: f64| {
            own.iter_mut().zip(other).for_each(|(own, other)| *own += trust * (other - less - *own));
        };
        for (fold, (replica, _, marks)) in self.all.iter_mut().zip(trained) {
            blend(&mut fold.exam.float.errors, &marks.errors, weakness);
            blend(&mut fold.exam.float.hits, &marks.hits, 0.0);
            fold.replica = Some(replica);
        }
    }

    /// Runs each fold's replica on its rows as the input types round them. `errors` are on the rows as they are.
    fn lost_by_types<'r>(&self, replicas: impl Iterator<Item = (&'r Model, &'r [f64])>) -> f64 {
        let encodings = self.task.search.encodings.iter().cycle();
        let round =
            |(&value, own): (&f64, &Encoding)| own.encode(value).map_or(value, |code| own.decode(code));
        let mut losses = Vec::new();
        for (fold, (replica, errors)) in self.all.iter().zip(replicas) {
            let rows = Matrix {
                values: fold.rows.values.iter().zip(encodings.clone()).map(round).collect(),
                ..fold.rows
            };
            losses.extend(
                fold.exam
                    .marks(&rows.outputs(replica))
                    .errors
                    .iter()
                    .zip(errors)
                    .map(|(own, exact)| own - exact),
            );
        }
        mean(&losses).max(0.0) + (variance(&losses) / losses.len() as f64).sqrt()
    }

    /// What the float model is taken to get wrong on new rows, in points.
    pub(super) fn float_error(&self) -> Option<f64> {
        self.is_labelled
            .then(|| mean(&Vec::from_iter(self.all.iter().map(|fold| mean(&fold.exam.float.errors)))))
    }

    /// Runs a model for each of the first folds on the rows that it has not seen.
    pub(super) fn mark(&self, method: Method, models: &[&Model]) -> Vec<Marks> {
        let is_direct = self.is_validated || self.is_labelled && method == Method::Tables;
        let of_fold = |(place, (fold, model)): (usize, (&Fold, &&Model))| {
            let outputs = fold.rows.outputs(model);
            let losses = fold.exam.losses(&outputs);
            let mut marks =
                vec![Marks { losses, repeats: 1.0, against_labels: self.is_labelled, is_proof: is_direct }];
            if !is_direct {
                let imitation = fold.imitation.get_or_init(|| {
                    Imitation::new(self.task, self, fold, &mut self.stream.part(place).random())
                });
                let proof =
                    |(losses, repeats)| Marks { losses, repeats, against_labels: false, is_proof: true };
                // A row that the float model has learnt by heart says nothing of new ones.
                let on_rows = (!self.are_training_rows).then(|| (imitation.on_rows.losses(&outputs), 1.0));
                marks.extend(on_rows.into_iter().chain([imitation.on_copies(model)]).map(proof));
            }
            marks
        };
        let join = |a: Vec<Marks>, b: Vec<Marks>| {
            a.into_iter().zip(b).map(|(a, b)| Marks { losses: a.losses.join(b.losses), ..a }).collect()
        };
        self.all.iter().zip(models).enumerate().map(of_fold).reduce(join).unwrap_or_default()
    }

    /// Of the mean of some steps. The worst kind of rows counts.
    pub(super) fn verdict(&self, steps: &[&[Marks]]) -> Verdict {
        let (metric, budget) = (self.task.search.metric, self.task.search.options.max_loss);
        let mut verdict = Verdict { loss: f64::MIN, bound: f64::MIN, surely_kept: 1.0, is_alive: true };
        for (kind, marks) in steps[0].iter().enumerate() {
            let losses = Losses::mean(&Vec::from_iter(steps.iter().map(|step| &step[kind].losses)));
            let found = losses.estimate(metric, self.float_error());
            let [least, most] = MARGINS.map(|times| times * found.standard_error * f64::from(marks.is_proof));
            let margin = budget.map_or(most, |budget| most.min(budget / 3.0).max(least));
            (verdict.loss, verdict.bound) =
                (verdict.loss.max(found.loss), verdict.bound.max(found.loss + margin));
            // A model that fits nothing loses all that the float model explains.
            let explained = 100.0 - self.float_error().unwrap_or(0.0);
            verdict.is_alive &=
                !metric.is_of_values() || kind > 0 || losses.points() < (1.0 - LEAST_ALIVE) * explained;
            for class in losses.by_class().into_iter().filter(|class| marks.is_proof && class.caught >= 1.0) {
                // New tables could well miss a class of which they happen to catch the few rows that there are.
                let one_more = f64::from(marks.against_labels && !self.is_validated);
                let margin = CLASS_MARGIN * (marks.repeats * class.variance + one_more).sqrt();
                verdict.surely_kept = verdict.surely_kept.min(1.0 - (class.lost + margin) / class.caught);
                verdict.is_alive &= class.lost < (1.0 - LEAST_ALIVE) * class.caught;
            }
        }
        verdict
    }
}
