//! From a model to a bundle of Verilog, and a routed design.
//!
//! A module of `backend` turns a model into a `Design`, whose `Interface` says what crosses the core's ports.
//! The bundle's files, the simulators and synthesis all work from those two, and know no back end.

#![deny(missing_docs)]

mod backend;
mod bundle;
mod bus;
mod c;
mod codec;
mod design;
mod device;
mod error;
mod fit;
mod hardware;
mod header;
mod interface;
mod name;
mod prove;
mod samples;
mod stimulus;
mod synth;
mod text;
mod tool;
mod votes;

pub use backend::pixel_walker::TableSize;
pub use bundle::Bundle;
pub use c::{list_frames, list_rows, model_in_c};
pub use device::{Board, Device};
pub use error::Error;
pub use hardware::{Backend, Bus, Hardware, TableKind, Vote};
pub use samples::Samples;
pub use stimulus::Stimulus;
pub use synth::{Routed, Synthesis};

/// What `glyphwalk-sim` shares with this crate. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::backend::TableFormat;
    pub use crate::codec::Codec;
    pub use crate::design::{TableImage, TablePart};
    pub use crate::interface::{Interface, Results};
    pub use crate::prove::{Proof, prove};
    pub use crate::samples::Rows;
    pub use crate::stimulus::{Parents, RowStimulus};
    pub use crate::synth::netlist;
    pub use crate::tool::Tool;
    pub use crate::votes::VoteTables;
}
