//! Rows of samples, as the formats store them, to rows of grey.

use glyphwalk_model::Grey;

use super::transform::mix;
use super::zeroed;

pub enum Colour {
    /// 0 is black.
    Light,
    /// 0 is white.
    Ink,
    /// The grey of each index.
    Palette(Vec<u8>),
    Rgb,
    Cmyk,
}

/// What the channel after the colour's means. Pictures are laid over white.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Alpha {
    None,
    Straight,
    Premultiplied,
}

/// Samples of 1 to 16 bits, most significant bit first, with each row starting on a byte.
pub struct Layout {
    colour: Colour,
    alpha: Alpha,
    channels: usize,
    bits: usize,
    /// The level of each value of a sample; with no colour channel but one, its grey.
    levels: Vec<u8>,
}

/// The luma of JPEG, so that a page has one grey in every format.
#[inline]
pub fn luma(red: u8, green: u8, blue: u8) -> u8 {
    ((77 * u32::from(red) + 150 * u32::from(green) + 29 * u32::from(blue) + 128) >> 8) as u8
}

impl Colour {
    pub fn channels(&self) -> usize {
        match self {
            Self::Light | Self::Ink | Self::Palette(_) => 1,
            Self::Rgb => 3,
            Self::Cmyk => 4,
        }
    }
}

impl Layout {
    /// There must be `channels` enough for the colour and the alpha. Any more are passed over.
    pub fn new(colour: Colour, alpha: Alpha, channels: usize, bits: usize) -> Self {
        Self::with_full_scale(colour, alpha, channels, bits, (1 << bits) - 1)
    }

    pub fn opaque(colour: Colour, bits: usize) -> Self {
        let channels = colour.channels();
        Self::new(colour, Alpha::None, channels, bits)
    }

    pub fn with_full_scale(colour: Colour, alpha: Alpha, channels: usize, bits: usize, full: usize) -> Self {
        let level = |value: usize| ((value.min(full) * 255 + full / 2) / full) as u8;
        let levels = (0..1 << bits).map(|value| match &colour {
            Colour::Ink => !level(value),
            Colour::Palette(greys) => greys.get(value).copied().unwrap_or(0),
            _ => level(value),
        });
        Self { levels: levels.collect(), colour, alpha, channels, bits }
    }

    pub fn row_bytes(&self, width: usize) -> usize {
        (width * self.channels * self.bits).div_ceil(8)
    }

    /// Whether the samples are the grey already.
    pub fn is_grey(&self) -> bool {
        matches!(self.colour, Colour::Light) && (self.channels, self.bits) == (1, 8) && self.is_unscaled()
    }

    fn is_unscaled(&self) -> bool {
        self.levels.get(254) == Some(&254)
    }

    /// `samples` must hold all the rows.
    pub fn picture(&self, samples: &[u8], width: usize, height: usize) -> Grey {
        let mut pixels = zeroed(width * height);
        for (row, grey) in samples.chunks_exact(self.row_bytes(width)).zip(pixels.chunks_exact_mut(width)) {
            self.convert(row, grey);
        }
        Grey::new(width, height, pixels)
    }

    /// Fills `grey` from the start of `row`.
    pub fn convert(&self, row: &[u8], grey: &mut [u8]) {
        match (&self.colour, self.channels, self.bits) {
            _ if self.is_grey() => grey.copy_from_slice(&row[..grey.len()]),
            (_, 1, 1) => self.spread_bits(row, grey),
            (_, 1, 8) => {
                grey.iter_mut().zip(row).for_each(|(grey, &at)| *grey = self.levels[usize::from(at)])
            }
            (Colour::Rgb, 3, 8) if self.is_unscaled() => {
                for (grey, &[red, green, blue]) in grey.iter_mut().zip(row.as_chunks().0) {
                    *grey = luma(red, green, blue);
                }
            }
            (Colour::Rgb, 4, 8) if self.alpha == Alpha::Straight => {
                for (grey, &pixel) in grey.iter_mut().zip(row.as_chunks().0) {
                    // Taken as one word, so that the loop is vectorised.
                    let word = u32::from_le_bytes(pixel);
                    *grey =
                        mix(255, luma(word as u8, (word >> 8) as u8, (word >> 16) as u8), (word >> 24) as u8);
                }
            }
            (_, _, 8) => self.convert_any(grey, |index| row[index].into()),
            (_, _, 16) => self.convert_any(grey, |index| u16::from_be_bytes(row.as_chunks().0[index]).into()),
            _ => self.convert_any(grey, |index| packed_sample(row, index, self.bits)),
        }
    }

    fn spread_bits(&self, row: &[u8], grey: &mut [u8]) {
        static MASKS: [u64; 256] = {
            let mut masks = [0; 256];
            let mut index = 0;
            while index < 256 * 8 {
                let (byte, bit) = (index / 8, index % 8);
                masks[byte] |= ((byte as u64 >> bit & 1) * 0xff) << (8 * bit);
                index += 1;
            }
            masks
        };
        let [clear, set] = [0, 1].map(|bit| u64::from_ne_bytes([self.levels[bit]; 8]));
        let spread = |byte: u8| (clear ^ (MASKS[usize::from(byte)] & (clear ^ set))).to_be_bytes();
        let (whole, rest) = grey.as_chunks_mut();
        whole.iter_mut().zip(row).for_each(|(eight, &byte)| *eight = spread(byte));
        if !rest.is_empty() {
            rest.copy_from_slice(&spread(row[whole.len()])[..rest.len()]);
        }
    }

    fn convert_any(&self, grey: &mut [u8], sample: impl Fn(usize) -> usize) {
        let alpha_channel = self.colour.channels();
        let full = (1 << self.bits) - 1;
        for (x, grey) in grey.iter_mut().enumerate() {
            let level = |channel: usize| self.levels[sample(x * self.channels + channel)];
            let alpha = || (sample(x * self.channels + alpha_channel) * 255 / full) as u8;
            let colour = match self.colour {
                Colour::Rgb => luma(level(0), level(1), level(2)),
                Colour::Cmyk => mix(!luma(level(0), level(1), level(2)), 0, level(3)),
                _ => level(0),
            };
            *grey = match (self.alpha, &self.colour) {
                (Alpha::Straight, _) => mix(255, colour, alpha()),
                (Alpha::Premultiplied, Colour::Light | Colour::Rgb) => colour.saturating_add(!alpha()),
                _ => colour,
            };
        }
    }
}

fn packed_sample(row: &[u8], index: usize, bits: usize) -> usize {
    let start = index * bits;
    let byte = |ahead: usize| usize::from(row.get(start / 8 + ahead).copied().unwrap_or(0));
    (byte(0) << 16 | byte(1) << 8 | byte(2)) >> (24 - bits - start % 8) & ((1 << bits) - 1)
}
