use std::path::PathBuf;

use anyhow::Result;
use glyphwalk_library::{GenerateOptions, generate};

use super::Outcome;
use crate::args::{HardwareArgs, ModelArg};
use crate::console::Console;

/// Write a model's core: Verilog, table, datasheet, testbench and FuseSoC file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk gen -m digits.gwm -o rtl
  glyphwalk gen -m digits.gwm -o rtl --name digits --lanes 4 --bus-width 128
  glyphwalk gen -m digits.gwm -o rtl --table ram --board icebreaker
  glyphwalk gen -m digits.gwm -o rtl --bus wishbone --dma --c
  glyphwalk gen -m console.gwm -o rtl --video 1920x1080 --cell 8x16 --pixels-per-beat 2")]
pub struct Args {
    #[command(flatten)]
    model: ModelArg,
    /// The folder to write into
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Also write the model as C, and a driver if --bus gives the core registers
    #[arg(long)]
    c: bool,
    /// Also write a VHDL package that declares the core as a component
    #[arg(long)]
    vhdl: bool,
    /// Also write these samples and their verdicts, as test vectors for firmware
    #[arg(long, value_name = "PAGE|SET", num_args = 1.., requires = "c")]
    samples: Vec<PathBuf>,
    /// Pack the model for the core in this folder, whose table is in RAM, so that it needs no new synthesis
    #[arg(long, value_name = "DIR", conflicts_with_all = ["backend", "lanes", "bus_width", "table", "vote", "capacity", "scores", "user_bits", "core_video"])]
    for_core: Option<PathBuf>,
    #[command(flatten)]
    hardware: HardwareArgs,
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let mut options = GenerateOptions::default();
        options.hardware = self.hardware.hardware();
        options.hardware.model_name = Some(self.model.name());
        options.for_core = self.for_core.map(|folder| self.hardware.files(folder));
        copy!(self => options; c, vhdl, samples);
        generate(&self.model.load()?, &self.output, &options, &Console::new())?;
        Ok(Outcome::Done)
    }
}
