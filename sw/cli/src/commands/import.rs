use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use glyphwalk_model::{FrameSize, Input, Model, write_atomically};
use glyphwalk_train::import::{ImportOptions, export, import};

use super::Outcome;
use super::classify::frame_size;
use crate::console;

#[derive(clap::Subcommand)]
pub enum Command {
    Import(Import),
    Export(Export),
}

impl Command {
    pub fn run(self) -> Result<Outcome> {
        match self {
            Self::Import(args) => args.run(),
            Self::Export(args) => args.run(),
        }
        .map(|()| Outcome::Done)
    }
}

/// Make a model of an ONNX tree classifier, or of a node table in CSV
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk import forest.onnx -o forest.gwm
  glyphwalk import table.csv --frame 10x10 --classes A,B,C -o tree.gwm")]
pub struct Import {
    /// ONNX from scikit-learn, XGBoost or LightGBM, or rows of pixel, white branch, black branch
    file: PathBuf,
    /// The model file to write
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    /// The classes' names, in order [default: the file's, or 1, 2, 3, ... for a table]
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', allow_hyphen_values = true)]
    classes: Option<Vec<String>>,
    /// An ONNX model's features, in order, so that a CSV's columns are found by name
    #[arg(long, value_name = "A,B,...", value_delimiter = ',')]
    features: Option<Vec<String>>,
    /// The frame of a node table [default: one row, up to the last pixel that it tests]
    #[arg(long, value_name = "WxH", value_parser = frame_size)]
    frame: Option<FrameSize>,
}

impl Import {
    fn run(self) -> Result<()> {
        refuse_to_replace(&self.file, &self.output)?;
        let mut options = ImportOptions::default();
        (options.classes, options.features, options.frame) = (self.classes, self.features, self.frame);
        let imported = import(&self.file, &options)?;
        for warning in &imported.warnings {
            console::warn(format_args!("{}: {warning}", self.file.display()));
        }
        let model = imported.model;
        model.save(&self.output)?;
        let frame = match model.input() {
            Input::Features(tests) => {
                format!("{} features in {} bits", tests.features(), model.frame().bits())
            }
            _ => format!("a frame of {}", model.frame()),
        };
        let (trees, nodes, classes) = (model.trees().len(), model.node_count(), model.classes().len());
        let (output, plural) = (self.output.display(), if trees == 1 { "" } else { "s" });
        console::note(format_args!(
            "wrote {output}: {trees} tree{plural}, {nodes} nodes, {classes} classes, {frame}"
        ));
        Ok(())
    }
}

/// Write a tree as a node table, or what a host needs of a model, as CSV
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk export tree.gwm -o table.csv
  glyphwalk export forest.gwm --tree 3
  glyphwalk export forest.gwm --part tests -o tests.csv")]
pub struct Export {
    model: PathBuf,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[arg(long, value_enum, default_value_t = Part::Nodes)]
    part: Part,
    /// Which tree's nodes, from 0; needed if there are several
    #[arg(long, value_name = "N")]
    tree: Option<usize>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Part {
    /// One tree: pixel, white branch, black branch
    Nodes,
    /// The labels, one a line
    Classes,
    /// What each bit of the frame asks of a row of numbers
    Tests,
    /// What each leaf adds to each class
    Scores,
}

impl Export {
    fn run(self) -> Result<()> {
        let (model, name) = (Model::load(&self.model)?, self.model.display());
        let trees = model.trees().len();
        let table = match (self.part, self.tree) {
            (Part::Nodes, None) if trees > 1 => {
                bail!("{name}: it has {trees} trees, and a table holds one: give --tree 0 to {}", trees - 1)
            }
            (Part::Nodes, tree) => export::nodes(&model, tree.unwrap_or(0)),
            (_, Some(_)) => bail!("--tree goes with --part nodes"),
            (Part::Classes, None) => Ok(export::classes(&model)),
            (Part::Tests, None) => export::tests(&model),
            (Part::Scores, None) => export::scores(&model),
        };
        let table = table.with_context(|| name.to_string())?;
        match self.output.filter(|output| output != Path::new("-")) {
            Some(output) => {
                refuse_to_replace(&self.model, &output)?;
                Ok(write_atomically(&output, table.as_bytes())?)
            }
            None => console::print(table),
        }
    }
}

fn refuse_to_replace(input: &Path, output: &Path) -> Result<()> {
    if input.canonicalize().is_ok_and(|input| output.canonicalize().is_ok_and(|output| input == output)) {
        bail!("{}: the output would replace the input", output.display());
    }
    Ok(())
}
