//! The files that `read` takes and gives, and its batches.

#[path = "../common/mod.rs"]
mod common;
mod damaged;
mod decoding;
mod desk;
mod pdf_maker;
mod ways;
