//! Generating, verifying and synthesizing.

use std::path::PathBuf;
use std::time::Duration;

use glyphwalk_library::{Core, CoreFiles, GenerateOptions, Samples, SynthesisOptions, VerifyOptions};
use pyo3::prelude::*;

use crate::arrays::Rows;
use crate::errors::{Warned, json_of, run, run_showing};
use crate::keywords::{Keywords, fill};
use crate::model::PyModel;

/// Gives the names of the files.
#[pyfunction]
pub fn generate(
    python: Python<'_>,
    model: &PyModel,
    folder: PathBuf,
    keywords: Keywords,
) -> Warned<Vec<String>> {
    let mut options = GenerateOptions::default();
    options.for_core = files(&keywords, "for_core")?;
    options.hardware = keywords.hardware()?;
    fill!(keywords.take => options; c, vhdl, samples);
    keywords.finish()?;
    run(python, |progress| {
        let bundle = glyphwalk_library::generate(&model.model, folder, &options, progress)?;
        Ok(bundle.files().map(|(name, _)| name.to_owned()).collect())
    })
}

#[pyfunction]
pub fn verify(python: Python<'_>, model: &PyModel, keywords: Keywords) -> Warned<String> {
    let mut options = VerifyOptions::default();
    options.core = match files(&keywords, "rtl")? {
        Some(files) => Core::Files(files),
        None => Core::Generated(keywords.hardware()?),
    };
    options.samples = samples(&keywords)?;
    fill!(keywords.take => options; seed, netlist, prove, waveform, junit);
    fill!(keywords.parse => options; device);
    options.time_limit = keywords.take("time_limit")?.map_or(options.time_limit, Duration::from_secs);
    keywords.finish()?;
    run(python, |progress| Ok(json_of(&glyphwalk_library::verify(&model.model, &options, progress)?)))
}

#[pyfunction]
pub fn synthesize(
    python: Python<'_>,
    model: &PyModel,
    keywords: Keywords,
    show: Py<PyAny>,
) -> Warned<String> {
    let mut options = SynthesisOptions::default();
    (options.hardware, options.samples) = (keywords.hardware()?, samples(&keywords)?);
    fill!(keywords.take => options; seed, route, folder);
    fill!(keywords.parse_some => options; device);
    keywords.finish()?;
    run_showing(python, Some(show), |progress| {
        Ok(json_of(&glyphwalk_library::synthesize(&model.model, &options, progress)?))
    })
}

/// The core in the folder that `key` gives.
fn files(keywords: &Keywords, key: &str) -> PyResult<Option<CoreFiles>> {
    keywords.take(key)?.map(|folder| Ok(CoreFiles { folder, name: keywords.parse("name")? })).transpose()
}

fn samples(keywords: &Keywords) -> PyResult<Samples> {
    Ok(if let Some(rows) = keywords.take::<Rows>("rows")? {
        Samples::Rows(rows.to_doubles()?)
    } else if let Some(paths) = keywords.take("files")? {
        Samples::Files(paths)
    } else if let Some(font) = keywords.take("font")? {
        Samples::Font(font, keywords.take("count")?)
    } else {
        Samples::MadeUp(keywords.take("count")?)
    })
}
