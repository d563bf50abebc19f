mod classify;
mod demo;
mod eval;
mod export;
mod hardware;
mod import;
mod inspect;
mod manual;
mod quantize;
mod read;
mod study;
mod train;

use anyhow::Result;
use clap::{Parser, Subcommand};

pub enum Outcome {
    Done,
    CheckFailed,
    /// The command has already named the bad files, and has done the rest.
    SomeInputBad,
}

/// Turns decision trees into a small, verified FPGA core, and reads print with it
#[derive(Parser)]
#[command(
    name = "glyphwalk",
    version,
    after_help = "Examples:
  glyphwalk demo
  glyphwalk read letter.png
  glyphwalk train --font OCRB.otf --charset 0123456789 -o ocrb.gwm
  glyphwalk gen -m ocrb.gwm -o rtl && glyphwalk verify -m ocrb.gwm --rtl rtl

Exit status: 0 done, 1 a check failed, 2 bad input or usage."
)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

/// Each command's help stands on its arguments.
#[derive(Subcommand)]
enum Command {
    Demo(demo::Args),
    Train(Box<train::Args>),
    Import(import::Args),
    Quantize(quantize::Args),
    Export(export::Args),
    Inspect(inspect::Args),
    #[command(flatten)]
    Read(read::Command),
    Classify(classify::Args),
    Eval(eval::Args),
    #[command(flatten)]
    Hardware(hardware::Command),
    Study(study::Args),
    #[command(flatten)]
    Manual(manual::Command),
}

impl Cli {
    pub fn run(self) -> Result<Outcome> {
        match self.command {
            Command::Demo(args) => args.run(),
            Command::Inspect(args) => args.run(),
            Command::Manual(command) => command.run(),
            Command::Train(args) => args.run(),
            Command::Import(args) => args.run(),
            Command::Quantize(args) => args.run(),
            Command::Export(args) => args.run(),
            Command::Read(command) => command.run(),
            Command::Classify(args) => args.run(),
            Command::Eval(args) => args.run(),
            Command::Hardware(command) => command.run(),
            Command::Study(args) => args.run(),
        }
    }
}
