//! From a grey picture of one glyph to a frame.
//!
//! The arithmetic is addition, multiplication, division and square roots, which IEEE 754 defines
//! exactly, so a picture gives the same frame on every machine.

mod centre;
mod pose;

use serde::{Deserialize, Serialize};

use crate::{FrameSize, Frames, Grey};
pub use centre::ink_centre;
pub use pose::Pose;

/// How a model's pictures become frames. Pictures have ink high: 0 is paper.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Preparation {
    /// The size of one plane.
    pub size: FrameSize,
    /// The frame holds these one below the other.
    pub planes: Vec<Plane>,
    /// Whether to put the ink's centre of mass in the middle.
    pub centre: bool,
    /// Whether to shear the glyph upright.
    pub deslant: bool,
    /// How a picture is brought to `size`.
    pub scale: Scale,
}

/// What makes a pixel black.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Plane {
    /// Ink of this level or more, where the picture's paper is 0 and its strongest ink is 255.
    Threshold(u8),
}

/// What is fitted to the plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Scale {
    /// The whole picture fits the plane, and keeps its proportions.
    Picture,
    /// The ink fills the plane, and a narrow glyph is widened part of the way.
    Ink,
}

impl Preparation {
    #[doc(hidden)]
    pub const MAX_SIDE: u32 = 256;
    #[doc(hidden)]
    pub const MAX_PLANES: usize = 16;

    /// One plane at half the ink's strength, of the picture as it stands.
    #[doc(hidden)]
    pub fn plain(size: FrameSize) -> Self {
        Self {
            size,
            planes: vec![Plane::Threshold(128)],
            centre: false,
            deslant: false,
            scale: Scale::Picture,
        }
    }

    /// The size of all planes together.
    pub fn frame(&self) -> FrameSize {
        FrameSize::new(self.size.width, self.size.height * self.planes.len() as u32)
    }

    /// Adds a picture's frame.
    ///
    /// # Panics
    /// If the frames are not of the size of [`Preparation::frame`].
    pub fn push(&self, picture: &Grey, frames: &mut Frames) {
        let pose = self.pose(picture);
        self.push_levels(frames, |x, y| pose.level(x as f32, y as f32));
    }

    /// Finds where the glyph stands in its picture.
    #[doc(hidden)]
    pub fn pose(&self, picture: &Grey) -> Pose {
        Pose::new(self, picture)
    }

    /// Adds the frame of a glyph whose ink at each pixel of a plane is `level(x, y)`, from 0 to 255.
    /// Training distorts a glyph by reading its [`Pose`] at other places.
    ///
    /// # Panics
    /// If the frames are not of the size of [`Preparation::frame`].
    #[doc(hidden)]
    pub fn push_levels(&self, frames: &mut Frames, mut level: impl FnMut(usize, usize) -> f32) {
        assert_eq!(frames.size(), self.frame(), "the frames must suit the preparation");
        let (width, height) = (self.size.width as usize, self.size.height as usize);
        let levels = Grey::from_fn(width, height, |x, y| (level(x, y) + 0.5) as u8);
        frames.push_words(|words| {
            for (index, &Plane::Threshold(least)) in self.planes.iter().enumerate() {
                for (pixel, &level) in (index * width * height..).zip(levels.pixels()) {
                    words[pixel / 64] |= u64::from(level >= least) << (pixel % 64);
                }
            }
        });
    }

    #[doc(hidden)]
    pub fn is_within_limits(&self) -> bool {
        [self.size.width, self.size.height].iter().all(|side| (1..=Self::MAX_SIDE).contains(side))
            && (1..=Self::MAX_PLANES).contains(&self.planes.len())
    }

    pub(crate) fn check(&self, frame: FrameSize) -> Result<(), String> {
        if self.is_within_limits() && self.frame() == frame {
            Ok(())
        } else {
            Err(format!("{} planes of {} do not suit a frame of {frame}", self.planes.len(), self.size))
        }
    }
}
