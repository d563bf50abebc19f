use std::path::{Path, PathBuf};

use glyphwalk_files::plot::{Axis, Plot};
use glyphwalk_files::write_atomically;
use glyphwalk_read::Transcribed;
use serde_json::{Value, json};

use crate::error::require;
use crate::evaluate_detector::{check_not_asked, detection};
use crate::forest::Link;
use crate::{
    Confusion, EngineOptions, Error, Evaluation, Input, Model, PageScore, Progress, ReadOptions, Reader,
    Regression, RegressionErrors, Set, SetOptions, WorkingPoint, inputs, open_set,
};

/// How [`evaluate`] runs a model, and what it draws.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EvaluateOptions {
    /// What walks the trees.
    pub engine: EngineOptions,
    /// How to open a set.
    pub set: SetOptions,
    /// How to read pages.
    pub reading: ReadOptions,
    /// Where to write a plot of the error rate against the reject rate, as SVG.
    pub plot: Option<PathBuf>,
    /// Where to write a PNG of the glyphs of a set whose best guess is wrong.
    pub wrong: Option<PathBuf>,
    /// The rates at which a detector's recall is given. By default 0.1%, 1% and 10%.
    pub false_positive_rates: Vec<f64>,
    /// Where to write a detector's ROC curve, as SVG.
    pub roc: Option<PathBuf>,
    /// A second model for that plot, such as the float one of a quantized model.
    pub beside: Option<Model>,
}

/// How a model did.
#[derive(Clone, Debug)]
pub enum Evaluated {
    /// On transcribed pages.
    Pages(PageScore),
    /// A classifier, on a set.
    Labels(Evaluation),
    /// A regressor, on a set.
    #[non_exhaustive]
    Values {
        /// The set's length.
        samples: usize,
        /// The samples with a wrong label, if the model gives several labels.
        errors: Option<usize>,
        /// The names of the outputs.
        outputs: Vec<String>,
        /// How far the values are from their targets.
        regression: Regression,
    },
}

/// Whether [`evaluate`] takes a path for transcribed pages, and not for a set.
pub fn holds_pages(path: &Path, model: &Model) -> bool {
    let only_lacks_transcripts =
        matches!(model.input(), Input::Print(_)) && path.is_dir() && !glyphwalk_data::is_set(path);
    only_lacks_transcripts || Transcribed::find(path).is_ok_and(|found| !found.transcribed.is_empty())
}

/// Counts a model's errors on a labelled set, or on a folder of pages with `NAME.gt.txt` beside each.
pub fn evaluate(
    model: &Model,
    path: impl AsRef<Path>,
    options: &EvaluateOptions,
    progress: &dyn Progress,
) -> Result<Evaluated, Error> {
    let path = path.as_ref();
    if !holds_pages(path, model) {
        return evaluate_set(model, &open_set(path, &options.set, Some(model), progress)?, options, progress);
    }
    require(
        options.wrong.is_none(),
        format_args!("{} holds pages, and --wrong is for a set", path.display()),
    )?;
    check_not_asked(options)?;
    let (mut engine, reader) = (options.engine.open(model)?, Reader::new(model, &options.reading)?);
    let mut score = PageScore::default();
    for scan in inputs::transcribed(&[path.to_owned()], progress)? {
        score.add_scan(&scan, &reader, engine.as_mut())?;
    }
    plot(options, &score.error_against_reject())?;
    Ok(Evaluated::Pages(score))
}

