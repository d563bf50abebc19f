//! Finds places of the level picture in the one that was given.

use super::Homography;

/// A level picture may have this many pixels, or three times the given one's, which any tilt of a
/// sheet of paper keeps within.
const MOST_PIXELS: f32 = 40e6;

/// How the picture that was segmented came from the one that was given: it was turned, enlarged
/// and warped, in that order.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pose {
    /// The given picture's width and height.
    pub size: (usize, usize),
    pub quarter_turns: u8,
    /// How many times it was enlarged; 1 or more.
    pub scale: usize,
    /// The angle that the warp took out, in radians.
    pub angle: f32,
    /// The level picture's width and height.
    pub level_size: (usize, usize),
    /// From the level picture to the enlarged one. Pixels' corners lie on whole numbers.
    pub unwarp: Homography,
}

impl Pose {
    /// With no warp.
    pub(crate) fn new(size: (usize, usize), quarter_turns: u8, scale: usize) -> Self {
        let (width, height) = if quarter_turns % 2 == 1 { (size.1, size.0) } else { size };
        Self { size, quarter_turns, scale, level_size: (scale * width, scale * height), ..Self::default() }
    }

    /// The pose after `map`, which takes out `angle`, has been applied to the box `kept` of the level
    /// picture. `None` if the result would be too large.
    pub(crate) fn warped(self, map: Homography, angle: f32, kept: [f32; 4]) -> Option<Self> {
        let [left, top, right, bottom] = map.around(kept);
        let (width, height) = ((right - left).round(), (bottom - top).round());
        let most = MOST_PIXELS.max(3.0 * (self.size.0 * self.size.1) as f32);
        (width.min(height) >= 1.0 && width * height <= most).then(|| Self {
            angle: self.angle + angle,
            level_size: (width as usize, height as usize),
            unwarp: Homography::shift(left, top).then(map.inverse()).then(self.unwarp),
            ..self
        })
    }

    /// The box in the given picture around one in the level picture.
    pub(crate) fn to_given(self, level: [f32; 4]) -> [u32; 4] {
        let (width, height) = (self.size.0 as f32, self.size.1 as f32);
        let [left, top, right, bottom] = self.unwarp.around(level).map(|edge| edge / self.scale as f32);
        let [left, top, right, bottom] = match self.quarter_turns {
            0 => [left, top, right, bottom],
            1 => [top, height - right, bottom, height - left],
            2 => [width - right, height - bottom, width - left, height - top],
            _ => [width - bottom, left, width - top, right],
        };
        [left.min(width - 1.0), top.min(height - 1.0), right.min(width), bottom.min(height)]
            .map(|edge| edge.round() as u32)
    }
}
