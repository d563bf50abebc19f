use anyhow::Result;
use glyphwalk_gen::Device;
use glyphwalk_model::FrameSize;

use crate::args::{BoardArg, ShapeArgs, devices};

#[derive(clap::Args)]
#[command(next_help_heading = "Fitting an FPGA")]
#[command(mut_group("core_shape", |group| group.requires("fit")), mut_arg("board", |board| board.requires("fit")))]
pub struct FitArg {
    /// Grow the trees as large as this device's memory allows, in a core that the Hardware options describe
    #[arg(long, value_name = "DEVICE", value_parser = devices())]
    fit: Option<Device>,
    #[command(flatten)]
    shape: ShapeArgs,
    #[command(flatten)]
    board: BoardArg,
}

impl FitArg {
    pub fn is_given(&self) -> bool {
        self.fit.is_some()
    }

    /// The most nodes a tree that fit the device, if one was named.
    pub fn node_budget(&self, frame: FrameSize, classes: usize, trees: usize) -> Result<Option<usize>> {
        let mut hardware = self.shape.hardware();
        hardware.board = self.board.board;
        Ok(self.fit.map(|device| device.node_budget(&hardware, frame, classes, trees)).transpose()?)
    }
}
