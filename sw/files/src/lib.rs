//! What every writer of files shares: whole files or none, and users' text kept as text.

mod atomic;
mod xml;

pub use atomic::{AtomicFile, protect_inputs, write_atomically};
pub use xml::escape_xml;
