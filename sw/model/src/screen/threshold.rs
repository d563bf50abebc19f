//! Ink and paper, found from one cell's own pixels. The video core does the same to the bit.

use crate::{FrameSize, Frames, Grey};

/// The top bits of a pixel that count. The video core's band holds no more.
pub const LEVEL_BITS: usize = 6;
/// In those levels, less contrast than this is none. A terminal's dark blue on black has 6.
pub const LEAST_CONTRAST: u8 = 4;
/// Less than this may be noise alone, whose extremes lie about five deviations apart.
pub const FAINT_CONTRAST: u8 = 16;
/// With this much, a cell's inner pixels hold more than mild noise.
pub const OWN_CONTRAST: u8 = 10;
/// How far from the paper's level to the ink's grey starts, ink starts, and grey ends. Ink that starts under half
/// keeps a thin stroke that blur has dimmed. These did best on blurred and noisy xterms in eight faces.
pub const SIXTEENTHS: [u8; 3] = [5, 7, 12];

/// A cell in black and white.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    /// The ink of each row. The leftmost pixel is the lowest bit.
    pub ink: Vec<u32>,
    /// The pixels of each row that are neither plainly ink nor plainly paper.
    pub grey: Vec<u32>,
    /// From the paper's level to the ink's.
    pub contrast: u8,
    /// Whether the ink is lighter than the paper.
    pub is_light: bool,
}

impl Cell {
    /// The cell of this size whose upper left pixel is at `left`, `top`. It must lie within the picture.
    pub fn new(picture: &Grey, (left, top): (usize, usize), size: FrameSize) -> Self {
        let (width, height) = (size.width as usize, size.height as usize);
        let row =
            |y: usize| picture.row(top + y)[left..][..width].iter().map(|pixel| pixel >> (8 - LEVEL_BITS));
        let whole = Levels::of((0..height).flat_map(row));
        let inner = Levels::of((1..height - 1).flat_map(|y| row(y).take(width - 1).skip(1)));
        // The outermost pixels may be a brighter neighbour's. Then they do not count, unless the rest is only noise.
        let (all, own) = (whole.contrast(), inner.contrast());
        let has_neighbour = 4 * own < 3 * all && (own >= OWN_CONTRAST || 4 * own >= all);
        let levels = if has_neighbour { inner } else { whole };
        let (contrast, is_light) = (levels.contrast(), levels.is_mostly_dark());
        let inked_beyond = |sixteenths: u8| {
            let margin = (u16::from(contrast) * u16::from(sixteenths) / 16) as u8;
            let is_ink = move |level: u8| {
                if is_light { level > levels.least + margin } else { level < levels.most - margin }
            };
            (0..height).map(move |y| row(y).rev().fold(0, |bits, level| bits << 1 | u32::from(is_ink(level))))
        };
        let [low, middle, high] = SIXTEENTHS.map(inked_beyond);
        Self {
            ink: middle.collect(),
            grey: low.zip(high).map(|(low, high)| low & !high).collect(),
            contrast,
            is_light,
        }
    }

    /// Adds it to frames of its size.
    pub fn push_to(&self, frames: &mut Frames) {
        frames.push_with(|x, y| self.ink[y] >> x & 1 == 1);
    }
}

/// The extremes and the mean of some pixels.
#[derive(Clone, Copy)]
struct Levels {
    least: u8,
    most: u8,
    sum: usize,
    count: usize,
}

impl Levels {
    fn of(levels: impl Iterator<Item = u8>) -> Self {
        levels.fold(Self { least: u8::MAX, most: 0, sum: 0, count: 0 }, |all, level| Self {
            least: all.least.min(level),
            most: all.most.max(level),
            sum: all.sum + usize::from(level),
            count: all.count + 1,
        })
    }

    fn contrast(self) -> u8 {
        self.most - self.least
    }

    /// Then the ink is light, since paper is what most of a cell is.
    fn is_mostly_dark(self) -> bool {
        2 * self.sum < usize::from(self.least + self.most) * self.count
    }
}
