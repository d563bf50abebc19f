//! What became of a model, for people and as JSON.

use std::fmt;

use glyphwalk_model::ensemble::{Encoding, IntegerRule};
use serde::Serialize;

use crate::SearchReport;
use crate::ensemble::Ensemble;
use crate::loss::{Answers, mean};
use crate::source::Source;

/// What quantizing did. It prints as a few lines of text.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct QuantizeReport {
    /// Whether the model answers values, so that losses are in points of R² and not of accuracy.
    pub regressor: bool,
    /// The float model's size.
    pub before: Size,
    /// The quantized model's size.
    pub after: Size,
    /// The bits of the largest score at a leaf. No score is negative.
    pub score_bits: u32,
    /// What a score of 1 is worth in the float model's terms.
    pub unit: f64,
    /// The four-input LUTs that an unrolled core is expected to take.
    pub estimated_luts: u64,
    /// How each feature is taken, in the model's order.
    pub features: Vec<FeatureReport>,
    /// The two models on the calibration rows, if there were any.
    pub calibration: Option<Comparison>,
    /// The search for a smaller circuit, if a loss was allowed.
    pub search: Option<SearchReport>,
}

/// The size of an ensemble.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Size {
    /// Its trees.
    pub trees: usize,
    /// The nodes that are not leaves, in all trees.
    pub splits: usize,
    /// The distinct questions that the splits ask.
    pub comparisons: usize,
}

/// How a quantized model takes one feature.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FeatureReport {
    /// Empty if the model's features have no names.
    pub name: String,
    /// Such as `u8`.
    pub input_type: String,
    /// If the feature is scaled, a value's code is the nearest to `(value - offset) / step`.
    pub step: Option<f64>,
    /// The value of code 0, if the feature is scaled.
    pub offset: Option<f64>,
}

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
}

impl Comparison {
    pub(crate) fn new(float: &Answers, quantized: &Answers, truth: Option<&Answers>, rows: usize) -> Self {
        let accuracy = |answers| truth.map(|truth| 100.0 - mean(&truth.errors_of(answers, rows)));
        let disagreement = mean(&float.errors_of(quantized, rows));
        Self { rows, disagreement, float_accuracy: accuracy(float), accuracy: accuracy(quantized) }
    }

    /// In points: of accuracy with labels, and else of agreement.
    pub(crate) fn loss(&self) -> f64 {
        self.float_accuracy.zip(self.accuracy).map_or(self.disagreement, |(before, after)| before - after)
    }
}

impl QuantizeReport {
    pub(crate) fn new(
        source: &Source,
        rounded: &Ensemble,
        encodings: &[Encoding],
        calibration: Option<Comparison>,
        search: Option<SearchReport>,
    ) -> Self {
        let describe = |(feature, encoding): (usize, &Encoding)| FeatureReport {
            name: source.features[feature].name.clone(),
            input_type: encoding.input_type.to_string(),
            step: encoding.scaling.map(|scaling| scaling.step),
            offset: encoding.scaling.map(|scaling| scaling.offset),
        };
        let model = source.model;
        Self {
            regressor: source.rule == IntegerRule::Values,
            before: Size {
                trees: model.trees().len(),
                splits: model.node_count(),
                comparisons: source.tests.len(),
            },
            after: Size {
                trees: rounded.trees.len(),
                splits: rounded.trees.iter().map(|tree| tree.tests().count()).sum(),
                comparisons: rounded.used_tests().len(),
            },
            score_bits: u64::BITS - (rounded.scores().fold(0.0, f64::max) as u64).leading_zeros(),
            unit: rounded.unit,
            estimated_luts: source.luts(rounded, encodings) as u64,
            features: encodings.iter().enumerate().map(describe).collect(),
            calibration,
            search,
        }
    }
}

impl fmt::Display for QuantizeReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { before, after, .. } = self;
        writeln!(f, "trees         {} (were {})", after.trees, before.trees)?;
        writeln!(f, "splits        {} (were {})", after.splits, before.splits)?;
        writeln!(f, "comparisons   {} (were {})", after.comparisons, before.comparisons)?;
        writeln!(f, "scores        {} bits, in units of {:.4e}", self.score_bits, self.unit)?;
        writeln!(f, "LUTs          about {}, unrolled", self.estimated_luts)?;
        for (index, feature) in self.features.iter().enumerate() {
            if let (Some(step), Some(offset)) = (feature.step, feature.offset) {
                let name =
                    if feature.name.is_empty() { index.to_string() } else { format!("{:?}", feature.name) };
                writeln!(
                    f,
                    "scale         feature {name}, {}: value = {offset} + {step} * code",
                    feature.input_type
                )?;
            }
        }
        let Some(Comparison { rows, disagreement, float_accuracy, accuracy }) = self.calibration else {
            return Ok(());
        };
        let (differs, measure) =
            if self.regressor { ("of the variance", "R²") } else { ("of the labels", "accuracy") };
        write!(f, "calibration   {rows} rows: the models differ in {disagreement:.2}% {differs}")?;
        if let (Some(before), Some(after)) = (float_accuracy, accuracy) {
            write!(f, "; {measure} {after:.2}% (was {before:.2}%)")?;
        }
        writeln!(f)?;
        self.search.as_ref().map_or(Ok(()), |search| search.fmt(f))
    }
}
