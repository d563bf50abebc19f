use std::path::PathBuf;

use anyhow::Result;
use glyphwalk_data::{best_guess, spell_values};
use glyphwalk_infer::Verdict;
use glyphwalk_model::ensemble::Link;
use serde_json::{Value, json};

use super::Outcome;
use crate::args::{EngineArg, ModelArg, SetArg};
use crate::console;

/// Label each sample of a set, one label a line; a regressor gives its values
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk classify t10k-images-idx3-ubyte.gz -m digits.gwm
  glyphwalk classify rows.csv -m forest.gwm --engine verilator
  glyphwalk classify rows.csv -m forest.gwm --scores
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
    /// Follow each label with the probability of each class, in the model's order, parted by tabs
    #[arg(long)]
    scores: bool,
    /// End each line with a tab and the sample's file or line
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
        let mut engine = self.engine.open(&model)?;
        let (verdicts, values) = match model.is_regressor() {
            true => (Vec::new(), set.values(&model, engine.as_mut())?),
            false => (set.classify(&model, engine.as_mut())?, Vec::new()),
        };
        // A regressor's values are its scores, unless they are labels.
        let has_scores = !model.is_regressor() || model.sum().is_some_and(|sum| sum.link == Link::MultiLabel);
        let scores =
            if self.scores && has_scores { set.scores(&model, engine.as_mut())? } else { Vec::new() };
        let spelled = |all: &[f64], sample: usize| {
            Vec::from_iter(spell_values(
                &model,
                all.chunks(model.classes().len()).nth(sample).unwrap_or_default(),
            ))
        };
        let guess = |verdict: &Verdict| best_guess(&model, verdict).map(|class| model.label(class));
        if self.json {
            let numbers = |all, sample| {
                Value::from_iter(spelled(all, sample).iter().map(|own| own.parse::<f64>().ok()))
            };
            let results = (0..set.len()).map(|sample| {
                let mut result = match verdicts.get(sample) {
                    Some(verdict) => json!({
                        "name": set.name_of(sample),
                        "label": guess(verdict),
                        "rejected": verdict.rejected,
                        "confidence": (f64::from(verdict.confidence) * 1e4).round() / 1e4,
                    }),
                    None => json!({ "name": set.name_of(sample), "values": numbers(&values, sample) }),
                };
                if !scores.is_empty() {
                    result["scores"] = numbers(&scores, sample);
                }
                result
            });
            let mut all = json!({ "results": Vec::from_iter(results) });
            if !scores.is_empty() {
                all["classes"] = model.classes().into();
            }
            console::print_json(&all)?;
        } else {
            let lines = (0..set.len()).map(|sample| {
                let answer = match verdicts.get(sample) {
                    Some(verdict) => self
                        .reject
                        .as_deref()
                        .filter(|_| verdict.rejected)
                        .or(guess(verdict))
                        .unwrap_or("?")
                        .into(),
                    None => spelled(&values, sample).join(" "),
                };
                let fields = [answer].into_iter().chain(spelled(&scores, sample));
                Vec::from_iter(fields.chain(self.names.then(|| set.name_of(sample)))).join("\t") + "\n"
            });
            console::print(String::from_iter(lines))?;
        }
        Ok(Outcome::Done)
    }
}
