use std::path::PathBuf;

use anyhow::Result;
use glyphwalk_data::best_guess;
use serde_json::json;

use super::Outcome;
use crate::args::{EngineArg, ModelArg, SetArg};
use crate::console;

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
