mod generate;
mod synth;
mod verify;

use anyhow::Result;
use glyphwalk_library::Error;

use super::Outcome;
use crate::console;

#[derive(clap::Subcommand)]
pub enum Command {
    Gen(generate::Args),
    Verify(verify::Args),
    Synth(synth::Args),
}

impl Command {
    pub fn run(self) -> Result<Outcome> {
        let outcome = match self {
            Self::Gen(args) => args.run(),
            Self::Verify(args) => args.run(),
            Self::Synth(args) => args.run(),
        };
        match outcome {
            Err(error) if matches!(error.downcast_ref(), Some(Error::DoesNotFit(_))) => {
                console::error(error);
                Ok(Outcome::CheckFailed)
            }
            other => other,
        }
    }
}
