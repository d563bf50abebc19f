use std::path::PathBuf;

use anyhow::{Context, Result};
use glyphwalk_data::Set;
use glyphwalk_gen::{Backend, Bundle, list_frames, list_rows};
use glyphwalk_model::{Input, Model};

use super::Outcome;
use crate::args::{HardwareArgs, ModelArg};
use crate::console;

/// Write a model's core: Verilog, table, datasheet, testbench and FuseSoC file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk gen -m digits.gwm -o rtl
  glyphwalk gen -m digits.gwm -o rtl --name digits --lanes 4 --bus-width 128
  glyphwalk gen -m digits.gwm -o rtl --table ram --board icebreaker
  glyphwalk gen -m digits.gwm -o rtl --bus wishbone --dma --c")]
pub struct Args {
    #[command(flatten)]
    model: ModelArg,
    /// The folder to write into
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Also write the model as C, and a driver if --bus gives the core registers
    #[arg(long)]
    c: bool,
    /// Also write these samples and their verdicts, as test vectors for firmware
    #[arg(long, value_name = "PAGE|SET", num_args = 1.., requires = "c")]
    samples: Vec<PathBuf>,
    /// Pack the model for the core in this folder, whose table is in RAM, so that it needs no new synthesis
    #[arg(long, value_name = "DIR", conflicts_with_all = ["backend", "lanes", "bus_width", "table", "vote", "capacity", "scores"])]
    for_core: Option<PathBuf>,
    #[command(flatten)]
    hardware: HardwareArgs,
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let (model, mut hardware) = (self.model.load()?, self.hardware.hardware());
        hardware.model_name = Some(self.model.name());

        if let Some(folder) = &self.for_core {
            hardware = hardware.for_core(&Bundle::read(folder, self.hardware.name.as_deref())?, &model)?;
        }
        let mut bundle = if self.c { Bundle::with_c } else { Bundle::new }(&model, &hardware)?;
        if !self.samples.is_empty() {
            bundle.add_samples(list_samples(&self.samples, &model)?);
        }
        bundle.write(&self.output)?;
        let names: Vec<&str> = bundle.files().map(|(name, _)| name).collect();
        console::note(format_args!("wrote into {}: {}", self.output.display(), names.join(" ")));
        if let (Backend::Unrolled, beats @ 2..) = (hardware.backend, bundle.interface().beats()) {
            console::note(format_args!(
                "a sample takes {beats} clocks on this bus; with --bus-width row it takes one"
            ));
        }
        if let Some(board) = hardware.board {
            match board.device().check_fit(&model, &hardware) {
                Ok(()) => console::note("`glyphwalk synth` with the same options packs the bitstream"),
                Err(misfit) => console::warn(misfit),
            }
        }
        Ok(Outcome::Done)
    }
}

fn list_samples(paths: &[PathBuf], model: &Model) -> Result<String> {
    let Input::Features(_) = model.input() else {
        let frames = crate::inputs::frames_of(paths, model)?;
        anyhow::ensure!(!frames.is_empty(), "there is no glyph of the model's in {}", paths[0].display());
        return Ok(list_frames(model, &frames)?);
    };
    let list = |path: &PathBuf| {
        let set = Set::open_for(path, model)?;
        set.warnings().iter().for_each(console::warn);
        // This says why a set does not suit the model.
        set.frames(model)?;
        let rows = set.rows().ok_or_else(|| set.fault("it holds pictures, not rows of numbers"))?;
        list_rows(model, &Vec::from_iter(rows.values())).with_context(|| path.display().to_string())
    };
    paths.iter().map(list).collect()
}
