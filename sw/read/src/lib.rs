//! The page reader, context and output formats.

#![deny(missing_docs)]

pub mod batch;
mod compose;
mod context;
mod margins;
pub mod output;
mod reader;
mod recognise;
mod restriction;
mod rivals;
mod score;
mod screen;
mod sheet;
mod sift;
mod spacing;
mod text;
mod transcribed;
mod warnings;

pub use context::Alphabet;
pub use reader::{CellReader, ReadError, ReadOptions, Reader};
pub use score::{Confusion, Score};
pub use screen::screen_text;
pub use sheet::{Mark, Sheet};
pub use text::{Alternative, Glyph, Line, PageText, Rect};
pub use transcribed::Transcribed;
