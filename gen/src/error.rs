use std::io;

/// Why a core could not be generated, read or synthesized.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model is a forest of shapes, which no core runs.
    #[error("this model tests arrangements of tags, not pixels, so it runs in software only")]
    SoftwareOnly,
    /// An option or a file is not as it must be.
    #[error("{0}")]
    Invalid(String),
    /// The model is too large for a device, or unlike the model that a core was built for.
    #[error("{0}")]
    DoesNotFit(String),
    /// An outside program is needed.
    #[error("{name} is not installed, or not on PATH; to install it: {install}")]
    MissingTool {
        /// The program.
        name: &'static str,
        /// A command that installs it.
        install: &'static str,
    },
    /// An outside program ended in an error.
    #[error("{name} failed:\n{log}")]
    ToolFailed {
        /// The program.
        name: &'static str,
        /// What it printed, from its first error on.
        log: String,
    },
    /// A file could not be read or written.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Error {
    /// A core that exists cannot run a model, for this reason.
    pub(crate) fn mismatch(reason: impl std::fmt::Display) -> Self {
        Self::DoesNotFit(format!("the model does not match the core: {reason}"))
    }
}

impl From<glyphwalk_hdl::netlist::Error> for Error {
    fn from(error: glyphwalk_hdl::netlist::Error) -> Self {
        Self::Invalid(format!("a fault in glyphwalk kept it from writing this core: {error}"))
    }
}
