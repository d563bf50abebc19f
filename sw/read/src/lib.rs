//! The page reader, context and output formats.

#![deny(missing_docs)]

pub mod batch;
mod compose;
mod context;
mod lattice;
mod mark;
mod orientation;
pub mod output;
mod reader;
mod restriction;
mod score;
mod screen;
mod search;
mod sheet;
mod spacing;
#[cfg(test)]
mod tests;
mod text;
mod transcript;
mod trees;
mod upright;
mod warnings;

pub use context::Alphabet;
pub use mark::Mark;
pub use reader::{Lattices, LayoutReader, ReadError, ReadOptions, Reader};
pub use score::{Confusion, Score};
pub use screen::screen_text;
pub use search::Weights;
pub use sheet::{Letter, Sheet};
pub use text::{Alternative, Block, BlockKind, Glyph, Line, PageText, Rect};
pub use transcript::{Transcribed, TranscribedFolder, Transcripts, alignment};
