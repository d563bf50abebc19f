//! Fonts, the defect model, tree design, transcript alignment and import.

pub mod defects;
pub mod design;
mod error;
mod font;
pub mod import;
mod png;
pub mod preclassifier;
pub mod print;
mod progress;
mod random;
mod rejection;
pub mod sets;
pub mod shapes;
pub mod text_file;
mod typewriter;

pub use error::TrainError;
pub use font::{Font, FontError};
pub use png::png_of;
pub use progress::{Progress, Silent};
pub use random::{Random, stream};
pub use rejection::error_against_reject;
pub use typewriter::{Typewriter, UNDERLINE};
