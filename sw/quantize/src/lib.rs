//! Turns an ensemble of trees into one of integers, whose answers a core can equal bit for bit.

#![deny(missing_docs)]

mod calibration;
mod cost;
mod ensemble;
mod keys;
mod loss;
mod report;
mod rounding;
mod scales;
mod search;
mod search_report;
mod source;
mod thresholds;

use std::sync::mpsc;

use glyphwalk_files::{Progress, Silent};
use glyphwalk_model::Model;
use glyphwalk_model::ensemble::InputType;

pub use calibration::Calibration;
use loss::Answers;
pub use report::{Comparison, FeatureReport, QuantizeReport, Size};
use search::Search;
pub use search_report::{Method, SearchPoint, SearchReport};
use source::Source;

/// A loss that prints as 0.00 points.
const NEGLIGIBLE_LOSS: f64 = 0.005;

/// How to quantize a model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct QuantizeOptions {
    /// One type for all features, or one for each, in the model's order.
    pub input_types: Vec<InputType>,
    /// The most bits of a leaf's score, from 1 to 32. By default there are so many that only near ties change.
    pub score_bits: Option<u32>,
    /// Searches for the smallest circuit that loses no more than this on new rows, in percentage points from 0 to
    /// 100: of accuracy, or without labels of agreement with the float model. For a regressor it is of R².
    pub max_loss: Option<f64>,
    /// The same seed gives the same model.
    pub seed: u64,
}

impl QuantizeOptions {
    /// Options that keep every split, and change nothing but near ties.
    pub fn new(input_types: Vec<InputType>) -> Self {
        Self { input_types, score_bits: None, max_loss: None, seed: 1 }
    }

    fn check(&self, has_rows: bool) -> Result<(), String> {
        match (self.score_bits, self.max_loss) {
            (Some(bits), _) if !(1..=rounding::MAX_BITS).contains(&bits) => {
                Err(format!("scores can have 1 to {} bits, and not {bits}", rounding::MAX_BITS))
            }
            (_, Some(loss)) if !(0.0..=100.0).contains(&loss) => {
                Err(format!("a loss is 0 to 100 points, and not {loss}"))
            }
            (_, Some(_)) if !has_rows => {
                Err("a search within a loss needs calibration rows to measure it on".into())
            }
            _ => Ok(()),
        }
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
/// compares the two models on them. [`QuantizeOptions::max_loss`] needs them.
pub fn quantize(
    model: &Model,
    options: &QuantizeOptions,
    calibration: Option<&Calibration>,
) -> Result<Quantized, QuantizeError> {
    quantize_model(model, options, calibration, &Silent)
}

/// As [`quantize`]. `progress` is given a line of text at each step of a search, on the caller's thread.
pub fn quantize_with_progress(
    model: &Model,
    options: &QuantizeOptions,
    calibration: Option<&Calibration>,
    progress: &mut dyn FnMut(&str),
) -> Result<Quantized, QuantizeError> {
    struct Lines(mpsc::Sender<String>);
    impl Progress for Lines {
        fn status(&self, line: &str) {
            // Nobody listens any more only if the caller's function has panicked.
            let _ = self.0.send(line.to_owned());
        }
    }
    let (sender, lines) = mpsc::channel();
    std::thread::scope(|scope| {
        let work = scope.spawn(move || quantize_model(model, options, calibration, &Lines(sender)));
        lines.iter().for_each(|line| progress(&line));
        work.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// As [`quantize`]. `progress` is given a status at each step of a search.
pub fn quantize_model(
    model: &Model,
    options: &QuantizeOptions,
    calibration: Option<&Calibration>,
    progress: &dyn Progress,
) -> Result<Quantized, QuantizeError> {
    options.check(calibration.is_some()).map_err(QuantizeError::Options)?;
    let (mut warnings, expanded) = (Vec::new(), source::without_missing_values(model)?);
    let source = Source::new(expanded.as_ref().unwrap_or(model), &mut warnings)?;
    calibration.map_or(Ok(()), |rows| rows.check(&source))?;
    let truth = calibration.map_or(Ok(None), |rows| rows.truth(&source))?;
    let encodings = scales::choose(&source, &options.input_types, calibration)?;
    let exact =
        source.ensemble(thresholds::convert(&source, &encodings, calibration, &mut warnings), &encodings);
    let mut rounded = rounding::round(&exact, options.score_bits)?;
    let Some(calibration) = calibration else {
        let report = QuantizeReport::new(&source, &rounded, &encodings, None, None);
        return Ok(Quantized { model: source.rebuild(&rounded, &encodings, false)?, report, warnings });
    };

    let answers_of = |model: &Model| {
        Answers::of(model, calibration).map_err(|error| QuantizeError::Model(error.to_string()))
    };
    let (answers, truth, mut searched) = (answers_of(model)?, truth.as_ref(), None);
    if let Some(max_loss) = options.max_loss {
        let (source, encodings, answers, exact_luts) =
            (&source, &encodings[..], &answers, source.luts(&rounded, &encodings));
        let search = Search { source, encodings, exact, exact_luts, calibration, truth, answers };
        let (report, smaller) = search.run(max_loss, options, progress)?;
        (rounded, searched) = (smaller.unwrap_or(rounded), Some(report));
    }
    let method = searched.as_ref().and_then(|report| report.chosen).map(|point| point.method);
    let quantized =
        source.rebuild(&rounded, &encodings, method == Some(Method::Tables) && !model.is_regressor())?;
    let comparison = Comparison::new(&answers, &answers_of(&quantized)?, truth, calibration.len());
    // On its training rows the float model loses more by any change than it would on new ones.
    let is_flattered = searched.as_ref().is_some_and(|report| report.training_rows);
    match (options.max_loss, method) {
        (Some(max_loss), None) if comparison.loss() > max_loss + NEGLIGIBLE_LOSS && !is_flattered => {
            return Err(QuantizeError::Options(format!(
                "these input types and score bits alone lose {:.2} points, and {max_loss} are allowed: give more bits",
                comparison.loss()
            )));
        }
        (Some(_), None) => warnings.push(
            "no smaller model could be shown to be within the loss, so all is kept: allow more, or give more rows".into(),
        ),
        _ => {}
    }
    let report = QuantizeReport::new(&source, &rounded, &encodings, Some(comparison), searched);
    Ok(Quantized { model: quantized, report, warnings })
}
