use std::path::{Path, PathBuf};
use std::time::Duration;

use glyphwalk_files::write_atomically;
use glyphwalk_sim::{Effort, Verification};

use super::samples::Gathered;
use crate::{
    Bundle, CoreFiles, DEFAULT_SEED, Device, Error, Hardware, Model, Progress, Samples, Silent, VerifyReport,
};

/// The core that is verified.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "there is one for a whole run")]
pub enum Core {
    /// One that is generated for the purpose.
    Generated(Hardware),
    /// Files, as they stand.
    Files(CoreFiles),
}

/// What [`verify`] compares, and how.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// By default, one of the default [`Hardware`].
    pub core: Core,
    /// Made-up ones follow others, which reach every leaf and both sides of every threshold.
    pub samples: Samples,
    /// Of the samples and the stalls.
    pub seed: u64,
    /// Simulates the cells that Yosys makes of the core.
    pub netlist: bool,
    /// The iCE40 or ECP5 that those cells are for. By default the UP5K.
    pub device: Device,
    /// Also proves, with Yosys, that the core equals the model. The report says what the proof covers.
    pub prove: bool,
    /// How long the proof's solver may take. By default half an hour.
    pub time_limit: Duration,
    /// Where to write a VCD of the cycles that lead up to the first failure.
    pub waveform: Option<PathBuf>,
    /// Where to write the outcome as JUnit XML.
    pub junit: Option<PathBuf>,
}

impl Default for VerifyOptions {
    fn default() -> Self {
        Self {
            core: Core::Generated(Hardware::default()),
            samples: Samples::default(),
            seed: DEFAULT_SEED,
            netlist: false,
            device: Device::Up5k,
            prove: false,
            time_limit: Effort::default().time_limit,
            waveform: None,
            junit: None,
        }
    }
}

/// Simulates a core in Verilator, and compares every result with software.
/// A core that differs is no error: ask the report whether it [`passed`](VerifyReport::passed).
pub fn verify(
    model: &Model,
    options: &VerifyOptions,
    progress: &dyn Progress,
) -> Result<VerifyReport, Error> {
    let bundle = match &options.core {
        Core::Generated(hardware) => Bundle::core_only(model, hardware)?,
        Core::Files(files) => files.read()?,
    };
    let mut verification = Verification::new(model, &bundle);
    (verification.seed, verification.prove) = (options.seed, options.prove);
    (verification.netlist, verification.device) = (options.netlist, options.device);
    (verification.time_limit, verification.waveform) = (options.time_limit, options.waveform.clone());
    let (samples, seed) = (&options.samples, options.seed);
    let report = match bundle.video() {
        Some(video) => verification.run_pictures(&match samples.given_pictures()? {
            Some((pictures, _)) => pictures,
            None => samples.made_up_pictures(model, video, seed)?,
        })?,
        None => verification.run_samples(&match samples.gather(model, seed, progress)? {
            Gathered::Given(samples, _) => samples,
            Gathered::Count(extra) => glyphwalk_gen::Samples::covering(model, seed, extra),
        })?,
    };
    if let Some(path) = &options.junit {
        write_atomically(path, report.to_junit(bundle.name()).as_bytes())?;
    }
    Ok(report)
}

/// For a test of your own: [`verify`] with its defaults, of the core in `folder`.
///
/// # Panics
/// If the core differs from the model, or cannot be simulated. The message says how.
#[track_caller]
pub fn assert_verified(model: &Model, folder: impl AsRef<Path>) {
    let folder = folder.as_ref();
    let core = Core::Files(CoreFiles { folder: folder.into(), name: None });
    let fault = match verify(model, &VerifyOptions { core, ..Default::default() }, &Silent) {
        Ok(report) => report.checks.into_iter().find_map(|check| {
            check.failure.map(|failure| format!("{}, {}\n{}", check.name, failure.summary, failure.details))
        }),
        Err(error) => Some(error.to_string()),
    };
    if let Some(fault) = fault {
        panic!("the core in {} is not verified: {fault}", folder.display());
    }
}
