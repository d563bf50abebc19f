//! Generating, verifying and synthesizing. Hardware options come as the command line's flags.

use std::path::Path;

use glyphwalk_gen::{Bundle, Hardware, Samples};
use glyphwalk_model::Model;
use glyphwalk_sim::{Estimate, Synthesis, Verification};
use pyo3::prelude::*;

use crate::errors::{invalid, of_generator, of_simulator};

/// The random samples that follow the covering ones. They take a fraction of the time of Verilator's build.
const RANDOM_SAMPLES: usize = 1000;

fn parse(flags: &[String]) -> PyResult<Hardware> {
    glyphwalk_cli::parse_hardware(flags).map_err(invalid)
}

pub fn json_of(report: &impl serde::Serialize) -> PyResult<String> {
    serde_json::to_string(report).map_err(invalid)
}

pub fn generate(model: &Model, folder: &Path, flags: &[String], c: bool) -> PyResult<Vec<String>> {
    let hardware = parse(flags)?;
    let bundle = if c { Bundle::with_c(model, &hardware) } else { Bundle::new(model, &hardware) };
    let bundle = bundle.map_err(of_generator)?;
    bundle.write(folder).map_err(of_generator)?;
    Ok(bundle.files().map(|(name, _)| name.to_owned()).collect())
}

/// With a `folder`, the files there are simulated as they stand.
pub fn verify(
    model: &Model,
    rows: Option<&[f64]>,
    folder: Option<&Path>,
    flags: &[String],
    prove: bool,
    seed: u64,
) -> PyResult<String> {
    let hardware = parse(flags)?;
    let bundle = match folder {
        Some(folder) => Bundle::read(folder, Some(&hardware.name)),
        None => Bundle::core_only(model, &hardware),
    };
    let bundle = bundle.map_err(of_generator)?;
    let mut verification = Verification::new(model, &bundle);
    (verification.seed, verification.prove) = (seed, prove);
    let report =
        rows.map_or_else(|| verification.run_own(RANDOM_SAMPLES), |rows| verification.run_rows(rows));
    json_of(&report.map_err(of_simulator)?)
}

pub fn synth(
    model: &Model,
    device: &str,
    rows: Option<&[f64]>,
    flags: &[String],
    seed: u32,
) -> PyResult<String> {
    let hardware = parse(flags)?;
    let mut synthesis = Synthesis::new(model, &hardware, device.parse().map_err(of_generator)?);
    synthesis.seed = seed;
    let samples = rows.map(|rows| Samples::from_values(model, rows)).transpose().map_err(of_generator)?;
    let samples = samples.map(|samples| (samples, "the given rows".into()));
    json_of(&Estimate::measure(&synthesis, samples).map_err(of_simulator)?)
}
