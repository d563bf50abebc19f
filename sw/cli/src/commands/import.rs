use std::path::PathBuf;

use anyhow::Result;
use glyphwalk_import::{ImportOptions, import};
use glyphwalk_model::{FrameSize, Input};

use super::Outcome;
use crate::args::frame_size;
use crate::{console, outputs};

/// Make a model of an ONNX tree classifier, or of a node table in CSV
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk import forest.onnx -o forest.gwm
  glyphwalk import table.csv --frame 10x10 --classes A,B,C -o tree.gwm")]
pub struct Args {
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

impl Args {
    pub fn run(self) -> Result<Outcome> {
        outputs::rehearse(&self.output, [&self.file])?;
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
        Ok(Outcome::Done)
    }
}
