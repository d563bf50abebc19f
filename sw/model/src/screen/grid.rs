use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::FrameSize;

/// Where the cells of a screen's text are. As text it is `WxH`, or `WxH+X+Y`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Grid {
    /// From one cell to the next, across and down.
    pub cell: FrameSize,
    /// The pixels to the left of the first cell.
    pub x: u32,
    /// The pixels above it.
    pub y: u32,
}

impl Grid {
    /// The longest side of a cell.
    pub const MAX_SIDE: u32 = 255;

    /// Cells of this size, the first with its upper left corner at `x`, `y`.
    pub const fn new(cell: FrameSize, x: u32, y: u32) -> Self {
        Self { cell, x, y }
    }

    /// The columns and the rows of whole cells in a picture.
    pub fn cells_in(self, picture: FrameSize) -> (usize, usize) {
        let count =
            |side: u32, start, step| side.saturating_sub(start).checked_div(step).unwrap_or(0) as usize;
        (count(picture.width, self.x, self.cell.width), count(picture.height, self.y, self.cell.height))
    }

    /// The upper left pixel of a cell.
    pub fn corner(self, column: usize, row: usize) -> (usize, usize) {
        (
            self.x as usize + column * self.cell.width as usize,
            self.y as usize + row * self.cell.height as usize,
        )
    }

    /// Whether a model with this frame can read the cells. Of a larger cell, it reads the upper left corner.
    #[doc(hidden)]
    pub fn check(self, frame: FrameSize) -> Result<(), String> {
        let (cell, most) = (self.cell, Self::MAX_SIDE);
        if cell.width < frame.width || cell.height < frame.height {
            Err(format!(
                "the model is for cells of {frame}; `train --font FILE --cell {cell}` makes one for {cell}"
            ))
        } else if cell.width.max(cell.height) > most {
            Err(format!("a cell is at most {most}x{most} pixels, not {cell}"))
        } else {
            Ok(())
        }
    }
}

impl FromStr for Grid {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = || {
            let (cell, corner) = text.split_once('+').unwrap_or((text, "0+0"));
            let (x, y) = corner.split_once('+')?;
            Some(Self::new(cell.parse().ok()?, x.parse().ok()?, y.parse().ok()?))
        };
        parse().ok_or(
            "give a cell's width and height, and perhaps the first one's place, such as 8x16 or 8x16+4+2",
        )
    }
}

impl fmt::Display for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}+{}+{}", self.cell, self.x, self.y)
    }
}
