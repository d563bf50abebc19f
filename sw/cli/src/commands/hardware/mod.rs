mod generate;
mod synth;
mod verify;

use anyhow::Result;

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
            Err(error) if does_not_fit(&error) => {
                console::error(error);
                Ok(Outcome::CheckFailed)
            }
            other => other,
        }
    }
}

fn does_not_fit(error: &anyhow::Error) -> bool {
    use glyphwalk_gen::Error::DoesNotFit;
    matches!(error.downcast_ref(), Some(DoesNotFit(_)))
        || matches!(error.downcast_ref(), Some(glyphwalk_sim::Error::Gen(DoesNotFit(_))))
}
