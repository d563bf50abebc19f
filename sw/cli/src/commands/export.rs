use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use glyphwalk_files::write_atomically;
use glyphwalk_import::export;
use glyphwalk_model::Model;

use super::Outcome;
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

impl Args {
    pub fn run(self) -> Result<Outcome> {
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
                write_atomically(&output, table.as_bytes())?;
            }
            None => console::print(table)?,
        }
        Ok(Outcome::Done)
    }
}
