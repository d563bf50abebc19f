//! Answers, and how far they are from others.

use glyphwalk_infer::{Classifier, RowPacker, SoftEngine};
use glyphwalk_model::ensemble::Sum;
use glyphwalk_model::{ClassId, EngineError, Frames, Input, Model};

use crate::Calibration;

/// An answer for each row.
#[derive(Clone, Debug)]
pub(crate) enum Answers {
    Classes(Vec<ClassId>),
    /// A regressor's outputs, one row after another.
    Values(Vec<f64>),
}

impl Answers {
    /// What a model answers, by the same way as `classify`.
    pub(crate) fn of(model: &Model, rows: &Calibration) -> Result<Self, EngineError> {
        let (Input::Features(tests), Some(sum)) = (model.input(), model.sum()) else {
            return Err(EngineError::new("the model takes no features"));
        };
        let (packer, classifier) = (RowPacker::new(tests), Classifier::new(model));
        let (mut engine, mut frames) = (SoftEngine::new(model), Frames::new(model.frame()));
        let (mut classes, mut values) = (Vec::new(), Vec::new());
        for batch in Vec::from_iter(rows.rows()).chunks(SoftEngine::BATCH) {
            frames.clear();
            batch.iter().for_each(|row| packer.push(row, &mut frames));
            if model.is_regressor() {
                values.extend(classifier.totals(&mut engine, &frames)?);
            } else {
                classes
                    .extend(classifier.classify(&mut engine, &frames)?.iter().map(|verdict| verdict.class));
            }
        }
        Ok(if model.is_regressor() { Self::Values(values).linked(sum) } else { Self::Classes(classes) })
    }

    /// Turns a regressor's totals into its values.
    pub(crate) fn linked(mut self, sum: &Sum) -> Self {
        if let Self::Values(totals) = &mut self {
            totals.chunks_mut(sum.base.len()).for_each(|own| sum.apply_link(own));
        }
        self
    }

    /// The answers of some of the `rows` rows.
    pub(crate) fn select(&self, chosen: &[usize], rows: usize) -> Self {
        match self {
            Self::Classes(classes) => Self::Classes(chosen.iter().map(|&row| classes[row]).collect()),
            Self::Values(values) => {
                let outputs = values.len() / rows;
                Self::Values(
                    chosen.iter().flat_map(|row| &values[row * outputs..][..outputs]).copied().collect(),
                )
            }
        }
    }

    /// For each of `rows` rows, its error against these answers, in points. Their mean is the share of wrong
    /// classes, or the mean squared error as a share of these values' variance.
    pub(crate) fn errors_of(&self, other: &Self, rows: usize) -> Vec<f64> {
        match (self, other) {
            (Self::Classes(own), Self::Classes(other)) => {
                own.iter().zip(other).map(|(own, other)| 100.0 * f64::from(own != other)).collect()
            }
            (Self::Values(own), Self::Values(other)) => {
                let outputs = own.len() / rows;
                let column = |output: usize| Vec::from_iter(own[output..].iter().step_by(outputs).copied());
                let spread: f64 = (0..outputs).map(|output| variance(&column(output))).sum();
                let spread = if spread > 0.0 { spread } else { 1.0 };
                let error = |(own, other): (&[f64], &[f64])| {
                    100.0 * own.iter().zip(other).map(|(own, other)| (own - other).powi(2)).sum::<f64>()
                        / spread
                };
                own.chunks(outputs).zip(other.chunks(outputs)).map(error).collect()
            }
            _ => unreachable!("a model's answers and its labels are of one kind"),
        }
    }
}

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

pub(crate) fn variance(values: &[f64]) -> f64 {
    let centre = mean(values);
    values.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / values.len().max(1) as f64
}

/// 0 if there are no values.
pub(crate) fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    let middle = values.len() / 2;
    if values.is_empty() { 0.0 } else { *values.select_nth_unstable_by(middle, f64::total_cmp).1 }
}
