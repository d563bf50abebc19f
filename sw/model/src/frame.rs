use std::fmt;
use std::str::FromStr;

use bitvec::prelude::{BitSlice, Lsb0};
use bitvec::view::BitView;
use serde::{Deserialize, Serialize};

use crate::{EngineError, Grey};

/// The second stage's shifts, in the order that engines return them. Under `(dx, dy)`, a test of
/// pixel `(x, y)` reads `(x + dx, y + dy)`, and all outside the frame is white.
pub const SHIFTS: [(i32, i32); 8] = [(-1, -1), (0, -1), (1, -1), (-1, 0), (1, 0), (-1, 1), (0, 1), (1, 1)];

/// The size of a model's frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FrameSize {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
}

impl FrameSize {
    /// A size in pixels. A [`Model`](crate::Model) checks it.
    pub const fn new(width: u32, height: u32) -> Self {
        Self { width, height }
    }

    /// The size of a picture.
    #[doc(hidden)]
    pub fn of(picture: &Grey) -> Self {
        Self::new(picture.width() as u32, picture.height() as u32)
    }

    /// The pixels of a frame.
    #[inline]
    pub const fn bits(self) -> usize {
        self.width as usize * self.height as usize
    }

    /// The 64-bit words that one frame takes.
    #[inline]
    pub const fn words(self) -> usize {
        self.bits().div_ceil(64)
    }
}

impl FromStr for FrameSize {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let sides = text.split_once(['x', 'X', '×']);
        let size =
            sides.and_then(|(width, height)| Some(Self::new(width.parse().ok()?, height.parse().ok()?)));
        size.filter(|size| size.bits() > 0).ok_or("give a width and a height, such as 28x28")
    }
}

impl fmt::Display for FrameSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

/// One glyph's bits. Pixel `y * width + x` is that bit of the words, lowest first; 1 is black.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame<'a> {
    size: FrameSize,
    words: &'a [u64],
}

impl<'a> Frame<'a> {
    #[doc(hidden)]
    pub fn new(size: FrameSize, words: &'a [u64]) -> Self {
        Self { size, words }
    }

    /// Its width and height.
    pub fn size(self) -> FrameSize {
        self.size
    }

    /// The bits past the last pixel are 0.
    #[inline]
    pub fn words(self) -> &'a [u64] {
        self.words
    }

    #[doc(hidden)]
    pub fn bits(self) -> &'a BitSlice<u64, Lsb0> {
        &self.words.view_bits()[..self.size.bits()]
    }

    /// Whether pixel `y * width + x` is black. It must lie within the frame.
    #[inline]
    pub fn is_black(self, pixel: usize) -> bool {
        self.words[pixel / 64] >> (pixel % 64) & 1 == 1
    }

    /// The colour at a place that may lie outside the frame, where all is white.
    #[inline]
    pub fn is_black_at(self, x: i32, y: i32) -> bool {
        let inside = (x as u32) < self.size.width && (y as u32) < self.size.height;
        inside && self.is_black(y as usize * self.size.width as usize + x as usize)
    }
}

/// Draws the frame in `#` and `.`, a line for each row.
impl fmt::Display for Frame<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for row in self.bits().chunks(self.size.width as usize) {
            writeln!(f, "{}", row.iter().map(|black| if *black { '#' } else { '.' }).collect::<String>())?;
        }
        Ok(())
    }
}

/// A batch of frames of one size.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frames {
    size: FrameSize,
    words: Vec<u64>,
    /// The rows of a quantized model that the first frames were made from, `features` codes for each.
    codes: Vec<i64>,
    features: usize,
}

impl Frames {
    /// # Panics
    /// If the size has no pixels.
    pub fn new(size: FrameSize) -> Self {
        assert!(size.bits() > 0, "a frame needs a pixel");
        Self { size, words: Vec::new(), codes: Vec::new(), features: 0 }
    }

    /// The size of each frame.
    pub fn size(&self) -> FrameSize {
        self.size
    }

    /// The frames.
    pub fn len(&self) -> usize {
        self.words.len() / self.size.words()
    }

    /// Whether there is no frame.
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// One frame. It panics if there is no such frame.
    #[inline]
    pub fn get(&self, index: usize) -> Frame<'_> {
        let stride = self.size.words();
        Frame { size: self.size, words: &self.words[index * stride..][..stride] }
    }

    /// The frames, in the order in which they were added.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Frame<'_>> + Clone {
        self.words.chunks_exact(self.size.words()).map(|words| Frame { size: self.size, words })
    }

    /// Every frame's words, one frame after another.
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// Adds a frame that starts white and whose words `fill` sets.
    pub fn push_words(&mut self, fill: impl FnOnce(&mut [u64])) {
        let start = self.words.len();
        self.words.resize(start + self.size.words(), 0);
        fill(&mut self.words[start..]);
        let spare = self.size.words() * 64 - self.size.bits();
        self.words[start + self.size.words() - 1] &= u64::MAX >> spare;
    }

    /// Adds a frame from `is_black(x, y)`, which is called row by row.
    pub fn push_with(&mut self, mut is_black: impl FnMut(usize, usize) -> bool) {
        let (width, height) = (self.size.width as usize, self.size.height as usize);
        self.push_words(|words| {
            for y in 0..height {
                for x in 0..width {
                    let pixel = y * width + x;
                    words[pixel / 64] |= u64::from(is_black(x, y)) << (pixel % 64);
                }
            }
        });
    }

    /// # Panics
    /// If the frame has another size.
    pub fn push(&mut self, frame: Frame<'_>) {
        assert_eq!(frame.size, self.size, "a batch holds frames of one size");
        self.words.extend_from_slice(frame.words);
    }

    /// # Panics
    /// If the frames have another size.
    pub fn append(&mut self, other: &Frames) {
        assert_eq!(other.size, self.size, "a batch holds frames of one size");
        if self.is_empty()
            || (self.features, self.codes.len()) == (other.features, self.len() * other.features)
        {
            self.codes.extend_from_slice(&other.codes);
            self.features = other.features;
        }
        self.words.extend_from_slice(&other.words);
    }

    /// Keeps the rows of codes that the frames were made from, for a core that compares the features itself.
    #[doc(hidden)]
    pub fn attach_codes(&mut self, codes: Vec<i64>) {
        (self.features, self.codes) = (codes.len() / self.len().max(1), codes);
    }

    /// The row that a frame was made from, if it was kept.
    #[doc(hidden)]
    pub fn codes(&self, index: usize) -> Option<&[i64]> {
        self.codes.get(index * self.features..(index + 1) * self.features).filter(|codes| !codes.is_empty())
    }

    /// What every engine checks first.
    pub fn require_size(&self, wanted: FrameSize) -> Result<(), EngineError> {
        match self.size() {
            given if given == wanted => Ok(()),
            given => Err(EngineError::new(format!("the frames are {given}, and the model takes {wanted}"))),
        }
    }

    /// Removes the last frame, if there is one.
    pub fn pop(&mut self) {
        self.words.truncate(self.words.len().saturating_sub(self.size.words()));
        self.codes.truncate(self.len() * self.features);
    }

    /// Removes every frame.
    pub fn clear(&mut self) {
        self.words.clear();
        self.attach_codes(Vec::new());
    }
}
