mod pages;
mod regression;
mod set;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use glyphwalk_data::is_set;
use glyphwalk_files::plot::{Axis, Plot};
use glyphwalk_files::write_atomically;
use glyphwalk_model::Input;
use glyphwalk_read::Transcribed;

use super::Outcome;
use crate::args::{EngineArg, ModelArg};

/// Count a model's errors on a labelled set or on transcribed pages, or measure a regressor's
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
    /// Write a plot of the error rate against the reject rate, as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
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
        ensure!(
            self.plot.is_none() || !model.is_regressor(),
            "a regressor rejects nothing, so --plot does not apply"
        );
        let mut engine = self.engine.open(&model)?;
        let has_transcripts = Transcribed::find(&self.input).is_ok_and(|(found, _)| !found.is_empty());
        let only_lacks_them =
            matches!(model.input(), Input::Print(_)) && self.input.is_dir() && !is_set(&self.input);
        let name = self.input.display();
        let error_against_reject = if has_transcripts || only_lacks_them {
            ensure!(
                !self.set.is_given(),
                "{name} holds pages, and --wrong and the options of a set do not apply"
            );
            self.pages.run(&self.input, &model, engine.as_mut(), self.json)?
        } else {
            ensure!(!self.pages.is_given(), "{name} is a set, and --charset and --no-context are for pages");
            self.set.run(&self.input, &model, engine.as_mut(), self.json)?
        };
        if let Some(path) = &self.plot {
            let points =
                error_against_reject.iter().map(|(rejects, errors)| (100.0 * rejects, 100.0 * errors));
            let plot =
                Plot::new("Errors against rejects", Axis::linear("rejects, %"), Axis::linear("errors, %"));
            write_atomically(path, plot.line("least confident rejected first", points).to_svg().as_bytes())?;
        }
        Ok(Outcome::Done)
    }
}
