//! The back ends. Each turns a model into a [`Design`].

mod finish;
pub(crate) mod pixel_walker;
mod row_walker;
pub(crate) mod unrolled;
pub(crate) mod video;

use glyphwalk_model::{Decision, Model};

use crate::design::Design;
use crate::table::{TableFormat, TableImage};
use crate::{Backend, Bus, Error, Hardware, TableKind, Video, Vote, bus};

/// The core of this shape for a model, or the reason why there is none.
pub(crate) fn design(model: &Model, hardware: &Hardware) -> Result<Design, Error> {
    check(model, hardware)?;
    if let Some(video) = Video::of(model, hardware) {
        return video::design(model, hardware, video);
    }
    let core =
        &Hardware { scores: hardware.scores || bus::has_threshold(model, hardware), ..hardware.clone() };
    let design = match hardware.backend {
        Backend::Walker => match model.integer() {
            Some(integer) => row_walker::design(model, &integer, core)?,
            None => pixel_walker::design(model, core)?,
        },
        Backend::Unrolled => unrolled::design(model, core)?,
    };
    Ok(bus::wrap(model, hardware, design))
}

/// Refuses the options that cannot work together, or with this model.
pub(crate) fn check(model: &Model, hardware: &Hardware) -> Result<(), Error> {
    if matches!(model.decision(), Decision::Shapes(_)) {
        return Err(Error::SoftwareOnly);
    }
    hardware.check()?;
    hardware.video.map_or(Ok(()), |_| video::check(hardware))?;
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
            hardware.user_bits > 0 && (hardware.bus != Bus::Axis || hardware.board.is_some()),
            "--user-bits adds tuser to the streams, which --bus and --board hide; their results come in order",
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

impl TableFormat {
    /// A model's table in this format. It is an error if the model needs more room.
    pub fn pack(&self, model: &Model) -> Result<TableImage, Error> {
        match self {
            Self::PixelWalker(sizes) => Ok(pixel_walker::Table::pack(model, &sizes.format)?.image(sizes)),
            Self::RowWalker(sizes) => row_walker::pack(model, sizes),
        }
    }
}