/// As [`evaluate`], on a set that is open.
pub fn evaluate_set(
    model: &Model,
    set: &Set,
    options: &EvaluateOptions,
    progress: &dyn Progress,
) -> Result<Evaluated, Error> {
    set.labels()?;
    let mut engine = options.engine.open(model)?;
    if model.is_regressor() {
        require(options.plot.is_none(), "a regressor rejects nothing, so --plot does not apply")?;
        require(options.wrong.is_none(), "a regressor gives no labels, so --wrong does not apply")?;
        check_not_asked(options)?;
        let regression = Regression::new(set, model, &set.values(model, engine.as_mut())?)?;
        let errors = model.sum().filter(|sum| sum.link == Link::MultiLabel).map(|_| regression.unequal);
        return Ok(Evaluated::Values {
            samples: set.len(),
            errors,
            outputs: model.classes().into(),
            regression,
        });
    }
    let mut evaluation = Evaluation::new(set, model, &set.classify(model, engine.as_mut())?)?;
    evaluation.detection = detection(model, set, options)?;
    if let unknown @ [first, ..] = &evaluation.classes[model.classes().len()..] {
        let lack = format!("the model lacks {} of its classes, such as {first:?}", unknown.len());
        progress.warn(&set.fault(lack).to_string());
    }
    if let Some(file) = &options.wrong {
        write_atomically(file, &evaluation.picture(set, model)?)?;
        let all = evaluation.mistakes.len();
        let shown = all.min(Evaluation::MOST_PICTURED);
        progress.note(&format!("wrote {}: {shown} of {all} wrong glyphs", file.display()));
    }
    plot(options, &evaluation.error_against_reject)?;
    Ok(Evaluated::Labels(evaluation))
}

fn plot(options: &EvaluateOptions, error_against_reject: &[(f64, f64)]) -> Result<(), Error> {
    let Some(path) = &options.plot else { return Ok(()) };
    let points = error_against_reject.iter().map(|(rejects, errors)| (100.0 * rejects, 100.0 * errors));
    let plot = Plot::new("Errors against rejects", Axis::linear("rejects, %"), Axis::linear("errors, %"));
    Ok(write_atomically(path, plot.line("least confident rejected first", points).to_svg().as_bytes())?)
}

impl Evaluated {
    /// The commonest confusions on pages that a report lists.
    pub const CONFUSIONS: usize = 12;

    /// What `eval --json` prints.
    pub fn to_json(&self) -> Value {
        match self {
            Self::Pages(score) => pages_as_json(score),
            Self::Labels(evaluation) => labels_as_json(evaluation),
            Self::Values { samples, errors, outputs, regression } => {
                let mut all = values_as_json(&regression.all);
                all["samples"] = (*samples).into();
                all["outputs"] = outputs.iter().zip(regression.outputs.iter().map(values_as_json)).collect();
                errors.iter().for_each(|&errors| all["errors"] = errors.into());
                all
            }
        }
    }
}

fn pages_as_json(score: &PageScore) -> Value {
    let rate = |count: usize, of: usize| count as f64 / of.max(1) as f64;
    let confusion =
        |Confusion { truth, read, count }| json!({ "truth": truth, "read": read, "count": count });
    json!({
        "samples": score.characters,
        "errors": score.errors,
        "rejects": score.rejects,
        "best_guess_errors": score.errors + score.wrong_rejects,
        "error_rate": rate(score.errors, score.characters),
        "reject_rate": rate(score.rejects, score.characters),
        "first_stage_rate": rate(score.first_stage, score.glyphs),
        "confusions": Value::from_iter(score.confusions().into_iter().take(Evaluated::CONFUSIONS).map(confusion)),
        "error_against_reject": score.error_against_reject(),
    })
}

fn labels_as_json(evaluation: &Evaluation) -> Value {
    let (mut confusion, mut rejected) = (json!({}), json!({}));
    for (&(label, answer), &count) in &evaluation.confusion {
        let label = &evaluation.classes[label];
        match answer {
            Some(answer) => confusion[label][&evaluation.classes[answer]] = count.into(),
            None => rejected[label] = count.into(),
        }
    }
    let mut all = json!({
        "samples": evaluation.samples,
        "errors": evaluation.errors,
        "rejects": evaluation.rejects,
        "best_guess_errors": evaluation.mistakes.len(),
        "error_against_reject": evaluation.error_against_reject,
        "confusion": confusion,
        "rejects_by_label": rejected,
    });
    if let Some(detection) = &evaluation.detection {
        let point = |own: &WorkingPoint| json!({ "false_positive_rate": own.false_positive_rate, "recall": own.recall, "threshold": own.threshold });
        (all["auc"], all["recall_at"]) =
            (detection.auc.into(), detection.working_points.iter().map(point).collect());
    }
    all
}

fn values_as_json(errors: &RegressionErrors) -> Value {
    json!({ "rmse": errors.rmse, "mae": errors.mae, "max_error": errors.max_error, "r2": errors.r2 })
}
