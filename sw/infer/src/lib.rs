//! Runs a model: the [`Engine`] seam, the software engine, and the rules that turn leaves into labels.

#![deny(missing_docs)]

#[cfg(target_arch = "x86_64")]
mod byte_packer;
mod classifier;
mod engine;
mod instructions;
mod preclassifier;
mod predictor;
mod row_packer;
mod screen;
mod shapes;
mod soft;
mod sum;
mod verdict;
mod vote;
mod walk_check;

pub use classifier::Classifier;
pub use engine::{Answer, Engine, Walk, Walks};
pub use glyphwalk_model::EngineError;
pub use instructions::Instructions;
pub use predictor::Predictor;
pub use row_packer::RowPacker;
pub use screen::{Character, ScreenReader};
pub use soft::SoftEngine;
pub use verdict::{Candidate, Stage, Verdict};
pub use vote::leaf_votes;
