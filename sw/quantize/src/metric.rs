//! What a loss is of.

use std::fmt;
use std::str::FromStr;

use glyphwalk_data::{Roc, parse_rate};
use serde::{Serialize, Serializer};

use crate::matrix::Matrix;

/// What a loss is of. Without labels, the float model's answers stand for them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Metric {
    /// The share of rows whose class is right, in points. It is a classifier's default.
    Accuracy,
    /// The mean of the classes' recalls, in points.
    Balanced,
    /// Of two classes, the area under the ROC curve, in hundredths. It needs labels.
    Auc,
    /// The second class's recall at this false-positive rate, in points. It needs labels.
    RecallAt(f64),
    /// A regressor's R², in points. It is their default.
    R2,
    /// The rise of the root mean squared error, in percent. Without labels, the root mean squared difference in
    /// percent of the outputs' standard deviation.
    Rmse,
    /// The largest difference from the float model's value, in the output's own units.
    MaxError,
}

impl Metric {
    const NAMES: [(Self, &str); 6] = [
        (Self::Accuracy, "accuracy"),
        (Self::Balanced, "balanced"),
        (Self::Auc, "auc"),
        (Self::R2, "r2"),
        (Self::Rmse, "rmse"),
        (Self::MaxError, "max-error"),
    ];

    pub(crate) fn is_of_values(self) -> bool {
        matches!(self, Self::R2 | Self::Rmse | Self::MaxError)
    }

    /// Whether it is of the rows' order by score, and not of their classes.
    pub(crate) fn is_of_ranks(self) -> bool {
        matches!(self, Self::Auc | Self::RecallAt(_))
    }

    /// What follows a figure of loss.
    pub(crate) fn unit(self, labelled: bool) -> String {
        match (self, labelled) {
            (Self::Accuracy, true) => "points of accuracy",
            (Self::Accuracy, false) => "points of disagreement",
            (Self::Balanced, true) => "points of balanced accuracy",
            (Self::Balanced, false) => "points of disagreement, by class",
            (Self::Auc, _) => "hundredths of AUC",
            (Self::RecallAt(rate), _) => {
                return format!("points of recall at a false-positive rate of {rate}");
            }
            (Self::R2, true) => "points of R²",
            (Self::R2, false) => "points of variance unexplained",
            (Self::Rmse, true) => "percent of the RMSE",
            (Self::Rmse, false) => "percent of the outputs' deviation",
            (Self::MaxError, _) => "in the largest difference",
        }
        .into()
    }

    /// For each row, its part in the error of `outputs`. Their mean is that error in points, and their variance
    /// gives its standard error. `truth` holds values, or the chance of each class. Values count by their squared
    /// error as a share of `spread`, and for [`Metric::MaxError`] by their error itself. Wrong classes are divided by it too.
    pub(crate) fn errors(self, truth: &Matrix, outputs: &Matrix, spread: f64) -> Vec<f64> {
        let pairs =
            || truth.rows().zip(outputs.rows()).map(|(due, own)| due.iter().zip(own).map(|(a, b)| a - b));
        let classes = || truth.rows().zip(outputs.classes());
        match self {
            Self::Accuracy => classes().map(|(due, class)| 100.0 * (1.0 - due[class]) / spread).collect(),
            Self::Balanced => {
                let counts = Vec::from_iter((0..truth.width).map(|class| truth.column(class).sum::<f64>()));
                let each =
                    100.0 * truth.len() as f64 / counts.iter().filter(|&&count| count > 0.0).count() as f64;
                let error = |(due, class): (&[f64], usize)| {
                    let missed = (0..due.len()).filter(|&other| other != class && due[other] > 0.0);
                    missed.map(|other| each * due[other] / counts[other]).sum()
                };
                classes().map(error).collect()
            }
            Self::Auc | Self::RecallAt(_) => self.errors_of_ranks(truth, &outputs.values),
            Self::R2 | Self::Rmse => {
                pairs().map(|gaps| 100.0 * gaps.map(|gap| gap * gap).sum::<f64>() / spread).collect()
            }
            Self::MaxError => pairs().map(|gaps| gaps.map(f64::abs).fold(0.0, f64::max)).collect(),
        }
    }

    /// For the AUC these are DeLong's components.
    fn errors_of_ranks(self, truth: &Matrix, scores: &[f64]) -> Vec<f64> {
        let Some(roc) = Roc::weighted(scores.iter().copied().zip(truth.column(1))) else {
            return vec![0.0; scores.len()];
        };
        let positives = truth.column(1).sum::<f64>() / scores.len() as f64;
        let point = if let Self::RecallAt(rate) = self { Some(roc.at_rate(rate)) } else { None };
        let whole = 1.0 - point.map_or(roc.auc(), |point| point.recall);
        let error = |(&score, chance): (&f64, f64)| {
            let [as_positive, as_negative] = match point {
                Some(point) => [f64::from(score < point.score), whole],
                None => {
                    let (negatives_above, positives_above) = roc.shares_above(score);
                    [negatives_above, 1.0 - positives_above]
                }
            };
            let as_positive = (as_positive - whole) * chance / positives;
            100.0 * (whole + as_positive + (as_negative - whole) * (1.0 - chance) / (1.0 - positives))
        };
        scores.iter().zip(truth.column(1)).map(error).collect()
    }

    /// A difference of mean errors as a loss. `float_error` is the float model's own, against labels.
    pub(crate) fn loss_of(self, points: f64, float_error: Option<f64>) -> f64 {
        match (self, float_error) {
            (Self::Rmse, Some(error)) => 100.0 * ((1.0 + points / error.max(1e-12)).max(0.0).sqrt() - 1.0),
            (Self::Rmse, None) => 10.0 * points.max(0.0).sqrt(),
            _ => points,
        }
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::RecallAt(rate) => write!(f, "recall@{rate}"),
            _ => Self::NAMES.iter().filter(|own| own.0 == *self).try_for_each(|own| f.write_str(own.1)),
        }
    }
}

impl FromStr for Metric {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if let Some(rate) = text.strip_prefix("recall@") {
            return parse_rate(rate).map(Self::RecallAt);
        }
        Self::NAMES.iter().find(|own| own.1 == text).map(|own| own.0).ok_or_else(|| {
            format!(
                "{text:?} is no metric; there are {} and recall@RATE",
                Self::NAMES.map(|own| own.1).join(", ")
            )
        })
    }
}

impl Serialize for Metric {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::mean;

    #[test]
    fn the_rows_parts_add_up_to_each_metric() {
        let truth = Matrix::one_hot([0, 0, 0, 0, 1, 1].into_iter(), 2);
        let leads = Matrix { values: vec![-3.0, -2.0, -1.0, 1.0, -1.0, 2.0], width: 1 };
        // Of the eight pairs, one is the wrong way round and one is a tie.
        let due = [
            ("accuracy", 2.0 / 6.0),
            ("balanced", 0.375),
            ("auc", 1.5 / 8.0),
            ("recall@25%", 0.5),
            ("recall@0.5", 0.0),
        ];
        for (name, error) in due {
            let found = mean(&name.parse::<Metric>().unwrap().errors(&truth, &leads, 1.0));
            assert!((found - 100.0 * error).abs() < 1e-9, "{name}: {found}");
        }
    }
}
