//! What `evaluate` adds for a model of two classes.

use glyphwalk_files::plot::{Axis, Plot};
use glyphwalk_files::write_atomically;

use crate::error::require;
use crate::{Detection, Error, EvaluateOptions, Input, Model, Roc, RocPoint, Set};

/// The false-positive rates at which the recall is given by default.
const USUAL_RATES: [f64; 3] = [0.001, 0.01, 0.1];
/// A plot leaves out a point whose recall, and whose rate's logarithm, are this near the last one's.
const FINEST_STEP: [f64; 2] = [0.002, 0.02];

/// `None` unless the model is a detector and the set has both its classes. Draws the curves that are asked for.
pub(crate) fn detection(
    model: &Model,
    set: &Set,
    options: &EvaluateOptions,
) -> Result<Option<Detection>, Error> {
    require(options.beside.is_none() || options.roc.is_some(), "--beside adds a curve to the plot of --roc")?;
    let Some(roc) = Roc::new(set, model)? else { return check_not_asked(options).map(|()| None) };
    if let Some(path) = &options.roc {
        let mut plot = Plot::new("ROC", Axis::log("false positives, %"), Axis::linear("recall, %"));
        plot = with_curve(plot, model, &roc);
        if let Some(other) = &options.beside {
            let is_alike = other.classes() == model.classes() && feature_names(other) == feature_names(model);
            let roc = if is_alike { Roc::new(set, other)? } else { None };
            require(
                roc.is_some(),
                "the model of --beside must have the same classes, and the same features in order",
            )?;
            plot = roc.iter().fold(plot, |plot, roc| with_curve(plot, other, roc));
        }
        write_atomically(path, plot.to_svg().as_bytes())?;
    }
    let rates = &options.false_positive_rates;
    require(
        rates.iter().all(|rate| (0.0..1.0).contains(rate)),
        "a false-positive rate is from 0 to under 1",
    )?;
    Ok(Some(roc.summary(if rates.is_empty() { &USUAL_RATES } else { rates })))
}

pub(crate) fn check_not_asked(options: &EvaluateOptions) -> Result<(), Error> {
    require(
        options.roc.is_none() && options.beside.is_none() && options.false_positive_rates.is_empty(),
        "a ROC curve needs a model that scores two classes, and a set that has both",
    )
}

fn feature_names(model: &Model) -> &[String] {
    if let Input::Features(tests) = model.input() { tests.names() } else { &[] }
}

fn with_curve(plot: Plot, model: &Model, roc: &Roc) -> Plot {
    let mut points = roc.points().to_vec();
    points.dedup_by(|next, last| {
        let is_near = next.recall - last.recall < FINEST_STEP[0]
            && (next.false_positive_rate / last.false_positive_rate).ln() < FINEST_STEP[1];
        is_near && next.false_positive_rate < 1.0
    });
    let name = format!("{}, AUC {:.4}", if model.is_quantized() { "quantized" } else { "float" }, roc.auc());
    plot.line(
        &name,
        points.iter().map(|own: &RocPoint| (100.0 * own.false_positive_rate, 100.0 * own.recall)),
    )
}
