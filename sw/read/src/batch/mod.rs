//! Many pages from many files: read in parallel, written in order, with a few in memory at a time.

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
pub use run::{Batch, BatchOptions};
pub use scanner::{Scan, ScanOptions, list_scanners, scan};

/// What ends a whole batch. A bad input does not: it is an [`Event`].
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

/// What a batch tells as it goes, in the order of the pages. Each message names its file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// The share of the work that is done, from 0 to 1.
    Progress(f64),
    /// Something that the user should know, though the page was written. It names the page or the file.
    Warning(String),
    /// A file or a page that was left out.
    BadInput(String),
}
