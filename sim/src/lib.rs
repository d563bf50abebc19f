//! Engines that run a model on the generated core, and their comparison with software.
//!
//! ```no_run
//! use glyphwalk_gen::Hardware;
//! use glyphwalk_model::{Classifier, Frames, Model};
//! use glyphwalk_sim::CoreEngine;
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let model = Model::load("digits.gwm")?;
//! # let frames = Frames::new(model.frame());
//! let mut engine = CoreEngine::verilator(&model, &Hardware::default())?;
//! let verdicts = Classifier::new(&model).classify(&mut engine, &frames)?;
//! # Ok(()) }
//! ```

mod engine;
mod error;
mod link;
mod rtl;
mod serial;
mod speed;
mod verify;
mod verilator;

pub use engine::CoreEngine;
pub use error::Error;
pub use speed::Speed;
pub use verify::{Check, Coverage, Failure, Report, Verification};

/// Whether Verilator, and the compiler that it needs, are installed.
pub fn has_verilator() -> bool {
    verilator::check_tools().is_ok()
}
