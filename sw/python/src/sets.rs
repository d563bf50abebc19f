//! What takes a set or transcribed pages: training, classifying and evaluating.

use std::path::PathBuf;

use glyphwalk_library::process::write_atomically;
use glyphwalk_library::{
    Error, EvaluateOptions, Font, Model, Progress, Scale, Set, SetOptions, TrainOptions, TrainingData,
    open_set, size_curve,
};
use pyo3::prelude::*;

use crate::arrays::Rows;
use crate::errors::{Warned, invalid, json_of, require_file, run};
use crate::keywords::{Keywords, fill};
use crate::model::PyModel;

/// As `_sets.py` gives them.
#[derive(FromPyObject)]
pub enum Samples {
    File(PathBuf),
    /// With their columns' number and names, and their labels.
    Rows(Rows, usize, Vec<String>, Option<Vec<String>>),
}

enum Source {
    File(PathBuf, SetOptions),
    Rows(Set),
}

impl Source {
    fn new(samples: Samples, keywords: &Keywords) -> PyResult<Self> {
        match samples {
            Samples::File(path) => require_file(&path).and(Ok(Self::File(path, keywords.set()?))),
            Samples::Rows(rows, columns, names, labels) => {
                Set::from_rows(rows.to_doubles()?, columns, names, labels).map(Self::Rows).map_err(invalid)
            }
        }
    }

    fn open(self, model: Option<&Model>, progress: &dyn Progress) -> Result<Set, Error> {
        match self {
            Self::File(path, options) => open_set(path, &options, model, progress),
            Self::Rows(set) => Ok(set),
        }
    }
}

#[pyfunction]
pub fn train(
    python: Python<'_>,
    fonts: Vec<PathBuf>,
    folders: Vec<PathBuf>,
    samples: Option<Samples>,
    keywords: Keywords,
) -> Warned<PyModel> {
    fonts.iter().chain(&folders).try_for_each(|path| require_file(path))?;
    let source = samples.map(|samples| Source::new(samples, &keywords)).transpose()?;
    let (options, plot) = (training_options(&keywords)?, keywords.take::<PathBuf>("plot")?);
    if plot.is_some() && options.max_luts.is_none() {
        return Err(invalid("plot goes with max_luts"));
    }
    keywords.finish()?;
    run(python, |progress| {
        let fonts = &fonts.iter().map(Font::load).collect::<Result<Vec<_>, _>>()?;
        let set = source.map(|source| source.open(None, progress)).transpose()?;
        let data = match &set {
            Some(set) => TrainingData::Set(set),
            None if folders.is_empty() => TrainingData::Fonts(fonts),
            None => TrainingData::Pages { folders: &folders, fonts },
        };
        let model = glyphwalk_library::train(data, &options, progress)?;
        if let Some((path, set)) = plot.zip(set) {
            write_atomically(&path, size_curve(&set, &options, progress)?.plot().as_bytes())?;
        }
        Ok(model.into())
    })
}

fn training_options(keywords: &Keywords) -> PyResult<TrainOptions> {
    let mut options = TrainOptions::default();
    options.cell = keywords.size("cell")?;
    options.hardware = keywords.hardware()?;
    fill!(keywords.parse => options; method);
    fill!(keywords.parse_some => options; fit, quality);
    fill!(keywords.take => options; trees, nodes, charset, seed, glyphs, priors, specks);
    fill!(keywords.take => options; target_error, pruning, as_published, search_poses, reject_ratio);
    fill!(keywords.take => options; sure_below, quorum, reject_margin, accuracy, reject_below, smoothing);
    fill!(keywords.take => options; max_luts, lut_inputs);
    let types: Vec<String> = keywords.take("input_type")?.unwrap_or_default();
    options.input_types = types.iter().map(|own| own.parse().map_err(invalid)).collect::<PyResult<_>>()?;
    let defects: Vec<String> = keywords.take("defect")?.unwrap_or_default();
    options.defects =
        defects.iter().map(|defect| defect.parse().map_err(invalid)).collect::<PyResult<_>>()?;
    fill!(keywords.take => options.recipe; thresholds, centre, deslant, copies);
    options.recipe.plane_size = keywords.size("plane_size")?;
    options.recipe.features = keywords.choice("columns", [("pixels", false), ("features", true)])?;
    options.recipe.scale = keywords.choice("scale", [("picture", Scale::Picture), ("ink", Scale::Ink)])?;
    Ok(options)
}

/// Gives each result as JSON.
#[pyfunction]
pub fn classify(
    python: Python<'_>,
    model: &PyModel,
    samples: Samples,
    keywords: Keywords,
) -> Warned<Vec<String>> {
    let (model, source) = (&model.model, Source::new(samples, &keywords)?);
    let (with_scores, engine) = (keywords.take("scores")?.unwrap_or_default(), keywords.engine()?);
    keywords.finish()?;
    run(python, |progress| {
        let (set, mut engine) = (source.open(Some(model), progress)?, engine.open(model)?);
        let answers = glyphwalk_library::classify(model, &set, engine.as_mut(), with_scores)?;
        answers.map(|answer| Ok(json_of(&answer?.record(model, &set)))).collect()
    })
}

#[pyfunction]
pub fn evaluate(python: Python<'_>, model: &PyModel, samples: Samples, keywords: Keywords) -> Warned<String> {
    let (model, source, mut options) =
        (&model.model, Source::new(samples, &keywords)?, EvaluateOptions::default());
    (options.engine, options.reading) = (keywords.engine()?, keywords.reading()?);
    fill!(keywords.take => options; plot, wrong, roc, false_positive_rates);
    options.beside = keywords.take::<Bound<PyModel>>("beside")?.map(|other| other.get().model.clone());
    keywords.finish()?;
    run(python, |progress| {
        let evaluated = match source {
            Source::File(path, set) => {
                options.set = set;
                glyphwalk_library::evaluate(model, path, &options, progress)
            }
            Source::Rows(set) => glyphwalk_library::evaluate_set(model, &set, &options, progress),
        };
        Ok(evaluated?.to_json().to_string())
    })
}
