use std::cell::RefCell;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use glyphwalk_library::{Error, Model, Prediction, Set, classify, spell_values};
use serde::ser::{Error as _, SerializeSeq};
use serde::{Serialize, Serializer};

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
        let model = &self.model.load()?;
        let set = &self.set.open(&self.input, Some(model))?;
        let mut engine = self.engine.options().open(model)?;
        let mut answers = classify(model, set, engine.as_mut(), self.scores)?.peekable();
        if self.json {
            let has_scores = matches!(answers.peek(), Some(Ok(first)) if !first.scores.is_empty());
            let results = Results { model, set, answers: RefCell::new(&mut answers) };
            console::print_json(&Document { classes: has_scores.then_some(model.classes()), results })?;
            return Ok(Outcome::Done);
        }
        let mut fault = None;
        let mut answers = answers.map_while(|answer| answer.map_err(|error| fault = Some(error)).ok());
        console::print_with(|out| answers.try_for_each(|answer| self.write_line(out, model, set, &answer)))?;
        fault.map_or(Ok(Outcome::Done), |error| Err(error.into()))
    }

    fn write_line(
        &self,
        out: &mut dyn Write,
        model: &Model,
        set: &Set,
        answer: &Prediction,
    ) -> io::Result<()> {
        let label = self.reject.as_deref().filter(|_| answer.rejected).or(answer.label);
        match model.is_regressor() {
            true => write!(out, "{}", Vec::from_iter(spell_values(model, &answer.values)).join(" "))?,
            false => out.write_all(label.unwrap_or("?").as_bytes())?,
        }
        let name = self.names.then(|| set.name_of(answer.sample));
        spell_values(model, &answer.scores).chain(name).try_for_each(|field| write!(out, "\t{field}"))?;
        out.write_all(b"\n")
    }
}

#[derive(Serialize)]
struct Document<'a, 'm> {
    #[serde(skip_serializing_if = "Option::is_none")]
    classes: Option<&'m [String]>,
    results: Results<'a, 'm>,
}

/// Each is written as it is worked out.
struct Results<'a, 'm> {
    model: &'m Model,
    set: &'m Set,
    answers: RefCell<&'a mut dyn Iterator<Item = Result<Prediction<'m>, Error>>>,
}

impl Serialize for Results<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(None)?;
        for answer in &mut *self.answers.borrow_mut() {
            list.serialize_element(&answer.map_err(S::Error::custom)?.record(self.model, self.set))?;
        }
        list.end()
    }
}
