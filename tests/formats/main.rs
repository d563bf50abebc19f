//! The files that `read` takes and gives, and its batches.

mod batches;
mod browser;
#[path = "../common/mod.rs"]
mod common;
mod damaged;
mod decoding;
mod desk;
mod outputs;
mod pdf_maker;
mod proofreading;
mod reading;
mod scanning;
mod transcripts;
mod ways;
