//! How to quantize a model.

use std::str::FromStr;

use glyphwalk_model::Model;
use glyphwalk_model::ensemble::InputType;

use crate::{Calibration, Metric, rounding};

/// How to quantize a model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct QuantizeOptions {
    /// One type for all features, or one for each, in the model's order. With `like` there are none.
    pub input_types: Vec<InputType>,
    /// The most bits of a leaf's score, from 1 to 32. By default there are so many that only near ties change.
    pub score_bits: Option<u32>,
    /// Searches for the smallest circuit that loses no more than this of the `metric` on new rows, and keeps nine
    /// tenths of what the float model gets right in each class.
    pub max_loss: Option<f64>,
    /// The same seed gives the same model.
    pub seed: u64,
    /// What a loss is of. By default accuracy, or a regressor's R².
    pub metric: Option<Metric>,
    /// Rows that neither the model was trained on nor the search is fitted to. Losses are then measured on them.
    pub validation: Option<Calibration>,
    /// The most LUTs of the unrolled core, as Yosys counts them. Without `max_loss`, the search is for the most
    /// accurate model that fits.
    pub max_luts: Option<usize>,
    /// The same for that core's latency, in clocks.
    pub max_latency: Option<usize>,
    /// The inputs of the device's LUTs: 4 or 6.
    pub lut_inputs: usize,
    /// Of two classes, the second is given where the float model's probability of it is above this.
    pub threshold: Option<f64>,
    /// A quantized model whose types, scales, order of features and unit of scores are to be kept.
    pub like: Option<Model>,
    /// Which scales a feature may get.
    pub scales: Scales,
}

/// Which scales a feature may get.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scales {
    /// Any offset and any step.
    #[default]
    Any,
    /// A whole offset and a step that is a power of two, which take a subtraction and a shift.
    Shift,
}

impl FromStr for Scales {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text {
            "any" => Ok(Self::Any),
            "shift" => Ok(Self::Shift),
            _ => Err(format!("{text:?} is no kind of scale; there are any and shift")),
        }
    }
}

impl QuantizeOptions {
    /// Options that keep every split, and change nothing but near ties.
    pub fn new(input_types: Vec<InputType>) -> Self {
        Self {
            input_types,
            score_bits: None,
            max_loss: None,
            seed: 1,
            metric: None,
            validation: None,
            max_luts: None,
            max_latency: None,
            lut_inputs: 4,
            threshold: None,
            like: None,
            scales: Scales::Any,
        }
    }

    pub(crate) fn has_limits(&self) -> bool {
        self.max_luts.is_some() || self.max_latency.is_some()
    }

    /// The metric, if the options suit each other and the model.
    pub(crate) fn check(&self, model: &Model, has_rows: bool) -> Result<Metric, String> {
        let metric = self.metric.unwrap_or(if model.is_regressor() { Metric::R2 } else { Metric::Accuracy });
        let is_detector = !model.is_regressor() && model.classes().len() == 2;
        let most_loss = if metric == Metric::MaxError { f64::MAX } else { 100.0 };
        Err(if let Some(bits) = self.score_bits.filter(|bits| !(1..=rounding::MAX_BITS).contains(bits)) {
            format!("scores can have 1 to {} bits, and not {bits}", rounding::MAX_BITS)
        } else if let Some(loss) = self.max_loss.filter(|loss| !(0.0..=most_loss).contains(loss)) {
            format!("a loss is 0 to 100 points, and not {loss}")
        } else if (self.max_loss.is_some() || self.has_limits()) && !has_rows {
            "a search needs calibration rows to fit its models to".into()
        } else if ![4, 6].contains(&self.lut_inputs) {
            format!("a LUT has 4 or 6 inputs, and not {}", self.lut_inputs)
        } else if metric.is_of_values() != model.is_regressor() {
            format!(
                "{metric} is no metric of a {}",
                if model.is_regressor() { "regressor" } else { "classifier" }
            )
        } else if metric.is_of_ranks() && !is_detector {
            format!("{metric} is a metric of two classes, and the model has {}", model.classes().len())
        } else if let Metric::RecallAt(rate) = metric
            && !(0.0..1.0).contains(&rate)
        {
            format!("a false-positive rate is from 0 to under 1, and not {rate}")
        } else if self.threshold.is_some() && !is_detector {
            "only a model of two classes has a threshold".into()
        } else if let Some(threshold) = self.threshold.filter(|own| !(*own > 0.0 && *own < 1.0)) {
            format!("a threshold is a probability between 0 and 1, and not {threshold}")
        } else if self.like.is_some() && self.score_bits.is_some() {
            "--like keeps the unit of the scores, so their bits cannot be chosen too".into()
        } else {
            return Ok(metric);
        })
    }
}
