//! Errors as Python's ordinary exceptions.

use std::fmt::Display;
use std::path::Path;

use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pub fn invalid(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

/// Raises what Python's own `open` would, such as `FileNotFoundError`.
pub fn require_file(path: &Path) -> PyResult<()> {
    match std::fs::metadata(path) {
        Ok(_) => Ok(()),
        Err(error) => Err(PyOSError::new_err((
            error.raw_os_error(),
            error.kind().to_string(),
            path.as_os_str().to_owned(),
        ))),
    }
}

pub fn of_generator(error: glyphwalk_gen::Error) -> PyErr {
    use glyphwalk_gen::Error;
    match error {
        Error::Io(error) => error.into(),
        Error::MissingTool { .. } | Error::ToolFailed { .. } => PyRuntimeError::new_err(error.to_string()),
        _ => invalid(error),
    }
}

pub fn of_simulator(error: glyphwalk_sim::Error) -> PyErr {
    match error {
        glyphwalk_sim::Error::Gen(error) => of_generator(error),
        _ => PyRuntimeError::new_err(error.to_string()),
    }
}
