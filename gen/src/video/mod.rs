//! What a video core is to its host, and what is sent through one.

mod pictures;
mod script;

use glyphwalk_model::screen::{Grid, Screen};
use glyphwalk_model::{FrameSize, Input, Model};
use serde::{Deserialize, Serialize};

use crate::{Bus, Error, Hardware};
pub use pictures::Painter;
pub use script::{CharacterBeat, Script};

/// A video core as its host sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Video {
    /// The largest picture.
    pub picture: FrameSize,
    /// The grid after a reset.
    pub grid: Grid,
    /// The part of a cell that is read, from its upper left corner.
    pub frame: FrameSize,
    /// 1, 2 or 4.
    pub pixels_per_beat: usize,
    /// Whether registers change the picture's size and the grid.
    pub adjustable: bool,
}

impl Video {
    /// The longest side of a picture.
    const MAX_SIDE: u32 = 4096;

    /// The core that `hardware` asks for, if that is a video core.
    pub(crate) fn of(model: &Model, hardware: &Hardware) -> Option<Self> {
        Some(Self {
            picture: hardware.video?,
            grid: hardware.cell.unwrap_or(Grid::new(model.frame(), 0, 0)),
            frame: model.frame(),
            pixels_per_beat: hardware.pixels_per_beat,
            adjustable: hardware.bus != Bus::Axis,
        })
    }

    /// Refuses the values that no core can have.
    pub(crate) fn check(&self) -> Result<(), String> {
        let Self { picture, grid, frame, pixels_per_beat, .. } = *self;
        let ((columns, rows), most) = (grid.cells_in(picture), Self::MAX_SIDE);
        Screen::check_cell(frame)?;
        grid.check(frame)?;
        Err(if ![1, 2, 4].contains(&pixels_per_beat) {
            format!("a beat has 1, 2 or 4 pixels, not {pixels_per_beat}")
        } else if picture.width.max(picture.height) > most {
            format!("a video core takes pictures of at most {most}x{most}, not {picture}")
        } else if !(picture.width as usize).is_multiple_of(pixels_per_beat) {
            format!("a row of {} pixels is not whole beats of {pixels_per_beat}", picture.width)
        } else if columns == 0 || rows == 0 {
            format!("a picture of {picture} holds no whole cell of the grid {grid}")
        } else {
            return Ok(());
        })
    }
}

pub(crate) fn screen_of(model: &Model) -> Result<&Screen, Error> {
    match model.input() {
        Input::Screen(screen) => Ok(screen),
        _ => Err(Error::Invalid(
            "a video core needs a model of a screen's face; `train --font FILE --cell WxH` makes one".into(),
        )),
    }
}
