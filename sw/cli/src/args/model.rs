use std::path::{Path, PathBuf};

use anyhow::Result;
use glyphwalk_library::Model;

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

    /// The file's name without its folder, so that what is written does not depend on where the model lies.
    pub fn name(&self) -> String {
        let name = self.model.as_deref().and_then(Path::file_name);
        name.map_or("the built-in model".into(), |name| name.to_string_lossy().into())
    }

    pub fn load(&self) -> Result<Model> {
        model_or_builtin(self.model.as_deref())
    }
}

pub fn model_or_builtin(path: Option<&Path>) -> Result<Model> {
    Ok(path.map_or_else(|| Ok(Model::builtin()), Model::load)?)
}
