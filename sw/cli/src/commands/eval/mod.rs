mod pages;
mod regression;
mod set;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use glyphwalk_library::{EvaluateOptions, Evaluated, Model, evaluate, holds_pages, parse_rate};

use super::Outcome;
use crate::args::{EngineArg, ModelArg, SetArg};
use crate::console::{self, Console};

const DETECTORS: &str = "With two classes";

/// Count a model's errors on a labelled set or on transcribed pages, or measure a regressor's
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk eval transcribed -m machine.gwm --plot rejects.svg
  glyphwalk eval t10k-images-idx3-ubyte.gz -m digits.gwm --engine verilator --json
  glyphwalk eval test.csv -m small.gwm --roc roc.svg --beside float.gwm")]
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
    /// Give the recall at these false-positive rates, such as 0.01 or 1% [default: 0.1%,1%,10%]
    #[arg(long, value_name = "RATE", value_parser = parse_rate, value_delimiter = ',', help_heading = DETECTORS)]
    false_positive_rate: Vec<f64>,
    /// Write the ROC curve, as SVG
    #[arg(long, value_name = "FILE", help_heading = DETECTORS)]
    roc: Option<PathBuf>,
    /// Draw this model's curve too, such as the float model beside its quantized one
    #[arg(long, value_name = "MODEL", requires = "roc", help_heading = DETECTORS)]
    beside: Option<PathBuf>,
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
        copy!(self => options; plot, wrong, roc);
        options.false_positive_rates = self.false_positive_rate;
        options.beside = self.beside.map(Model::load).transpose()?;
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
