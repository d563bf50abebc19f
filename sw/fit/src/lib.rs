//! What both reads and trains: adapting a model to a document, and training one on transcribed pages.

#![deny(missing_docs)]

mod adapt;
mod joined;
mod labels;
mod pages;

pub use adapt::{ADAPT_PAGES, adapt};
pub use pages::{Aligned, Fitted, Source, Trial, fit};

/// Why a model could not be fitted to pages.
#[derive(Debug, thiserror::Error)]
pub enum FitError {
    /// A page or its transcript could not be read.
    #[error(transparent)]
    Read(#[from] glyphwalk_read::ReadError),
    /// The engine failed.
    #[error(transparent)]
    Engine(#[from] glyphwalk_infer::EngineError),
    /// The glyphs are not fit to train on.
    #[error(transparent)]
    Train(#[from] glyphwalk_train::TrainError),
}
