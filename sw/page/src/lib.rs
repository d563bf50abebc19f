//! From a grey page to its lines, and to a lattice of the glyphs that each might hold.
//!
//! This crate knows geometry, and no letters. Where geometry leaves a doubt it offers several [`Edge`]s over the
//! same ink, for a search to choose among.

#![deny(missing_docs)]

pub mod boxes;
mod geometry;
mod ink;
mod lattice;
mod layout;
mod lines;
mod stages;
pub mod statistics;
#[cfg(test)]
mod tests;

pub use lattice::{Cutter, Edge, Framing, Margin, Phrase, Setting};
pub use layout::{Hints, Layout};
pub use lines::{Gauge, Line};
pub use stages::Picture;
