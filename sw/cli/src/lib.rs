//! Arguments and printing. The work is done in the other crates.

mod args;
mod commands;
mod console;
mod guard;
mod inputs;
mod outputs;

use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::process::ExitCode;

use clap::{Args, CommandFactory, FromArgMatches};

use commands::{Cli, Outcome};

/// Runs the command line. The status is 0 when done, 1 if a check failed, 2 for bad input or usage.
pub fn run() -> ExitCode {
    run_with(std::env::args_os()).into()
}

/// As [`run`], with these arguments, of which the first is the program's name. A process may call it once.
pub fn run_with(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let mut command = command();
    let matches = command.try_get_matches_from_mut(arguments).unwrap_or_else(|error| error.exit());
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.format(&mut command).exit());
    match guard::check_outputs(&command, &matches).and_then(|()| cli.run()) {
        Ok(Outcome::Done) => 0,
        Ok(Outcome::CheckFailed) => 1,
        Ok(Outcome::SomeInputBad) => 2,
        Err(error) if is_closed_pipe(&error) => 0,
        Err(error) => {
            console::error(format_args!("{error:#}"));
            2
        }
    }
}

/// The definition of the command line.
pub fn command() -> clap::Command {
    Cli::command()
}

/// The core that these flags of `gen` describe. The Python package takes its options so.
pub fn parse_hardware(flags: &[String]) -> Result<glyphwalk_gen::Hardware, String> {
    let command = args::HardwareArgs::augment_args(clap::Command::new("gen").no_binary_name(true));
    let parsed = command
        .try_get_matches_from(flags)
        .and_then(|matches| args::HardwareArgs::from_arg_matches(&matches));
    parsed.map(|parsed| parsed.hardware()).map_err(|error| {
        let message = error.to_string();
        let cause = message.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        Vec::from_iter(cause.split_whitespace()).join(" ")
    })
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}
