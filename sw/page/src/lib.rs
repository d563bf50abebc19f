//! From a file to frames: decoding, threshold, lines, the pitch grid and cells.

mod cells;
mod centre;
pub mod decode;
mod grid;
mod ink;
mod layout;
mod lines;
mod pictures;
mod pose;
mod skew;
mod statistics;

pub use cells::{Cell, Cutter, Nudge};
pub use centre::ink_centre;
pub use layout::{Layout, TextLine, segment};
pub use pictures::Picture;

#[inline]
fn knob(name: &'static str, default: f32) -> f32 {
    static SET: std::sync::LazyLock<Vec<(String, f32)>> = std::sync::LazyLock::new(|| {
        std::env::vars()
            .filter_map(|(k, v)| Some((k.strip_prefix("K_")?.to_owned(), v.parse().ok()?)))
            .collect()
    });
    SET.iter().find(|(k, _)| k == name).map_or(default, |x| x.1)
}
