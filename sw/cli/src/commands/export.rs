use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use glyphwalk_library::process::write_atomically;
use glyphwalk_library::{Model, Part, export};

use super::Outcome;
use crate::args::described;
use crate::console;

/// Write a tree as a node table, or what a host needs of a model, as CSV
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk export tree.gwm -o table.csv
  glyphwalk export forest.gwm --tree 3
  glyphwalk export forest.gwm --part tests -o tests.csv")]
pub struct Args {
    model: PathBuf,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[arg(long, default_value = "nodes", value_parser = described::<String>(&PARTS))]
    part: String,
    /// Which tree's nodes, from 0; needed if there are several
    #[arg(long, value_name = "N")]
    tree: Option<usize>,
}

const PARTS: [(&str, &str); 4] = [
    ("nodes", "One tree: pixel, white branch, black branch"),
    ("classes", "The labels, one a line"),
    ("tests", "What each bit of the frame asks of a row of numbers"),
    ("scores", "What each leaf adds to each class"),
];

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let (model, part) = (Model::load(&self.model)?, Part::named(&self.part, self.tree)?);
        let table = export(&model, part).with_context(|| self.model.display().to_string())?;
        match self.output.filter(|output| output != Path::new("-")) {
            Some(output) => write_atomically(&output, table.as_bytes())?,
            None => console::print(table)?,
        }
        Ok(Outcome::Done)
    }
}
