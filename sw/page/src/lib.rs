//! From a grey page to frames: threshold, lines, the pitch grid and cells.

mod cells;
mod grid;
mod ink;
mod layout;
mod lines;
mod pictures;
mod pose;
mod skew;
mod statistics;
#[cfg(test)]
mod test_page;

pub use cells::{Cell, Cutter, Nudge};
pub use layout::{Layout, TextLine, segment};
pub use pictures::Picture;
