use std::borrow::Cow;
use std::path::PathBuf;

use anyhow::{Context, Result};
use glyphwalk_gen::{Board, Device, Samples, Synthesis};
use glyphwalk_sim::Estimate;

use super::Outcome;
use crate::args::{GlyphArgs, HardwareArgs, ModelArg, devices};
use crate::console;

/// Place and route a core with Yosys and nextpnr, and report its size and speed
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk synth -m mono.gwm --device up5k --table ram --font mono.ttf
  glyphwalk synth -m mono.gwm --device ecp5-25f --lanes 4 --bus-width 128 --json page.png
  glyphwalk synth -m mono.gwm --board icebreaker --table ram -o build")]
pub struct Args {
    #[command(flatten)]
    glyphs: GlyphArgs,
    #[command(flatten)]
    model: ModelArg,
    /// The FPGA [default: the board's]
    #[arg(long, value_parser = devices(), required_unless_present = "board")]
    device: Option<Device>,
    /// Keep the core, the tools' logs and a board's bitstream here [default with --board: NAME-BOARD]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    hardware: HardwareArgs,
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let (model, hardware) = (self.model.load()?, self.hardware.hardware());
        let device =
            self.device.or(hardware.board.map(Board::device)).context("name a --device or a --board")?;
        let mut synthesis = Synthesis::new(&model, &hardware, device);
        synthesis.seed = (self.glyphs.seed % (1 << 31)) as u32;
        synthesis.folder =
            self.output.or(hardware.board.map(|board| format!("{}-{board}", hardware.name).into()));
        synthesis.check()?;
        let samples = match self.glyphs.frames(&model)? {
            Some((frames, source)) => (Samples::from_frames(&model, Cow::Owned(frames))?, source),
            None => {
                let (samples, kind) =
                    Samples::synthetic(&model, self.glyphs.seed, self.glyphs.count(&model)?);
                (samples, kind.into())
            }
        };
        console::note(format_args!("placing and routing for the {device}; this takes a minute or more"));
        let report = Estimate::measure(&synthesis, Some(samples))?;
        if self.json { console::print_json(&report) } else { console::print(describe(&report)) }?;
        if report.misses_the_clock() {
            console::error("the design misses the board's clock");
            return Ok(Outcome::CheckFailed);
        }
        Ok(Outcome::Done)
    }
}

fn describe(
    Estimate { routed, speed, input, latency_ns, glyphs_per_second, board_clock_mhz, .. }: &Estimate,
) -> String {
    let rows = [
        ("device", Some(routed.device.to_owned())),
        ("LUTs", Some(routed.luts.to_string())),
        ("flip-flops", Some(routed.flip_flops.to_string())),
        ("logic cells", routed.logic_cells.map(|cells| cells.to_string())),
        ("block RAMs", Some(routed.block_rams.to_string())),
        ("SPRAMs", (routed.sprams > 0).then(|| routed.sprams.to_string())),
        ("clock", Some(format!("{:.1} MHz, post-route", routed.fmax_mhz))),
        (
            "input",
            Some(format!(
                "{input}: {} glyphs, of which {} went on to the shifts",
                speed.glyphs, speed.deferred
            )),
        ),
        ("cycles", Some(format!("{:.1} a glyph, simulated in {}", speed.cycles_per_glyph, speed.simulator))),
        ("latency", Some(format!("{} cycles, {latency_ns} ns", speed.latency_cycles))),
        ("glyphs/s", Some(format!("{:.3} M", glyphs_per_second / 1e6))),
        ("board clock", board_clock_mhz.map(|clock| format!("{clock} MHz"))),
        ("serial line", speed.link_glyphs_per_second.map(|rate| format!("at most {rate} glyphs/s"))),
        ("bitstream", routed.bitstream.as_ref().map(|path| path.display().to_string())),
    ];
    rows.into_iter().filter_map(|(name, value)| Some(format!("{name:<12} {}\n", value?))).collect()
}
