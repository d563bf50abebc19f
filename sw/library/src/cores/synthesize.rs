use std::path::PathBuf;

use glyphwalk_gen::Painter;
use glyphwalk_sim::Synthesis;

use super::samples::Gathered;
use crate::error::invalid;
use crate::{Board, DEFAULT_SEED, Device, Error, Hardware, Model, Progress, Samples, SynthesisReport};

/// What [`synthesize`] builds, and for which FPGA.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SynthesisOptions {
    /// The shape of the core. With a board, a bitstream is packed too.
    pub hardware: Hardware,
    /// By default the board's.
    pub device: Option<Device>,
    /// Whether to place and route, if the device allows. Without, the figures are Yosys's and there is no clock.
    pub route: bool,
    /// What the speed is simulated on.
    pub samples: Samples,
    /// Of the placer and the samples.
    pub seed: u64,
    /// Where to keep the core, the tools' logs and the bitstream. With a board, the default is `NAME-BOARD`.
    pub folder: Option<PathBuf>,
}

impl Default for SynthesisOptions {
    fn default() -> Self {
        let (hardware, samples) = Default::default();
        Self { hardware, device: None, route: true, samples, seed: DEFAULT_SEED, folder: None }
    }
}

/// Synthesizes, places and routes a core with Yosys and nextpnr, and simulates its speed. It can take minutes.
///
/// `progress` hears every second which tool is running and for how long, and can cancel it. A route that makes no
/// headway is given up, as [`Error::DoesNotFit`].
pub fn synthesize(
    model: &Model,
    options: &SynthesisOptions,
    progress: &dyn Progress,
) -> Result<SynthesisReport, Error> {
    let &SynthesisOptions { ref hardware, device, seed, .. } = options;
    let device = device
        .or(hardware.board.map(Board::device))
        .ok_or_else(|| invalid("name a --device or a --board"))?;
    let mut synthesis = Synthesis::new(model, hardware, device);
    // nextpnr's seed is a C int.
    (synthesis.seed, synthesis.route) = ((seed % (1 << 31)) as u32, options.route);
    let of_board = hardware.board.map(|board| format!("{}-{board}", hardware.name).into());
    synthesis.folder = options.folder.clone().or(of_board);
    synthesis.progress = progress;
    synthesis.check()?;
    let work = if synthesis.routes() { "placing and routing" } else { "synthesizing" };
    let announce = || {
        progress.note(&format!("{work} for the {device}; this can take a minute or more"));
        progress.status("simulating the core");
    };
    if let Some(largest) = hardware.video {
        let (pictures, input) = match options.samples.given_pictures()? {
            Some(given) => given,
            None => {
                (vec![Painter::new(model, seed)?.noise(largest)], format!("a picture of noise, {largest}"))
            }
        };
        announce();
        return Ok(SynthesisReport::measure_video(&synthesis, &pictures, input)?);
    }
    let (samples, input) = match options.samples.gather(model, seed, progress)? {
        Gathered::Given(samples, source) => (samples, source),
        Gathered::Count(count) => {
            let (samples, kind) = glyphwalk_gen::Samples::synthetic(model, seed, count);
            (samples, kind.into())
        }
    };
    announce();
    Ok(SynthesisReport::measure(&synthesis, &samples, input)?)
}
