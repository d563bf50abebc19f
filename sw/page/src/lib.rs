//! From a file to frames: decoding, threshold, lines, the pitch grid and cells.

mod centre;
pub mod decode;

pub use centre::ink_centre;
