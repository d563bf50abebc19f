//! A model beside the float one on the same rows: what it loses, and how far chance could move that.

use crate::Metric;
use crate::matrix::{Matrix, mean, variance};

/// The share of the rows of a class that the float model gets right, and that a smaller model must get right too.
pub(crate) const LEAST_KEPT: f64 = 0.9;

/// The right answers for some rows, and how the float model does on them.
pub(crate) struct Exam {
    metric: Metric,
    truth: Matrix,
    /// See [`Metric::errors`].
    spread: f64,
    pub(crate) float: Marks,
}

/// How a model does on each row.
pub(crate) struct Marks {
    /// See [`Metric::errors`].
    pub(crate) errors: Vec<f64>,
    /// 1 if it gives the row's likeliest class. Empty for a regressor.
    pub(crate) hits: Vec<f64>,
}

/// For each row, what a model loses.
pub(crate) struct Losses {
    points: Vec<f64>,
    /// The row's class, the float model's hit, and that less the model's.
    catches: Vec<(usize, f64, f64)>,
}

/// The rows of one class.
#[derive(Clone, Copy, Default)]
pub(crate) struct Catches {
    pub(crate) rows: usize,
    /// Those that the float model gets right, and how many fewer the other does.
    pub(crate) caught: f64,
    pub(crate) lost: f64,
    pub(crate) variance: f64,
}

/// In the metric's units.
#[derive(Clone, Copy)]
pub(crate) struct Estimate {
    pub(crate) loss: f64,
    pub(crate) standard_error: f64,
}

impl Exam {
    pub(crate) fn new(metric: Metric, truth: Matrix, spread: f64, float: &Matrix) -> Self {
        let mut exam = Self { metric, truth, spread, float: Marks { errors: Vec::new(), hits: Vec::new() } };
        exam.float = exam.marks(float);
        exam
    }

    /// With the float model's outputs as the truth, unless there are labels.
    pub(crate) fn of(metric: Metric, labels: Option<&Matrix>, float: &Matrix) -> Self {
        let truth = match labels {
            Some(labels) => labels.clone(),
            None if metric.is_of_values() => float.clone(),
            None => Matrix::one_hot(float.classes(), float.width.max(2)),
        };
        let spread = if metric.is_of_values() { truth.spread() } else { 1.0 };
        Self::new(metric, truth, spread, float)
    }

    pub(crate) fn marks(&self, outputs: &Matrix) -> Marks {
        let hits = self.truth.classes().zip(outputs.classes()).map(|(due, own)| f64::from(due == own));
        let hits = if self.metric.is_of_values() { Vec::new() } else { hits.collect() };
        Marks { errors: self.metric.errors(&self.truth, outputs, self.spread), hits }
    }

    pub(crate) fn losses(&self, outputs: &Matrix) -> Losses {
        let (own, float) = (self.marks(outputs), &self.float);
        let hits = self.truth.classes().zip(float.hits.iter().zip(own.hits));
        Losses {
            points: own.errors.iter().zip(&float.errors).map(|(own, float)| own - float).collect(),
            catches: hits.map(|(class, (&float, own))| (class, float, float - own)).collect(),
        }
    }
}

impl Losses {
    /// These rows, and then the other's.
    pub(crate) fn join(mut self, other: Self) -> Self {
        self.points.extend(other.points);
        self.catches.extend(other.catches);
        self
    }

    /// The mean of several models' losses on the same rows.
    pub(crate) fn mean(all: &[&Self]) -> Self {
        let mean = |of: &dyn Fn(&Self) -> f64| all.iter().map(|own| of(own)).sum::<f64>() / all.len() as f64;
        let catch = |(row, &(class, caught, _)): (usize, _)| (class, caught, mean(&|own| own.catches[row].2));
        Self {
            points: (0..all[0].points.len()).map(|row| mean(&|own| own.points[row])).collect(),
            catches: all[0].catches.iter().enumerate().map(catch).collect(),
        }
    }

    /// The mean rise of the rows' errors.
    pub(crate) fn points(&self) -> f64 {
        mean(&self.points)
    }

    /// For each class, up to the last that has rows.
    pub(crate) fn by_class(&self) -> Vec<Catches> {
        let mut classes = Vec::new();
        for &(class, caught, lost) in &self.catches {
            classes.resize(classes.len().max(class + 1), Catches::default());
            let own = &mut classes[class];
            *own = Catches {
                rows: own.rows + 1,
                caught: own.caught + caught,
                lost: own.lost + lost,
                variance: own.variance + lost * lost,
            };
        }
        classes
    }

    /// `float_error` is the float model's against labels, if there are any.
    pub(crate) fn estimate(&self, metric: Metric, float_error: Option<f64>) -> Estimate {
        let rows = self.points.len() as f64;
        if metric == Metric::MaxError {
            // If the tail is exponential, ten times the rows add what the largest has over the tenth largest.
            let mut sorted = self.points.clone();
            sorted.sort_by(|a, b| b.total_cmp(a));
            return Estimate { loss: sorted[0], standard_error: sorted[0] - sorted[9.min(sorted.len() - 1)] };
        }
        // One more changed label is allowed for, so that a few rows which all agree prove little.
        let one_more = if metric.is_of_values() { 0.0 } else { 100.0 / rows };
        let (points, deviation) = (self.points(), (variance(&self.points) / rows).sqrt().hypot(one_more));
        let loss = metric.loss_of(points, float_error);
        Estimate { loss, standard_error: metric.loss_of(points + deviation, float_error) - loss }
    }
}
