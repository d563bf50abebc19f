//! Segmentation, context, training and adaptation, on synthetic pages and on real ones.

mod blocks;
#[path = "../common/mod.rs"]
mod common;
mod context;
mod dirt;
mod faults;
mod fitting;
mod geometry;
mod letters;
mod pages;
mod real_pages;
mod signs;
mod tints;
mod training;
