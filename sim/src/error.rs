/// Why a simulation or a board gave no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The core could not be made, or a tool or a file failed.
    #[error(transparent)]
    Gen(#[from] glyphwalk_gen::Error),
    /// The core hung, or gave an answer that cannot be right.
    #[error("{0}")]
    Core(String),
    /// The simulator or the serial port failed.
    #[error("{0}")]
    Link(String),
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::Gen(error.into())
    }
}
