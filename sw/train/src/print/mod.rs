//! Models that read fixed-pitch print, from fonts and from pages.

mod fonts;
mod typecase;

use glyphwalk_model::{FrameSize, InvalidModel, Registration};

pub use fonts::{FontTraining, Method, font_samples, train_fonts};

/// The frame of every print model that training makes.
pub const FRAME: FrameSize = FrameSize::new(24, 40);
pub const REGISTRATION: Registration = Registration { pitch: 20, baseline: 30, letter_height: 21 };

/// Printable ASCII, less the blank.
pub fn ascii() -> Vec<char> {
    ('!'..='~').collect()
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TrainError {
    #[error("{0}")]
    Input(String),
    #[error(transparent)]
    Invalid(#[from] InvalidModel),
}

/// The characters of `text`, composed, sorted and each once, less white space.
pub fn symbols_of(text: &str) -> Vec<char> {
    use unicode_normalization::UnicodeNormalization;
    let symbols: std::collections::BTreeSet<char> =
        text.nfc().filter(|symbol| !symbol.is_whitespace()).collect();
    symbols.into_iter().collect()
}
