//! Frames, trees, the model file, the [`Engine`] seam, the software engine and the vote.

mod atomic;
mod builtin;
mod classifier;
mod engine;
pub mod ensemble;
mod file;
mod frame;
mod graphviz;
mod grey;
mod leaf;
mod model;
pub mod preclassifier;
pub mod preparation;
pub mod shapes;
mod soft;
mod tree;
mod verdict;
mod vote;

pub use atomic::{AtomicFile, write_atomically};
pub use classifier::Classifier;
pub use engine::{Engine, EngineError, Walk, Walks};
pub use file::FileError;
pub use frame::{Frame, FrameSize, Frames, SHIFTS};
pub use grey::Grey;
pub use leaf::{ClassId, Leaf, Probability, Rival};
pub use model::{BLANK_CLASS, Decision, FirstStage, Input, InvalidModel, Model, Registration, TwoStage};
pub use soft::SoftEngine;
pub use tree::{Branch, Node, Tree};
pub use verdict::{Candidate, Stage, Verdict};
