//! From a model to a packed table, a bundle of Verilog, and a routed design.
//!
//! ```no_run
//! use glyphwalk_gen::{Bundle, Hardware};
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let model = glyphwalk_model::Model::load("digits.gwm")?;
//! let mut hardware = Hardware::default();
//! hardware.lanes = 2;
//! Bundle::new(&model, &hardware)?.write("rtl")?;
//! # Ok(()) }
//! ```

mod bundle;
mod device;
mod error;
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
