use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use glyphwalk_library::forest::Precision;
use glyphwalk_library::{
    CategoryFeature, FrameSize, ImportOptions, Input, Iterations, Model, Set, import, open_set,
};

use super::Outcome;
use crate::args::SetArg;
use crate::console::{self, Console};

/// The rows that a failed check lists.
const LISTED: usize = 10;

/// Make a model of trees from XGBoost, LightGBM, CatBoost or ONNX, or of a node table
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk import model.json -o model.gwm
  glyphwalk import model.ubj -o model.gwm --missing -999 --check rows.csv --labels predicted.txt
  glyphwalk import forest.onnx -o forest.gwm
  glyphwalk import table.csv --frame 10x10 --classes A,B,C -o tree.gwm")]
pub struct Args {
    /// XGBoost's JSON or UBJSON, LightGBM's text, CatBoost's JSON, ONNX, or a node table in CSV
    file: PathBuf,
    /// The model file to write
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    /// The classes' names, in order [default: the file's, or 1, 2, 3, ... for a table]
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', allow_hyphen_values = true)]
    classes: Option<Vec<String>>,
    /// The features' names, in order, so that a CSV's columns are found by name [default: the file's]
    #[arg(long, value_name = "A,B,...", value_delimiter = ',')]
    features: Option<Vec<String>>,
    /// The frame of a node table [default: one row, up to the last pixel that it tests]
    #[arg(long, value_name = "WxH")]
    frame: Option<FrameSize>,
    /// A value that stands for a missing one: XGBoost's missing=VALUE, or 0 after training on sparse rows
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    missing: Option<f64>,
    /// The rounds to keep of an XGBoost model that stopped early [default: as the class that saved it predicts]
    #[arg(long, value_parser = PossibleValuesParser::new(["best", "all"])
        .map(|kept| if kept == "best" { Iterations::Best } else { Iterations::All }))]
    iterations: Option<Iterations>,
    /// A feature that was a data frame's category, and its values in the order of their codes; give it for each
    #[arg(long, value_name = "FEATURE[=A,B,...]")]
    categories: Vec<CategoryFeature>,
    /// What a LightGBM model rounds its rows to: f32 after training on an array of large integers [default: f64]
    #[arg(long = "row-type", value_name = "TYPE", value_parser = PossibleValuesParser::new(["f32", "f64"])
        .map(|own| if own == "f32" { Precision::Single } else { Precision::Double }))]
    row_precision: Option<Precision>,
    /// Compare with the library's own predictions, which are this set's labels; if any differ, write nothing and exit 1
    #[arg(long, value_name = "SET")]
    check: Option<PathBuf>,
    #[command(flatten)]
    set: SetArg,
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        ensure!(self.check.is_some() || !self.set.is_given(), "the options of a set go with --check");
        let mut options = ImportOptions::default();
        copy!(self => options; classes, features, frame, missing, iterations, categories, row_precision);
        let imported = import(&self.file, &options)?;
        for warning in &imported.warnings {
            console::warn(format_args!("{}: {warning}", self.file.display()));
        }
        let (model, mut of_set) = (imported.model, self.set.options());
        of_set.has_predictions = true;
        match &self.check {
            Some(path) if !agrees(&open_set(path, &of_set, Some(&model), &Console::new())?, &model)? => {
                console::note(format_args!("{} was not written", self.output.display()));
                return Ok(Outcome::CheckFailed);
            }
            Some(_) => {}
            None => imported.notes.iter().for_each(|note| console::note(format_args!("note: {note}"))),
        }
        model.save(&self.output)?;
        let frame = match model.input() {
            Input::Features(tests) => {
                format!("{} features in {} bits", tests.features(), model.frame().bits())
            }
            _ => format!("a frame of {}", model.frame()),
        };
        let (trees, nodes, classes) = (model.trees().len(), model.node_count(), model.classes().len());
        let answers = match model.is_regressor() {
            true if classes == 1 => "output",
            true => "outputs",
            false => "classes",
        };
        let (output, plural) = (self.output.display(), if trees == 1 { "" } else { "s" });
        console::note(format_args!(
            "wrote {output}: {trees} tree{plural}, {nodes} nodes, {classes} {answers}, {frame}"
        ));
        Ok(Outcome::Done)
    }
}

/// Prints how the model's answers compare with the set's labels.
fn agrees(set: &Set, model: &Model) -> Result<bool> {
    let differences = set.differences(model)?;
    if differences.is_empty() {
        console::print(format_args!("all {} predictions are the library's\n", set.len()))?;
        return Ok(true);
    }
    let mut text = format!("{} of {} predictions differ from the library's:\n", differences.len(), set.len());
    for own in differences.iter().take(LISTED) {
        text += &format!("  {}: expected {}, found {}\n", set.name_of(own.sample), own.expected, own.found);
    }
    console::print(text)?;
    console::note(
        "a file may not hold its missing value (--missing), its labels (--classes) or its rounds (--iterations)",
    );
    Ok(false)
}
