//! The page reader, adaptation, context and output formats.

#![deny(missing_docs)]

mod adapt;
pub mod batch;
mod compose;
mod context;
mod fit;
mod margins;
pub mod output;
mod reader;
mod recognise;
mod restriction;
mod rivals;
mod score;
mod sheet;
mod sift;
mod spacing;
mod text;
mod transcribed;
mod warnings;

pub use adapt::{ADAPT_PAGES, OpenEngine, adapt};
pub use context::Alphabet;
pub use fit::{Aligned, Fitted, Source, Trial, fit};
pub use reader::{ReadError, ReadOptions, Reader};
pub use score::{Confusion, Score};
pub use text::{Alternative, Glyph, Line, PageText, Rect};
pub use transcribed::Transcribed;
