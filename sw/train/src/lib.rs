//! Fonts, the defect model, tree design and transcript alignment.

pub mod defects;
pub mod design;
mod error;
mod font;
pub mod preclassifier;
pub mod print;
mod random;
pub mod screen;
pub mod sets;
pub mod shapes;
mod typewriter;

pub use error::TrainError;
pub use font::{Font, FontError};
pub use glyphwalk_files::{Progress, Silent};
pub use random::{Random, stream};
pub use typewriter::{Typewriter, UNDERLINE};
