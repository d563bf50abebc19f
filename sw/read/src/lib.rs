//! The page reader, adaptation, context and output formats.

mod adapt;
pub mod batch;
mod compose;
mod context;
mod fit;
pub mod output;
mod reader;
mod recognise;
mod score;
mod sheet;
mod sift;
mod spacing;
mod text;
mod transcribed;

pub use adapt::{ADAPT_PAGES, OpenEngine, adapt};
pub use fit::{Aligned, Fitted, fit};
pub use reader::{ReadError, ReadOptions, Reader};
pub use score::{Confusion, Score};
pub use text::{Alternative, Glyph, Line, PageText, Rect};
pub use transcribed::Transcribed;

#[inline]
fn knob(name: &'static str, default: f32) -> f32 {
    static SET: std::sync::LazyLock<Vec<(String, f32)>> = std::sync::LazyLock::new(|| {
        std::env::vars()
            .filter_map(|(k, v)| Some((k.strip_prefix("K_")?.to_owned(), v.parse().ok()?)))
            .collect()
    });
    SET.iter().find(|(k, _)| k == name).map_or(default, |x| x.1)
}
