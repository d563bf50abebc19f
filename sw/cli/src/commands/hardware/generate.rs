use std::path::PathBuf;

use anyhow::Result;
use glyphwalk_gen::Bundle;

use super::Outcome;
use crate::args::{HardwareArgs, ModelArg};
use crate::console;

/// Write a model's core: Verilog, table, datasheet, testbench and FuseSoC file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk gen -m digits.gwm -o rtl
  glyphwalk gen -m digits.gwm -o rtl --name digits --lanes 4 --bus-width 128
  glyphwalk gen -m digits.gwm -o rtl --table ram --board icebreaker")]
pub struct Args {
    #[command(flatten)]
    model: ModelArg,
    /// The folder to write into
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    hardware: HardwareArgs,
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let (model, hardware) = (self.model.load()?, self.hardware.hardware());

        let bundle = Bundle::new(&model, &hardware)?;
        bundle.write(&self.output)?;
        let names: Vec<&str> = bundle.files().map(|(name, _)| name).collect();
        console::note(format_args!("wrote into {}: {}", self.output.display(), names.join(" ")));
        if let Some(board) = hardware.board {
            match board.device().check_fit(&model, &hardware) {
                Ok(()) => console::note("`glyphwalk synth` with the same options packs the bitstream"),
                Err(misfit) => console::warn(misfit),
            }
        }
        Ok(Outcome::Done)
    }
}
