use anyhow::Result;
use glyphwalk_model::FrameSize;

#[derive(clap::Args)]
pub struct FitArg {}

impl FitArg {
    /// The most nodes a tree that fit the device, if one was named.
    pub fn node_budget(&self, _frame: FrameSize, _classes: usize, _trees: usize) -> Result<Option<usize>> {
        Ok(None)
    }
}
