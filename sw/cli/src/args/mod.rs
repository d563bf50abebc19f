//! The options that several commands take.

mod engine;
mod glyphs;
mod hardware;
mod model;
mod preclassifier;
mod set;
mod values;

pub use engine::EngineArg;
pub use glyphs::GlyphArgs;
pub use hardware::{BoardArg, HardwareArgs, ShapeArgs, devices};
pub use model::{ModelArg, model_or_builtin};
pub use preclassifier::DesignArg;
pub use set::SetArg;
pub use values::{count_up_to, frame_size, number_within, set};
