use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use glyphwalk_library::{Core, Coverage, Device, VerifyOptions, VerifyReport, verify};

use super::Outcome;
use crate::args::{GlyphArgs, HardwareArgs, ModelArg, devices};
use crate::console::{self, Console};

/// Simulate a core in Verilator, and compare every result with software
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk verify -m digits.gwm
  glyphwalk verify page.png --lanes 4 --bus-width 128 --json
  glyphwalk verify -m small.gwm --prove
  glyphwalk verify -m digits.gwm --rtl rtl --junit report.xml --waveform failure.vcd")]
pub struct Args {
    #[command(flatten)]
    glyphs: GlyphArgs,
    #[command(flatten)]
    model: ModelArg,
    /// Simulate the files in this folder as they stand; --name picks one of several cores
    #[arg(long, value_name = "DIR", conflicts_with_all = HardwareArgs::GENERATING)]
    rtl: Option<PathBuf>,
    /// Simulate the cells that Yosys makes of the core
    #[arg(long)]
    netlist: bool,
    /// The iCE40 or ECP5 that those cells are for [default: up5k]
    #[arg(long, value_parser = devices(), requires = "netlist")]
    device: Option<Device>,
    /// Also prove that the core equals the model for every input; needs Yosys
    #[arg(long)]
    prove: bool,
    /// Give up the proof after this long [default: 1800]
    #[arg(long, value_name = "SECONDS", requires = "prove")]
    time_limit: Option<u64>,
    /// On a failure, write the cycles that led to it as a VCD
    #[arg(long, value_name = "FILE")]
    waveform: Option<PathBuf>,
    /// Write the outcome as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    hardware: HardwareArgs,
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let model = self.model.load()?;
        if self.rtl.is_some() && !self.model.is_given() {
            console::note("comparing with the built-in model; name the core's own with -m");
        }
        let mut options = VerifyOptions::default();
        options.core = match self.rtl {
            Some(folder) => Core::Files(self.hardware.files(folder)),
            None => Core::Generated(self.hardware.hardware()),
        };
        (options.seed, options.samples) = (self.glyphs.seed, self.glyphs.samples());
        options.device = self.device.unwrap_or(options.device);
        options.time_limit = self.time_limit.map_or(options.time_limit, Duration::from_secs);
        copy!(self => options; netlist, prove, waveform, junit);
        let report = verify(&model, &options, &Console::new())?;
        // The simulations mostly fail alike, so one is told. A proof comes last, and its counterexample is told too.
        let mut failed = report.checks.iter().filter_map(|check| Some((check.name, check.failure.as_ref()?)));
        let (first, last) = (failed.next(), failed.next_back());
        for (check, failure) in first
            .into_iter()
            .chain(last.filter(|_| self.prove && report.proved.is_none()))
            .filter(|_| !report.is_undecided())
        {
            console::error(format_args!("{check}, {}\n{}", failure.summary, failure.details));
        }
        if let Some(path) = &report.waveform {
            console::note(format_args!("wrote {}", path.display()));
        }
        if self.json {
            console::print_json(&report)
        } else {
            console::print(describe(&report, model.is_quantized()))
        }?;
        ensure!(!report.is_undecided(), "the proof ran out of time, and decided nothing; raise --time-limit");
        Ok(if report.passed() { Outcome::Done } else { Outcome::CheckFailed })
    }
}

fn describe(report: &VerifyReport, takes_rows: bool) -> String {
    let VerifyReport { glyphs, mismatches, cycles, node_visits, deferred, .. } = *report;
    let Coverage { leaves, reachable, reached, unreachable, unreached, .. } = report.coverage;
    let each = |count: u64| cycles as f64 / count.max(1) as f64;
    let (samples, noun) = match (takes_rows, report.pictures.zip(report.source_stalls)) {
        (true, _) => (format!("rows         {glyphs}"), "row"),
        (_, Some((pictures, stalls))) => (
            format!(
                "pictures     {pictures}, with {glyphs} cells\nstalls       {stalls} of the source, with a ready sink"
            ),
            "cell",
        ),
        _ => (format!("glyphs       {glyphs} ({deferred} went on to the shifts)"), "glyph"),
    };
    let mut text = format!(
        "{samples}\n\
         mismatches   {mismatches}\n\
         node visits  {node_visits}\n\
         cycles       {cycles} ({:.1} a {noun}, {:.3} a node visit)\n\
         coverage     {reached} of {reachable} reachable leaves \
         ({leaves} in all; {unreached} unreached, {unreachable} unreachable)\n",
        each(glyphs as u64),
        each(node_visits),
    );
    if takes_rows {
        let Coverage { threshold_sides, threshold_sides_driven, .. } = report.coverage;
        text += &format!("thresholds   {threshold_sides_driven} of {threshold_sides} sides driven\n");
    }
    for check in &report.checks {
        let verdict = match check.failure {
            None => "passed",
            Some(_) if report.is_undecided() => "UNDECIDED",
            Some(_) => "FAILED",
        };
        text += &format!("{verdict:13}{}\n", check.name);
    }
    if let Some(proof) = report.proof.as_ref().filter(|_| report.proved.is_some()) {
        text.extend(proof.proved.iter().map(|part| format!("proved       {part}\n")));
        text.extend(proof.left_to_simulation.iter().map(|part| format!("not proved   {part}\n")));
    }
    text + &report.proved.as_ref().map_or(String::new(), |scope| format!("proved       {scope}\n"))
}
