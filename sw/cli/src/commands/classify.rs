use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::builder::{BoolishValueParser, PossibleValuesParser, TypedValueParser};
use glyphwalk_model::{FrameSize, Model};
use glyphwalk_train::sets::{Ink, LabelColumn, Set, SetOptions, best_guess};
use serde_json::json;

use super::Outcome;
use super::hardware::engine::EngineArg;
use crate::console;
use crate::model_arg::ModelArg;

/// Label each sample of a set, one label a line
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk classify t10k-images-idx3-ubyte.gz -m digits.gwm
  glyphwalk classify rows.csv -m forest.gwm --engine verilator
  glyphwalk classify glyphs/ -m digits.gwm --names --reject '?'")]
pub struct Args {
    /// IDX images, a CSV, a folder of pictures or of classes, or one picture; - is standard input
    #[arg(value_name = "SET")]
    input: PathBuf,
    #[command(flatten)]
    model: ModelArg,
    #[command(flatten)]
    engine: EngineArg,
    /// Print this for a reject [default: its best guess, or ? if there is none]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    reject: Option<String>,
    /// Follow each label with a tab and the sample's file or line
    #[arg(long)]
    names: bool,
    /// Print one JSON object, with each sample's name, label and confidence
    #[arg(long, conflicts_with_all = ["names", "reject"])]
    json: bool,
    #[command(flatten)]
    set: SetArg,
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let model = self.model.load()?;
        let set = self.set.open(&self.input, Some(&model))?;
        let verdicts = set.classify(&model, self.engine.open(&model)?.as_mut())?;
        let samples = verdicts.iter().enumerate();
        let guess = |verdict| best_guess(&model, verdict).map(|class| model.label(class));
        if self.json {
            let results = samples.map(|(sample, verdict)| {
                let confidence = (f64::from(verdict.confidence) * 1e4).round() / 1e4;
                json!({
                    "name": set.name_of(sample),
                    "label": guess(verdict),
                    "rejected": verdict.rejected,
                    "confidence": confidence,
                })
            });
            console::print_json(&json!({ "results": Vec::from_iter(results) }))?;
        } else {
            let lines = samples.map(|(sample, verdict)| {
                let label =
                    self.reject.as_deref().filter(|_| verdict.rejected).or(guess(verdict)).unwrap_or("?");
                if self.names { format!("{label}\t{}\n", set.name_of(sample)) } else { format!("{label}\n") }
            });
            console::print(String::from_iter(lines))?;
        }
        Ok(Outcome::Done)
    }
}

/// How to read a set, where its files leave doubt.
#[derive(clap::Args)]
#[group(id = "set_reading")]
pub struct SetArg {
    /// The labels: an IDX file, or a text file with one on each line [default: found beside IDX images]
    #[arg(long, value_name = "FILE", help_heading = SETS)]
    labels: Option<PathBuf>,
    /// A CSV's column of labels: its name, its number from 1, first, last or none [default: worked out]
    #[arg(long, value_name = "COLUMN", help_heading = SETS)]
    label_column: Option<LabelColumn>,
    /// Whether a CSV's first row names its columns [default: worked out]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true, help_heading = SETS)]
    header: Option<bool>,
    /// The size of the picture in each row of a CSV [default: square]
    #[arg(long, value_name = "WxH", value_parser = frame_size, help_heading = SETS)]
    shape: Option<FrameSize>,
    /// Whether ink is darker or lighter than paper [default: told from the pictures' rims]
    #[arg(long, help_heading = SETS, value_parser = PossibleValuesParser::new(["dark", "light"])
        .map(|ink| if ink == "dark" { Ink::Dark } else { Ink::Light }))]
    ink: Option<Ink>,
}

const SETS: &str = "Reading a set";

impl SetArg {
    /// Opens the set and prints its warnings.
    pub fn open(&self, path: &Path, model: Option<&Model>) -> Result<Set> {
        let mut options = SetOptions::default();
        (options.labels, options.label_column) = (self.labels.clone(), self.label_column.clone());
        (options.header, options.shape, options.ink) = (self.header, self.shape, self.ink);
        let set = Set::open_with(path, &options, model)?;
        set.warnings()
            .iter()
            .for_each(|warning| console::warn(format_args!("{}: {warning}", path.display())));
        Ok(set)
    }
}

pub fn frame_size(text: &str) -> Result<FrameSize, &'static str> {
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| width.parse().ok().zip(height.parse().ok()));
    let size = sides.map(|(width, height)| FrameSize::new(width, height)).filter(|size| size.bits() > 0);
    size.ok_or("give a width and a height, such as 28x28")
}
