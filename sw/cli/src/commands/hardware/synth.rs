use std::path::PathBuf;

use anyhow::Result;
use glyphwalk_library::{Device, SynthesisOptions, SynthesisReport, synthesize};

use super::Outcome;
use crate::args::{GlyphArgs, HardwareArgs, ModelArg, devices};
use crate::console::{self, Console};

/// Synthesize, place and route a core with Yosys and nextpnr, and report its size and speed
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
    /// The FPGA; xc7 and gw2a are not routed, and get no clock [default: the board's]
    #[arg(long, value_parser = devices(), required_unless_present = "board")]
    device: Option<Device>,
    /// Stop after Yosys, which is quicker and gives no clock
    #[arg(long, conflicts_with = "board")]
    no_route: bool,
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
        let (model, mut options) = (self.model.load()?, SynthesisOptions::default());
        (options.hardware, options.device) = (self.hardware.hardware(), self.device);
        (options.route, options.folder) = (!self.no_route, self.output);
        (options.seed, options.samples) = (self.glyphs.seed, self.glyphs.samples());
        let report = synthesize(&model, &options, &Console::new())?;
        if self.json {
            console::print_json(&report)
        } else {
            console::print(describe(&report, model.is_quantized()))
        }?;
        if report.misses_the_clock() {
            console::error("the design misses the board's clock");
            return Ok(Outcome::CheckFailed);
        }
        Ok(Outcome::Done)
    }
}

fn describe(report: &SynthesisReport, takes_rows: bool) -> String {
    let SynthesisReport { routed, speed, input, latency_ns, glyphs_per_second, board_clock_mhz, .. } = report;
    let takes_video = report.pixels_per_second.is_some();
    let (noun, rate) = match (takes_rows, takes_video) {
        (true, _) => ("row", "rows/s"),
        (_, true) => ("cell", "cells/s"),
        _ => ("glyph", "glyphs/s"),
    };
    let span = if takes_video { ", from a row of cells to the end of its text" } else { "" };
    let if_routed = |text: String| routed.post_route.then_some(text);
    let clock = if_routed(format!("{:.1} MHz, post-route", routed.fmax_mhz));
    let shifts =
        (!takes_rows && !takes_video).then(|| format!(", of which {} went on to the shifts", speed.deferred));
    let time = if_routed(format!(", {latency_ns} ns"));
    let rows = [
        ("device", Some(routed.device.to_owned())),
        ("LUTs", Some(routed.luts.to_string())),
        ("core LUTs", routed.core_luts.map(|luts| format!("{luts}, as LUT4 + 2 x CCU2C of the core alone"))),
        ("flip-flops", Some(routed.flip_flops.to_string())),
        ("logic cells", routed.logic_cells.map(|cells| cells.to_string())),
        ("block RAMs", Some(routed.block_rams.to_string())),
        ("SPRAMs", (routed.sprams > 0).then(|| routed.sprams.to_string())),
        (
            "clock",
            clock.or(Some("unknown: these figures are from Yosys alone, with no place and route".into())),
        ),
        ("input", Some(format!("{input}: {} {noun}s{}", speed.glyphs, shifts.unwrap_or_default()))),
        ("cycles", Some(format!("{:.1} a {noun}, simulated in {}", speed.cycles_per_glyph, speed.simulator))),
        ("latency", Some(format!("{} cycles{}{span}", speed.latency_cycles, time.unwrap_or_default()))),
        (rate, if_routed(format!("{:.3} M", glyphs_per_second / 1e6))),
        ("pixels/s", report.pixels_per_second.and_then(|rate| if_routed(format!("{:.1} M", rate / 1e6)))),
        ("board clock", board_clock_mhz.map(|clock| format!("{clock} MHz"))),
        ("serial line", speed.link_glyphs_per_second.map(|rate| format!("at most {rate} glyphs/s"))),
        ("bitstream", routed.bitstream.as_ref().map(|path| path.display().to_string())),
    ];
    rows.into_iter().filter_map(|(name, value)| Some(format!("{name:<12} {}\n", value?))).collect()
}
