use std::path::PathBuf;

use anyhow::Result;
use glyphwalk_model::Model;

#[derive(clap::Args)]
pub struct ModelArg {
    /// The model file [default: the built-in model]
    #[arg(short, long, value_name = "MODEL")]
    pub model: Option<PathBuf>,
}

impl ModelArg {
    pub fn load(&self) -> Result<Model> {
        Ok(self.model.as_ref().map_or_else(|| Ok(Model::builtin()), Model::load)?)
    }
}
