use std::path::{Path, PathBuf};

use anyhow::Result;
use glyphwalk_model::Model;

#[derive(clap::Args)]
pub struct ModelArg {
    /// The model file [default: the built-in model]
    #[arg(short, long, value_name = "MODEL")]
    model: Option<PathBuf>,
}

impl ModelArg {
    pub fn is_given(&self) -> bool {
        self.model.is_some()
    }

    pub fn load(&self) -> Result<Model> {
        model_or_builtin(self.model.as_deref())
    }
}

pub fn model_or_builtin(path: Option<&Path>) -> Result<Model> {
    Ok(path.map_or_else(|| Ok(Model::builtin()), Model::load)?)
}
