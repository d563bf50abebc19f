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
mod instructions;
mod leaf;
mod model;
pub mod preclassifier;
pub mod preparation;
pub mod shapes;
mod soft;
mod tree;
mod two_stage;
mod verdict;
mod vote;
mod xml;

pub use atomic::{AtomicFile, write_atomically};
pub use classifier::Classifier;
pub use engine::{Engine, EngineError, Walk, Walks};
pub use file::FileError;
pub use frame::{Frame, FrameSize, Frames, SHIFTS};
pub use grey::Grey;
pub use instructions::Instructions;
pub use leaf::{ClassId, Leaf, Probability, Rival};
pub use model::{BLANK_CLASS, Decision, Input, InvalidModel, Model, Registration};
pub use soft::SoftEngine;
pub use tree::{Branch, Node, Tree};
pub use two_stage::{FirstStage, TwoStage};
pub use verdict::{Candidate, Stage, Verdict};
pub use xml::escape_xml;
