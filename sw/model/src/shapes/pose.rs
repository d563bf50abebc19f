use crate::{Frame, Frames};

/// A slant and a change of size about the frame's middle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pose {
    /// How far each row moves right of the one below it, in sixteenths of a pixel.
    pub slant: i8,
    /// The frame's pixels to 16 of the posed glyph's, across and down: 32 halves it.
    pub step: (u8, u8),
}

impl Pose {
    /// The glyph as it is.
    pub const UPRIGHT: Self = Self { slant: 0, step: (16, 16) };

    pub(super) fn push(self, frame: Frame<'_>, posed: &mut Frames) {
        if self == Self::UPRIGHT {
            return posed.push(frame);
        }
        let (width, height) = (frame.size().width as i32, frame.size().height as i32);
        posed.push_with(|x, y| {
            // In half pixels from the middle.
            let (right, down) = (2 * x as i32 + 1 - width, 2 * y as i32 + 1 - height);
            let across = (16 * right + i32::from(self.slant) * down) * i32::from(self.step.0);
            frame.is_black_at((across + 256 * width) >> 9, (down * i32::from(self.step.1) + 16 * height) >> 5)
        });
    }
}
