//! All that runs a tool on a core: simulation, the comparison with software, the proof, synthesis and boards.

#![deny(missing_docs)]

mod engine;
mod error;
mod estimate;
mod link;
mod prove;
mod rtl;
mod serial;
mod speed;
mod synth;
mod tool;
mod verify;
mod verilator;
mod video;

pub use engine::CoreEngine;
pub use error::Error;
pub use estimate::Estimate;
pub use prove::{Effort, Proof, ProofOutcome, prove};
pub use speed::Speed;
pub use synth::{Routed, Synthesis};
pub use verify::{Check, Coverage, Failure, Report, Verification};
pub use video::VideoCore;

/// Whether Verilator, and the compiler that it needs, are installed.
pub fn has_verilator() -> bool {
    verilator::check_tools().is_ok()
}
