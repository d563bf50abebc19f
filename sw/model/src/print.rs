//! What the reader and every model of print agree on.

use crate::{FrameSize, Registration};

/// The frame of every print model that training makes.
pub const FRAME: FrameSize = FrameSize::new(24, 40);
/// It leaves two columns on each side for wide letters, nine rows for accents, and ten for descenders.
pub const REGISTRATION: Registration = Registration { pitch: 20, baseline: 30, letter_height: 21 };

/// The pitch by which a letter of proportional type is framed, from the width of its ink and the height of
/// capitals. It keeps its shape, unless it is wider than a capital is high: then it is squeezed to that width.
pub fn natural_pitch(width: f32, height: f32) -> f32 {
    width.max(height) * f32::from(REGISTRATION.pitch) / f32::from(REGISTRATION.letter_height)
}

/// Each Cyrillic letter that prints exactly as a Latin one does, with that twin.
pub fn cyrillic_twins() -> impl Iterator<Item = (char, char)> {
    "аеорсухёѕіїјАВЕКМНОРСТХЁЅІЇЈ".chars().zip("aeopcyxësiïjABEKMHOPCTXËSIÏJ".chars())
}

/// The symbol whose class stands for this one's shape in a model of `symbols`.
///
/// No pixel tells twins apart, so the trees learn both as the Latin letter. The Cyrillic class stays
/// in the model with no leaf that names it, and the reader chooses it by the word's alphabet.
pub fn shape_of(symbol: char, symbols: &[char]) -> char {
    let twin = cyrillic_twins().find(|(cyrillic, latin)| *cyrillic == symbol && symbols.contains(latin));
    twin.map_or(symbol, |(_, latin)| latin)
}
