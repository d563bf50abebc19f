use std::path::PathBuf;

use anyhow::{Context, Result};
use glyphwalk_model::Model;

#[derive(clap::Args)]
pub struct ModelArg {
    /// The model file [default: the built-in model]
    #[arg(short, long, value_name = "MODEL")]
    pub model: Option<PathBuf>,
}

impl ModelArg {
    pub fn load(&self) -> Result<Model> {
        Ok(Model::load(self.model.as_ref().context("there is no built-in model yet")?)?)
    }
}
