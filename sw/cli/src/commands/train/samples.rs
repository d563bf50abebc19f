use anyhow::{Result, bail};
use glyphwalk_model::Model;
use glyphwalk_train::Progress;

#[derive(clap::Args)]
#[group(id = "samples_options")]
pub struct Options {}

impl Options {
    pub fn train(&self, _args: &super::Args, _progress: &dyn Progress) -> Result<Model> {
        bail!("not supported yet")
    }
}
