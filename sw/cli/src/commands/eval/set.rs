use std::path::Path;

use anyhow::{Result, bail};
use glyphwalk_model::{Engine, Model};

use crate::commands::Outcome;

#[derive(clap::Args)]
#[group(id = "set_options")]
pub struct Options {}

impl Options {
    pub fn run(&self, _set: &Path, _model: &Model, _engine: &mut dyn Engine, _json: bool) -> Result<Outcome> {
        bail!("not supported yet")
    }
}
