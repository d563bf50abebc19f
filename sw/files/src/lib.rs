//! What every job shares: whole files or none, users' text kept as text, and a way to report progress.

mod atomic;
mod progress;
mod xml;

pub use atomic::{AtomicFile, protect_inputs, write_atomically};
pub use progress::{Progress, Silent};
pub use xml::escape_xml;
