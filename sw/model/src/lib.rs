//! What a model is, and its file.
//!
//! [`Forest`] is the plain form, which anyone can build and walk. [`Model`] is that form checked and packed:
//! equal splits are numbered once, and a frame holds one bit for each.

#![deny(missing_docs)]

mod builtin;
mod engine_error;
pub mod ensemble;
mod file;
mod forest;
mod frame;
mod grey;
mod leaf;
mod model;
pub mod preclassifier;
pub mod preparation;
pub mod print;
pub mod screen;
pub mod shapes;
mod tree;
mod two_stage;

pub use engine_error::EngineError;
pub use file::FileError;
pub use forest::{DecisionTree, Forest, Inputs, LeafValue, Rule, Split, SplitNode};
pub use frame::{Frame, FrameSize, Frames, SHIFTS};
pub use grey::Grey;
pub use leaf::{ClassId, Leaf, Probability, Rival};
pub use model::{BLANK_CLASS, Decision, Input, InvalidModel, Model, Registration};
pub use tree::{Branch, Node, Tree};
pub use two_stage::{FirstStage, TwoStage};
