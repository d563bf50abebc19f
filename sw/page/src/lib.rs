//! From a grey page to frames: threshold, lines, the pitch grid and cells.
//!
//! This crate knows geometry, and no letters. Where geometry leaves a doubt it offers rivals, for a
//! classifier to choose among: a [`Plan`] for the whole page, and the cuts of a [`Region`] of it.

#![deny(missing_docs)]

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

pub use cells::{Cell, Cutter, Gauge, Nudge};
pub use layout::Layout;
pub use phrases::{Region, Spacing};
pub use pictures::Picture;
pub use text_line::TextLine;
pub use view::{NoPrint, Plan, Treatment, View, segment};
