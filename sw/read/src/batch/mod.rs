//! Many pages from many files: read in parallel, written in order, with a few in memory at a time.

mod corrections;
mod destination;
mod inputs;
mod names;
mod ordered;
mod range;
mod run;
mod scanner;

use std::io;

use glyphwalk_infer::EngineError;

pub use destination::Destination;
pub use inputs::Inputs;
pub use range::PageRange;
pub use run::{Batch, PageReader};
pub use scanner::{Scan, ScanOptions, list_scanners, scan};

/// What ends a whole batch. A bad input does not: it is left out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BatchError {
    /// The batch cannot be done as it was asked for. The text says why.
    #[error("{0}")]
    Refused(String),
    /// The output could not be written.
    #[error(transparent)]
    Output(#[from] io::Error),
    /// The engine failed.
    #[error(transparent)]
    Engine(#[from] EngineError),
}

/// What a batch met on its way. Its [`Progress`](glyphwalk_files::Progress) has heard of each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BatchOutcome {
    /// The files and pages that could not be read.
    pub left_out: usize,
    /// The warnings about pages that were written.
    pub warnings: usize,
}
