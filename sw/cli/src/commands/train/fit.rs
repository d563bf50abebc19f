use anyhow::Result;
use glyphwalk_gen::Device;
use glyphwalk_model::FrameSize;

use crate::args::{ShapeArgs, devices};

#[derive(clap::Args)]
#[command(next_help_heading = "Fitting an FPGA")]
#[command(mut_group("core_shape", |group| group.requires("fit")))]
pub struct FitArg {
    /// Grow the trees as large as this device's memory allows, in a core of the shape below
    #[arg(long, value_name = "DEVICE", value_parser = devices())]
    fit: Option<Device>,
    #[command(flatten)]
    shape: ShapeArgs,
}

impl FitArg {
    pub fn is_given(&self) -> bool {
        self.fit.is_some()
    }

    /// The most nodes a tree that fit the device, if one was named.
    pub fn node_budget(&self, frame: FrameSize, classes: usize, trees: usize) -> Result<Option<usize>> {
        Ok(self
            .fit
            .map(|device| device.node_budget(&self.shape.hardware(), frame, classes, trees))
            .transpose()?)
    }
}
