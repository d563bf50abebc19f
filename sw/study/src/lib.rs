//! The papers' experiments, on any font.

pub mod plot;
