//! Arguments and printing. The work is done in the library.

/// Moves arguments into the options of the same names.
macro_rules! copy {
    ($args:ident => $options:expr; $($field:ident),+) => { $($options.$field = $args.$field;)+ };
}

mod args;
mod commands;
mod console;
mod guard;
#[cfg(unix)]
mod interrupt;

use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};
use glyphwalk_library::Error;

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
    #[cfg(unix)]
    interrupt::clean_up_on_signals();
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
    let of_library = if let Some(Error::Io(error)) = error.downcast_ref() { Some(error) } else { None };
    of_library
        .or(error.downcast_ref::<io::Error>())
        .is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}
