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

use clap::{CommandFactory, FromArgMatches};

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

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}
