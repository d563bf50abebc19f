//! The front end that screens and pages share: a band of rows, and a framer that cuts rectangles out of it.
//! Whoever holds the framer says where the cuts are.

mod band;
mod framer;

use crate::sizes::bits_for;
pub(crate) use framer::Framer;

/// A ring of pixels. Pixel (x, y) of a picture whose rows are `stride` apart is at `(y * stride + x) % pixels`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BandSizes {
    pub pixel_bits: usize,
    /// The pixels that are written at once: a power of two.
    pub beat_pixels: usize,
    /// The pixels that are read at once. A word of them may have 256 bits.
    pub window: usize,
    /// The room: an even number of words.
    pub pixels: usize,
}

impl BandSizes {
    /// Enough that any window lies within two words.
    pub fn word_pixels(&self) -> usize {
        (self.window - 1).next_power_of_two().max(2 * self.beat_pixels)
    }

    /// The bits of a pixel's place.
    pub fn address_bits(&self) -> usize {
        bits_for(self.pixels)
    }

    /// The words and the width of each of its two memories.
    pub fn bank(&self) -> (usize, usize) {
        (self.pixels / self.word_pixels() / 2, self.word_pixels() * self.pixel_bits)
    }
}
