//! From a model to a packed table, a bundle of Verilog, and a routed design.

mod bundle;
mod device;
mod error;
mod fit;
mod hardware;
mod name;
mod stimulus;
mod synth;
mod table;
mod tool;

pub use bundle::Bundle;
pub use device::{Board, Device};
pub use error::Error;
pub use hardware::{Hardware, TableKind, TableSize};
pub use stimulus::Stimulus;
pub use synth::{Routed, Synthesis};

/// What `glyphwalk-sim` shares with this crate. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::stimulus::Parents;
    pub use crate::synth::netlist;
    pub use crate::table::{Table, frame_bytes};
    pub use crate::tool::Tool;
}
