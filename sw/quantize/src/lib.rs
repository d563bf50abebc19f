//! Turns an ensemble of trees into one of integers, whose answers a core can equal bit for bit.

mod calibration;
mod cost;
mod ensemble;
mod keys;
mod loss;
mod report;
mod rounding;
mod scales;
mod source;
mod thresholds;

use glyphwalk_model::Model;
use glyphwalk_model::ensemble::InputType;

pub use calibration::Calibration;
pub use report::{Comparison, FeatureReport, QuantizeReport, Size};
use source::Source;

/// How to quantize a model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct QuantizeOptions {
    /// One type for all features, or one for each, in the model's order.
    pub input_types: Vec<InputType>,
    /// The most bits of a leaf's score, from 1 to 32. By default there are so many that only near ties change.
    pub score_bits: Option<u32>,
}

impl QuantizeOptions {
    /// Options that keep every split, and change nothing but near ties.
    pub fn new(input_types: Vec<InputType>) -> Self {
        Self { input_types, score_bits: None }
    }
}

/// A model in integers, and what became of it on the way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Quantized {
    /// The quantized model. It takes the same rows as the float one.
    pub model: Model,
    /// Its size, its features' scales, and how it compares with the float model.
    pub report: QuantizeReport,
    /// What the user should know, in a sentence each.
    pub warnings: Vec<String>,
}

/// Why a model cannot be quantized.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum QuantizeError {
    /// The model is not a float ensemble over features.
    #[error("{0}")]
    Model(String),
    /// An option is out of range, or does not suit the model.
    #[error("{0}")]
    Options(String),
    /// The calibration rows do not suit the model or the input types.
    #[error("{0}")]
    Calibration(String),
}

/// Turns a float ensemble into one of integers.
///
/// Calibration rows give a scale to each feature that does not fit its integer type as it is, and the report
/// compares the two models on them.
pub fn quantize(
    model: &Model,
    options: &QuantizeOptions,
    calibration: Option<&Calibration>,
) -> Result<Quantized, QuantizeError> {
    if let Some(bits) = options.score_bits.filter(|bits| !(1..=rounding::MAX_BITS).contains(bits)) {
        let most = rounding::MAX_BITS;
        return Err(QuantizeError::Options(format!("scores can have 1 to {most} bits, and not {bits}")));
    }
    let mut warnings = Vec::new();
    let source = Source::new(model, &mut warnings)?;
    calibration.map_or(Ok(()), |rows| rows.check(&source))?;
    let truth = calibration.map_or(Ok(None), |rows| rows.truth(&source, &mut warnings))?;
    let encodings = scales::choose(&source, &options.input_types, calibration)?;
    let tests = thresholds::convert(&source, &encodings, calibration, &mut warnings);
    let exact = source.ensemble(tests, &encodings);
    let rounded = rounding::round(&exact, options.score_bits)?;
    let quantized = source.rebuild(&rounded, &encodings)?;
    let comparison =
        calibration.map(|rows| Comparison::new(&source, &quantized, rows, truth.as_ref())).transpose()?;
    let report = QuantizeReport::new(&source, &rounded, &encodings, comparison);
    Ok(Quantized { model: quantized, report, warnings })
}
