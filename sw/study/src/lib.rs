//! The papers' experiments, on any font. Each module has its `Settings`, whose default is the full
//! size, and a `run` that gives a [`Report`].

pub mod accuracy_map;
pub mod asymptote;
pub mod bayes_error;
pub mod bound;
pub mod preclassifier;
mod rate;
mod report;
mod scanner;
pub mod typewriters;

use glyphwalk_fit::FitError;
use glyphwalk_infer::EngineError;
use glyphwalk_model::InvalidModel;
use glyphwalk_read::ReadError;
use glyphwalk_train::{Font, TrainError};

pub use rate::Rate;
pub use report::{Report, Table};

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StudyError {
    #[error("{0}")]
    Input(String),
    #[error(transparent)]
    Train(#[from] TrainError),
    #[error(transparent)]
    Invalid(#[from] InvalidModel),
    #[error(transparent)]
    Engine(#[from] EngineError),
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Fit(#[from] FitError),
}

fn require(holds: bool, cause: impl FnOnce() -> String) -> Result<(), StudyError> {
    if holds { Ok(()) } else { Err(StudyError::Input(cause())) }
}

/// There must be two symbols or more, and the font must draw them all.
fn require_symbols(font: &Font, symbols: &[char]) -> Result<(), StudyError> {
    require(symbols.len() >= 2, || "the study needs two characters or more".into())?;
    let lacking: String = symbols.iter().filter(|&&symbol| !font.has(symbol)).collect();
    require(lacking.is_empty(), || format!("{} does not draw these characters: {lacking}", font.name()))
}
