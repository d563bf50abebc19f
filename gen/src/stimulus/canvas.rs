use glyphwalk_model::{FrameSize, Frames};
use rand::Rng;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

/// A frame of which some pixels are settled.
pub(super) struct Canvas {
    colours: Vec<Option<bool>>,
    painted: Vec<u32>,
}

impl Canvas {
    pub fn new(size: FrameSize) -> Self {
        Self { colours: vec![None; size.bits()], painted: Vec::new() }
    }

    pub fn colour(&self, pixel: u32) -> Option<bool> {
        self.colours[pixel as usize]
    }

    /// Fails if the pixel has the other colour.
    pub fn paint(&mut self, pixel: u32, black: bool) -> bool {
        if self.colour(pixel).is_none() {
            self.painted.push(pixel);
        }
        *self.colours[pixel as usize].get_or_insert(black) == black
    }

    /// Paints all of the pixels, or none.
    pub fn paint_all(&mut self, mut pixels: impl Iterator<Item = (u32, bool)>) -> bool {
        let before = self.mark();
        let done = pixels.all(|(pixel, black)| self.paint(pixel, black));
        if !done {
            self.undo_to(before);
        }
        done
    }

    pub fn mark(&self) -> usize {
        self.painted.len()
    }

    pub fn undo_to(&mut self, mark: usize) {
        self.painted.drain(mark..).for_each(|pixel| self.colours[pixel as usize] = None);
    }

    /// Adds the frame, with noise of a random density in its other pixels, and starts a new one.
    pub fn finish(&mut self, random: &mut Random, frames: &mut Frames) {
        let density = random.random_range(0..16);
        frames.push_words(|words| {
            for word in words.iter_mut() {
                let [a, b, c]: [u64; 3] = random.random();
                *word = match density {
                    0 => 0,
                    1..5 => a & b & c,
                    5..9 => a & b,
                    9..13 => a,
                    13..15 => a | b,
                    _ => u64::MAX,
                };
            }
            for &pixel in &self.painted {
                let (word, bit) = (&mut words[pixel as usize / 64], pixel % 64);
                *word = *word & !(1 << bit) | u64::from(self.colour(pixel) == Some(true)) << bit;
            }
        });
        self.undo_to(0);
    }
}
