mod page;
mod table;

use std::path::PathBuf;

use anyhow::Result;
use glyphwalk_library::{CoreEngine, Hardware, Model, has_verilator};

use super::Outcome;

/// Emit two cores and simulate them beside software: one reads a page, and one labels a table of numbers
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk demo
  glyphwalk demo -o first-try")]
pub struct Args {
    /// The folder for the models, their inputs and the Verilog
    #[arg(short, long, value_name = "DIR", default_value = "glyphwalk-demo")]
    output: PathBuf,
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let agreed = [page::run(&self.output)?, table::run(&self.output.join("table"))?];
        Ok(if agreed == [true; 2] { Outcome::Done } else { Outcome::CheckFailed })
    }
}

fn simulator() -> &'static str {
    if has_verilator() { "Verilator" } else { "rust-hdl's simulator, as Verilator is not installed" }
}

fn simulated(model: &Model, hardware: &Hardware) -> Result<CoreEngine> {
    Ok(if has_verilator() { CoreEngine::verilator } else { CoreEngine::rtl }(model, hardware)?)
}
