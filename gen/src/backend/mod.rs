//! The back ends. Each turns a model into a [`Design`].

mod board;
pub(crate) mod pixel_walker;
mod row_walker;
mod unrolled;

use glyphwalk_hdl::{RowSizes, Sizes};
use glyphwalk_model::{Decision, Model};
use serde::{Deserialize, Serialize};

use crate::design::{Design, TableImage, TablePart};
use crate::{Backend, Bus, Error, Hardware, TableKind, Vote};

/// The core of this shape for a model, or the reason why there is none.
pub(crate) fn design(model: &Model, hardware: &Hardware) -> Result<Design, Error> {
    check(model, hardware)?;
    let design = match hardware.backend {
        Backend::Walker => match model.integer() {
            Some(integer) => row_walker::design(model, &integer, hardware)?,
            None => pixel_walker::design(model, hardware)?,
        },
        Backend::Unrolled => unrolled::design(model, hardware)?,
    };
    Ok(crate::bus::wrap(model, hardware, design))
}

/// Refuses the options that cannot work together, or with this model.
pub(crate) fn check(model: &Model, hardware: &Hardware) -> Result<(), Error> {
    if matches!(model.decision(), Decision::Shapes(_)) {
        return Err(Error::SoftwareOnly);
    }
    hardware.check()?;
    let (is_unrolled, is_quantized) = (hardware.backend == Backend::Unrolled, model.is_quantized());
    let is_ensemble = matches!(model.decision(), Decision::Ensemble(_));
    let votes = hardware.vote == Vote::Core && !is_quantized;
    let refusals = [
        (
            is_unrolled && hardware.table == TableKind::Ram,
            "an unrolled core holds its trees as logic, so it has no table to load; --backend walker has one",
        ),
        (
            is_unrolled && hardware.lanes > 1,
            "an unrolled core takes a sample every clock, so it has no use for --lanes",
        ),
        (
            !is_unrolled && hardware.stage_depth.is_some(),
            "the walker's stages are fixed, so --stage-depth goes only with --backend unrolled",
        ),
        (
            votes && is_ensemble,
            "this model's leaves hold scores, not votes; `glyphwalk quantize` makes one whose core adds them",
        ),
        (
            votes && model.first_stage().is_none(),
            "--vote core needs a model with two stages, and a preclassifier's second step needs the host",
        ),
        (
            hardware.scores && !is_quantized,
            "only the core of a quantized model gives --scores; see `glyphwalk quantize`",
        ),
        (
            hardware.dma && hardware.bus == Bus::Axis,
            "--dma makes the core a master of its bus, so it needs --bus axi-lite or --bus wishbone",
        ),
        (
            hardware.board.is_some() && hardware.bus != Bus::Axis,
            "a board's serial bridge drives the streams, so --board goes only with --bus axis",
        ),
        (
            hardware.board.is_some() && (is_unrolled || votes || hardware.whole_row),
            "a board's serial bridge asks a walker's registers what it takes, so --board goes with none of \
             --backend unrolled, --vote core and --bus-width row",
        ),
        (
            hardware.board.is_some() && is_quantized && (hardware.scores || model.is_regressor()),
            "a board's serial bridge carries results of 32 bits, which hold a class and no scores or values",
        ),
    ];
    match refusals.into_iter().find(|&(applies, _)| applies) {
        Some((_, reason)) => Err(Error::Invalid(reason.into())),
        None => Ok(()),
    }
}

/// The room that a core has for a model. It is all that is needed to pack another model for that core.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TableFormat {
    /// The walker over frames.
    PixelWalker(Sizes),
    /// The self-contained walker.
    RowWalker(RowSizes),
}

impl TableFormat {
    /// It is an error if the model needs more room.
    pub fn pack(&self, model: &Model) -> Result<TableImage, Error> {
        match self {
            Self::PixelWalker(sizes) => Ok(pixel_walker::Table::pack(model, &sizes.format)?.image(sizes)),
            Self::RowWalker(sizes) => row_walker::pack(model, sizes),
        }
    }

    /// The nodes come first.
    pub fn parts(&self) -> Vec<TablePart> {
        match self {
            Self::PixelWalker(sizes) => vec![pixel_walker::table_part(&sizes.format)],
            Self::RowWalker(sizes) => row_walker::table_parts(sizes),
        }
    }

    /// Whether the table is in RAM.
    pub fn is_writable(&self) -> bool {
        matches!(
            self,
            Self::PixelWalker(Sizes { writable: true, .. })
                | Self::RowWalker(RowSizes { writable: true, .. })
        )
    }

    /// Whether the nodes need just one port and no initial contents, which is all that SPRAM offers.
    pub fn suits_spram(&self) -> bool {
        let (Self::PixelWalker(Sizes { lanes, .. }) | Self::RowWalker(RowSizes { lanes, .. })) = *self;
        self.is_writable() && lanes == 1
    }

    /// Whether some core has this format. One from a file needs this check.
    pub fn is_possible(&self) -> bool {
        match self {
            Self::PixelWalker(sizes) => pixel_walker::is_possible(sizes),
            Self::RowWalker(sizes) => sizes.is_possible(),
        }
    }
}
