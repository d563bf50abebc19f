//! The options that several commands take.

mod engine;
mod glyphs;
mod hardware;
mod model;
mod set;
mod values;

pub use engine::EngineArg;
pub use glyphs::GlyphArgs;
pub use hardware::{BoardArg, HardwareArgs, ShapeArgs, VideoArgs, devices};
pub use model::{ModelArg, model_or_builtin};
pub use set::SetArg;
pub use values::{count_up_to, described, number_within, one_of, set};
