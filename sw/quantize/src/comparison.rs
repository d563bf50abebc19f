//! The written model beside the float one: the figures for the report, and what is wrong with them.

use glyphwalk_model::Model;
use serde::Serialize;

use crate::Metric;
use crate::calibration::Sample;
use crate::exam::{Exam, LEAST_KEPT};
use crate::matrix::{Matrix, mean};

/// The standard errors to each side of a 95% interval.
const INTERVAL: f64 = 1.96;
/// Without a budget, a loss of more points than this gets a warning.
const LARGE_LOSS: f64 = 1.0;
/// On its training rows a float model catches what it would miss on new ones, so only this share must be kept there.
const LEAST_KEPT_IF_FLATTERED: f64 = 0.5;

/// The float and the quantized model on the same rows. Figures are percentages.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The number of rows.
    pub rows: usize,
    /// The rows whose class differs. For a regressor, the mean squared difference over the variance of the float
    /// model's outputs.
    pub disagreement: f64,
    /// The float model's accuracy, or its R², if the rows have labels.
    pub float_accuracy: Option<f64>,
    /// The same for the quantized model.
    pub accuracy: Option<f64>,
    /// What the quantized model loses on these rows, in the metric's units.
    pub loss: f64,
    /// The 95% interval of that loss.
    pub interval: [f64; 2],
    /// Each class that has rows. Without labels, a row's class is the float model's answer.
    pub classes: Vec<ClassRecall>,
}

/// How many of one class's rows each model gets right.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ClassRecall {
    /// The class's name.
    pub class: String,
    /// Its rows.
    pub rows: usize,
    /// The percentage of them to which the float model gives this class.
    pub float_recall: f64,
    /// The same for the quantized model.
    pub recall: f64,
}

/// A quantized model, run on some rows.
pub(crate) struct Trial<'a> {
    metric: Metric,
    sample: &'a Sample,
    model: &'a Model,
    outputs: Matrix,
}

impl<'a> Trial<'a> {
    pub(crate) fn new(metric: Metric, sample: &'a Sample, model: &'a Model) -> Self {
        Self { metric, sample, model, outputs: sample.rows.outputs(model) }
    }

    /// The loss and its interval, if the float model errs by `optimism` more points than it does here.
    fn loss(&self, metric: Metric, optimism: f64) -> (f64, [f64; 2]) {
        let labels = self.sample.labels_for(metric);
        let mut exam = Exam::of(metric, labels, &self.sample.float);
        exam.float.errors.iter_mut().for_each(|error| *error += optimism);
        let found = exam.losses(&self.outputs).estimate(metric, labels.map(|_| mean(&exam.float.errors)));
        let reach = INTERVAL * found.standard_error;
        let least = if labels.is_some() { found.loss - reach } else { (found.loss - reach).max(0.0) };
        (found.loss, [if metric == Metric::MaxError { found.loss } else { least }, found.loss + reach])
    }

    fn plain_metric(&self) -> Metric {
        if self.model.is_regressor() { Metric::R2 } else { Metric::Accuracy }
    }

    pub(crate) fn comparison(&self) -> Comparison {
        let (Sample { labels, float, .. }, plain) = (self.sample, self.plain_metric());
        let exam = Exam::of(plain, labels.as_ref(), float);
        let accuracy = |outputs| labels.as_ref().map(|_| 100.0 - mean(&exam.marks(outputs).errors));
        let classes = self.model.classes().iter().zip(exam.losses(&self.outputs).by_class());
        let classes = classes.filter(|(_, own)| own.rows > 0).map(|(class, own)| ClassRecall {
            class: class.clone(),
            rows: own.rows,
            float_recall: 100.0 * own.caught / own.rows as f64,
            recall: 100.0 * (own.caught - own.lost) / own.rows as f64,
        });
        let (loss, interval) = self.loss(self.metric, 0.0);
        Comparison {
            rows: float.len(),
            disagreement: mean(&Exam::of(plain, None, float).marks(&self.outputs).errors),
            float_accuracy: accuracy(float),
            accuracy: accuracy(&self.outputs),
            loss,
            interval,
            classes: classes.collect(),
        }
    }

    /// A sentence for a large loss, and one for each class that suffers. `optimism` is the points by which the float
    /// model is thought to do better on these rows than on new ones.
    pub(crate) fn warnings(&self, max_loss: Option<f64>, optimism: f64) -> Vec<String> {
        let metric = if max_loss.is_some() { self.metric } else { self.plain_metric() };
        let (loss, [least, _]) = self.loss(metric, optimism);
        let (rows, mut warnings) = (self.sample.role.name(), Vec::new());
        if max_loss.map_or(loss > LARGE_LOSS, |allowed| least > allowed) {
            let unit = metric.unit(self.sample.labels_for(metric).is_some());
            warnings.push(format!("the quantized model loses {loss:.2} {unit} on the {rows} rows"));
        }
        let least_kept = if optimism > 0.0 { LEAST_KEPT_IF_FLATTERED } else { LEAST_KEPT };
        for own in self.comparison().classes.iter().filter(|own| own.recall < least_kept * own.float_recall) {
            let [before, after] =
                [own.float_recall, own.recall].map(|recall| (recall * own.rows as f64 / 100.0).round());
            let verdict = if after == 0.0 { "has vanished" } else { "suffers" };
            warnings.push(format!(
                "class {:?} {verdict}: of its {} {rows} rows the float model finds {before}, and the quantized one {after}",
                own.class, own.rows
            ));
        }
        warnings
    }
}
