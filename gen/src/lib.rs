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
mod error;
mod hardware;
mod name;
mod stimulus;
mod table;
mod tool;

pub use bundle::Bundle;
pub use error::Error;
pub use hardware::{Hardware, TableKind, TableSize};
pub use stimulus::Stimulus;

/// What `glyphwalk-sim` shares with this crate. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::stimulus::Parents;
    pub use crate::table::{Table, frame_bytes};
    pub use crate::tool::Tool;
}
