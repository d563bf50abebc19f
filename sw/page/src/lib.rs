//! From a grey page to frames: threshold, lines, the pitch grid and cells.
//!
//! This crate knows geometry, and no letters. Where geometry leaves a doubt it offers rivals, for a
//! classifier to choose among: a [`Plan`] for the whole page, and the cuts of a [`Region`] of it.

mod assemble;
pub mod boxes;
mod cells;
mod clean;
mod geometry;
mod grid;
mod ink;
mod layout;
mod lines;
mod phrases;
mod pictures;
mod statistics;
#[cfg(test)]
mod test_page;
mod text_line;
mod view;

#[rustfmt::skip] pub fn knob(name: &str, default: f32) -> f32 { static K: std::sync::LazyLock<Vec<(String, f32)>> = std::sync::LazyLock::new(|| std::env::var("K").unwrap_or_default().split(',').filter_map(|p| p.split_once('=')).map(|(a, b)| (a.into(), b.parse().unwrap())).collect()); K.iter().find(|k| k.0 == name).map_or(default, |k| k.1) } //DEBUG
pub use cells::{Cell, Cutter, Gauge, Nudge};
pub use layout::Layout;
pub use phrases::{Region, Spacing};
pub use pictures::Picture;
pub use text_line::TextLine;
pub use view::{NoPrint, Plan, Treatment, View, segment};
