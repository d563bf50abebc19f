use std::io;

use glyphwalk_gen::Error as GenerateError;

/// Why a job could not be done. The message names the file or the option, and the cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or an option is not as it must be.
    #[error("{0}")]
    Invalid(String),
    /// The model is too large for a device, or unlike the model that a core was built for.
    #[error("{0}")]
    DoesNotFit(String),
    /// An outside program is missing or failed, or an engine did.
    #[error("{0}")]
    Failed(String),
    /// A file could not be read or written.
    #[error(transparent)]
    Io(#[from] io::Error),
}

pub(crate) fn invalid(cause: impl ToString) -> Error {
    Error::Invalid(cause.to_string())
}

#[cfg(any(feature = "read", feature = "simulate"))]
pub(crate) fn require(holds: bool, otherwise: impl ToString) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(invalid(otherwise)) }
}

/// Each source's errors are of the kind named, but for those in its braces.
macro_rules! sources {
    ($($($feature:literal)? $kind:ident: $source:ty { $($pattern:pat => $error:expr),* })*) => {$(
        $(#[cfg(feature = $feature)])?
        impl From<$source> for Error {
            fn from(error: $source) -> Self {
                match error {
                    $($pattern => $error,)*
                    other => Self::$kind(other.to_string()),
                }
            }
        }
    )*};
}

sources! {
    Invalid: glyphwalk_model::FileError {}
    Invalid: glyphwalk_model::InvalidModel {}
    Failed: glyphwalk_model::EngineError {}
    Invalid: GenerateError {
        GenerateError::Io(error) => error.into(),
        GenerateError::DoesNotFit(cause) => Self::DoesNotFit(cause),
        tool @ (GenerateError::MissingTool { .. } | GenerateError::ToolFailed { .. }) => Self::Failed(tool.to_string())
    }
    "import" Invalid: glyphwalk_import::ImportError {}
    "quantize" Invalid: glyphwalk_quantize::QuantizeError {}
    "read" Invalid: glyphwalk_image::DecodeError {}
    "read" Invalid: glyphwalk_read::ReadError { glyphwalk_read::ReadError::Engine(error) => error.into() }
    "read" Invalid: crate::BatchError {
        crate::BatchError::Engine(error) => error.into(),
        crate::BatchError::Output(error) => error.into()
    }
    "sets" Invalid: glyphwalk_data::SetError { glyphwalk_data::SetError::Engine(error) => error.into() }
    "simulate" Failed: glyphwalk_sim::Error { glyphwalk_sim::Error::Gen(error) => error.into() }
    "train" Invalid: glyphwalk_fit::FitError { glyphwalk_fit::FitError::Engine(error) => error.into() }
    "train" Invalid: glyphwalk_train::FontError {}
    "train" Invalid: glyphwalk_train::TrainError {}
}
