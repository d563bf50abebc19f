//! Turns an ensemble of trees into one of integers, whose answers a core can equal bit for bit.

#![deny(missing_docs)]

mod calibration;
mod columns;
mod comparison;
mod cost;
mod ensemble;
mod exam;
mod keys;
mod like;
mod limits;
mod matrix;
mod metric;
mod noise;
mod options;
mod report;
mod rounding;
mod rows;
mod scales;
mod search;
mod search_report;
mod source;
mod tables;
mod thresholds;
mod training;
mod working_point;

use std::sync::mpsc;

use glyphwalk_files::{Progress, Silent};
use glyphwalk_model::Model;

pub use calibration::Calibration;
use calibration::Role;
use comparison::Trial;
pub use comparison::{ClassRecall, Comparison};
use like::Like;
pub use metric::Metric;
pub use options::{QuantizeOptions, Scales};
pub use report::{FeatureReport, QuantizeReport, Size};
use rounding::ScoreFormat;
use search::Search;
pub use search_report::{Method, SearchPoint, SearchReport};
use source::Source;
pub use training::{LutTraining, SizeCurve, SizePoint};

/// A generator whose output is fixed by its definition, unlike `StdRng`'s.
type Random = rand_xoshiro::Xoshiro256PlusPlus;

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
    /// The same of the validation rows.
    #[error("{0}")]
    Validation(String),
    /// No model is within the limits. The message gives the nearest limits that can be met.
    #[error("{0}")]
    Limits(String),
}

/// Turns a float ensemble into one of integers.
///
/// Calibration rows give a scale to each feature that does not fit its integer type as it is, and the report
/// compares the two models on them. A search needs them.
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
    let metric = options.check(model, calibration.is_some()).map_err(QuantizeError::Options)?;
    let like = options.like.as_ref().map(|earlier| Like::new(model, earlier)).transpose()?;
    let model = like.as_ref().map_or(model, |like| &like.model);
    let expanded = source::without_missing_values(model)?;
    let mut warnings = Vec::new();
    let trained = Source::new(expanded.as_ref().unwrap_or(model), &mut warnings)?;
    let moved = options.threshold.map(|own| working_point::with_threshold(trained.model, own)).transpose()?;
    let source = Source::new(moved.as_ref().unwrap_or(trained.model), &mut Vec::new())?;

    let order = like.as_ref().map(|like| &like.order[..]);
    let mut prepare = |rows: Option<&Calibration>, role| {
        rows.map(|rows| rows.sample(role, &source, order, metric, &mut warnings)).transpose()
    };
    let calibration = prepare(calibration, Role::Calibration)?;
    let validation = prepare(options.validation.as_ref(), Role::Validation)?;
    let (calibration, validation) = (calibration.as_ref(), validation.as_ref());
    validation.zip(calibration).map_or(Ok(()), |(own, other)| own.check_apart_from(other))?;
    let encodings = scales::choose(&source, options, like.as_ref(), calibration, &mut warnings)?;
    calibration.iter().chain(&validation).try_for_each(|rows| rows.check_fit(&source, &encodings))?;

    let rows = calibration.map(|own| &own.rows);
    let mut exact =
        source.ensemble(thresholds::convert(&source, &encodings, rows, &mut warnings), &encodings);
    exact.simplify();
    let format =
        like.as_ref().map_or(ScoreFormat::Bits(options.score_bits), |like| ScoreFormat::Unit(like.unit));
    let (mut quantized, mut searched) =
        (source.rebuild(&format.round(&exact)?, Some(&encodings), false)?, None);
    if let Some(calibration) = calibration.filter(|_| options.max_loss.is_some() || options.has_limits()) {
        let (trained, source, encodings, exact) = (&trained, &source, &encodings[..], &exact);
        let search = Search { trained, source, encodings, exact, format, options, metric, progress };
        let (found, report) = search.run(quantized, calibration, validation, &mut warnings)?;
        (quantized, searched) = (found, report);
    }

    let [on_calibration, on_validation] =
        [calibration, validation].map(|rows| rows.map(|rows| Trial::new(metric, rows, &quantized)));
    if let Some(trial) = on_validation.as_ref().or(on_calibration.as_ref()) {
        warnings.extend(trial.warnings(options.max_loss, searched.as_ref().map_or(0.0, |own| own.optimism)));
    }
    let [calibration, validation] =
        [on_calibration, on_validation].map(|own| own.map(|own| own.comparison()));
    let report = QuantizeReport::new(&source, &quantized, options, metric);
    let report = QuantizeReport { calibration, validation, search: searched, ..report };
    Ok(Quantized { model: quantized, report, warnings })
}
