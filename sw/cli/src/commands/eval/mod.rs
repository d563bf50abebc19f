mod pages;
mod regression;
mod set;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use glyphwalk_library::{EvaluateOptions, Evaluated, evaluate, holds_pages};

use super::Outcome;
use crate::args::{EngineArg, ModelArg, SetArg};
use crate::console::{self, Console};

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
    /// Write a PNG of the glyphs of a set whose best guess is wrong
    #[arg(long, value_name = "FILE")]
    wrong: Option<PathBuf>,
    #[command(flatten)]
    set: SetArg,
    /// Decide among these characters alone
    #[arg(long, value_name = "CHARS", allow_hyphen_values = true, help_heading = "On pages")]
    charset: Option<String>,
    /// Do not choose among close candidates by context
    #[arg(long, help_heading = "On pages")]
    no_context: bool,
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let (model, name) = (self.model.load()?, self.input.display());
        if holds_pages(&self.input, &model) {
            ensure!(!self.set.is_given(), "{name} holds pages, and the options of a set do not apply");
        } else {
            let is_given = self.charset.is_some() || self.no_context;
            ensure!(!is_given, "{name} is a set, and --charset and --no-context are for pages");
        }
        let mut options = EvaluateOptions::default();
        (options.engine, options.set) = (self.engine.options(), self.set.options());
        copy!(self => options; plot, wrong);
        copy!(self => options.reading; charset, no_context);
        let evaluated = evaluate(&model, &self.input, &options, &Console::new())?;
        match &evaluated {
            _ if self.json => console::print_json(&evaluated.to_json()),
            Evaluated::Pages(score) => pages::print_table(score),
            Evaluated::Labels(evaluation) => console::print(set::as_text(evaluation)),
            Evaluated::Values { samples, errors, outputs, regression, .. } => {
                console::print(regression::as_text(*samples, *errors, outputs, regression))
            }
        }?;
        Ok(Outcome::Done)
    }
}
