//! What became of a model, for people and as JSON.

use std::fmt;

use glyphwalk_gen::estimate_luts;
use glyphwalk_model::Model;
use glyphwalk_model::ensemble::IntegerFeature;
use serde::Serialize;

use crate::source::Source;
use crate::{ClassRecall, Comparison, Metric, QuantizeOptions, SearchReport};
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
    /// The LUTs that an unrolled core is expected to take.
    pub estimated_luts: u64,
    /// The inputs of each of those LUTs.
    pub lut_inputs: usize,
    /// The probability above which the second class is given, if one was asked for.
    pub threshold: Option<f64>,
    /// What losses are of.
    pub metric: Metric,
    /// How each feature is taken, in the model's order.
    pub features: Vec<FeatureReport>,
    /// The two models on the calibration rows, if there were any.
    pub calibration: Option<Comparison>,
    /// The same on the validation rows.
    pub validation: Option<Comparison>,
    /// The search for a smaller circuit, if a loss was allowed or the exact model is beyond the limits.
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

impl QuantizeReport {
    /// Without any rows or search.
    pub(crate) fn new(source: &Source, quantized: &Model, options: &QuantizeOptions, metric: Metric) -> Self {
        let integer = quantized.integer().expect("it was built with types");
        let describe = |feature: &IntegerFeature| FeatureReport {
            name: feature.name.clone(),
            input_type: feature.encoding.input_type.to_string(),
            step: feature.encoding.scaling.map(|scaling| scaling.step),
            offset: feature.encoding.scaling.map(|scaling| scaling.offset),
        };
        let size = |model: &Model, comparisons| Size {
            trees: model.trees().len(),
            splits: model.node_count(),
            comparisons,
        };
        let largest = integer.leaves.iter().flatten().flatten().map(|score| score.1).max().unwrap_or(0);
        Self {
            regressor: quantized.is_regressor(),
            before: size(source.model, source.tests.len()),
            after: size(quantized, integer.tests.len()),
            score_bits: i64::BITS - largest.leading_zeros(),
            unit: integer.unit,
            estimated_luts: estimate_luts(quantized, options.lut_inputs) as u64,
            lut_inputs: options.lut_inputs,
            threshold: options.threshold,
            metric,
            features: integer.features.iter().map(describe).collect(),
            calibration: None,
            validation: None,
            search: None,
        }
    }

    fn compare(&self, f: &mut fmt::Formatter<'_>, name: &str, comparison: &Comparison) -> fmt::Result {
        let Comparison { rows, disagreement, float_accuracy, accuracy, .. } = comparison;
        let (differs, measure) =
            if self.regressor { ("of the variance", "R²") } else { ("of the labels", "accuracy") };
        write!(f, "{name:<14}{rows} rows: the models differ in {disagreement:.2}% {differs}")?;
        if let (Some(before), Some(after)) = (float_accuracy, accuracy) {
            write!(f, "; {measure} {after:.2}% (was {before:.2}%)")?;
        }
        writeln!(f)
    }
}

impl fmt::Display for QuantizeReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { before, after, .. } = self;
        writeln!(f, "trees         {} (were {})", after.trees, before.trees)?;
        writeln!(f, "splits        {} (were {})", after.splits, before.splits)?;
        writeln!(f, "comparisons   {} (were {})", after.comparisons, before.comparisons)?;
        writeln!(f, "scores        {} bits, in units of {:.4e}", self.score_bits, self.unit)?;
        writeln!(f, "LUTs          about {}, unrolled, of {} inputs", self.estimated_luts, self.lut_inputs)?;
        self.threshold.iter().try_for_each(|threshold| writeln!(f, "threshold     {threshold}"))?;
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
        self.calibration.iter().try_for_each(|own| self.compare(f, "calibration", own))?;
        self.validation.iter().try_for_each(|own| self.compare(f, "validation", own))?;
        let classes =
            self.validation.as_ref().or(self.calibration.as_ref()).into_iter().flat_map(|own| &own.classes);
        for ClassRecall { class, rows, float_recall, recall } in classes {
            writeln!(
                f,
                "recall        class {class:?}: {recall:.2}% (was {float_recall:.2}%) of {rows} rows"
            )?;
        }
        self.search.iter().try_for_each(|search| search.fmt(f))?;
        let Some(Comparison { loss, interval: [least, most], accuracy, .. }) = self.validation else {
            return Ok(());
        };
        let unit = self.metric.unit(accuracy.is_some());
        writeln!(
            f,
            "loss          {loss:.2} {unit} on the validation rows; its 95% interval is {least:.2} to {most:.2}"
        )
    }
}
