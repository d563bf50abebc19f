//! Engines that run a model on the generated core, and their comparison with software.

#![deny(missing_docs)]

mod engine;
mod error;
mod estimate;
mod link;
mod rtl;
mod serial;
mod speed;
mod verify;
mod verilator;

pub use engine::CoreEngine;
pub use error::Error;
pub use estimate::Estimate;
pub use speed::Speed;
pub use verify::{Check, Coverage, Failure, Report, Verification};

/// Whether Verilator, and the compiler that it needs, are installed.
pub fn has_verilator() -> bool {
    verilator::check_tools().is_ok()
}
