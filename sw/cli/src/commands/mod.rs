mod classify;
mod eval;
mod hardware;
mod import;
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

/// Turns decision trees into a small, verified FPGA core, and reads fixed-pitch print with it
#[derive(Parser)]
#[command(name = "glyphwalk", version)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

/// Each command's help stands on its arguments.
#[derive(Subcommand)]
enum Command {
    Train(Box<train::Args>),
    #[command(flatten)]
    Import(import::Command),
    #[command(flatten)]
    Read(read::Command),
    Classify(classify::Args),
    Eval(eval::Args),
    #[command(flatten)]
    Hardware(hardware::Command),
    Study(study::Args),
}

impl Cli {
    pub fn run(self) -> Result<Outcome> {
        match self.command {
            Command::Train(args) => args.run(),
            Command::Import(command) => command.run(),
            Command::Read(command) => command.run(),
            Command::Classify(args) => args.run(),
            Command::Eval(args) => args.run(),
            Command::Hardware(command) => command.run(),
            Command::Study(args) => args.run(),
        }
    }
}
