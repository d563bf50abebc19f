mod pages;
mod set;

use std::path::PathBuf;

use anyhow::Result;
use glyphwalk_model::Input;
use glyphwalk_read::Transcribed;
use glyphwalk_train::sets::is_set;

use super::Outcome;
use super::hardware::engine::EngineArg;
use crate::model_arg::ModelArg;

/// Count a model's errors and rejects on a labelled set or on transcribed pages
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk eval transcribed -m machine.gwm --plot rejects.svg
  glyphwalk eval t10k-images-idx3-ubyte.gz -m digits.gwm --engine verilator --json")]
pub struct Args {
    /// A set (IDX, CSV or a folder for each class), or a folder of pages with NAME.gt.txt beside each
    #[arg(value_name = "SET|DIR")]
    input: PathBuf,
    #[command(flatten)]
    model: ModelArg,
    #[command(flatten)]
    engine: EngineArg,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    set: set::Options,
    #[command(flatten)]
    pages: pages::Options,
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let model = self.model.load()?;
        let mut engine = self.engine.open(&model)?;
        let has_transcripts = Transcribed::find(&self.input).is_ok_and(|(found, _)| !found.is_empty());
        let only_lacks_them =
            matches!(model.input(), Input::Print(_)) && self.input.is_dir() && !is_set(&self.input);
        if has_transcripts || only_lacks_them {
            self.pages.run(&self.input, &model, engine.as_mut(), self.json)
        } else {
            self.set.run(&self.input, &model, engine.as_mut(), self.json)
        }
    }
}
