//! What every job shares: whole files or none, users' text kept as text, and a way to report progress.

mod atomic;
mod cell;
#[cfg(feature = "plot")]
pub mod plot;
mod progress;
mod scratch;
mod subprocess;
mod xml;

pub use atomic::{AtomicFile, create_folder, protect_inputs, write_atomically};
pub use cell::escape_cell;
pub use progress::{Progress, Silent};
pub use scratch::{Scratch, remove_unfinished, uninterrupted};
pub use subprocess::Subprocess;
pub use xml::escape_xml;
