//! The page reader, adaptation, context and output formats.

mod adapt;
pub mod batch;
pub mod output;
mod reader;
mod text;

pub use adapt::{ADAPT_PAGES, adapt};
pub use reader::{ReadError, ReadOptions, Reader};
pub use text::{Alternative, Glyph, Line, PageText, Rect};
