//! Errors as Python's ordinary exceptions, and warnings for Python to give.

use std::fmt::Display;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use glyphwalk_library::{Error, Progress};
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

/// A job's result, and its warnings.
pub type Warned<T> = PyResult<(T, Vec<String>)>;

#[derive(Default)]
struct Warnings(Mutex<Vec<String>>);

impl Progress for Warnings {
    fn warn(&self, warning: &str) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(warning.into());
    }

    fn leave_out(&self, fault: &str) {
        self.warn(fault);
    }
}

/// Runs one of the library's jobs without the GIL.
pub fn run<T: Send>(
    python: Python<'_>,
    job: impl FnOnce(&dyn Progress) -> Result<T, Error> + Send,
) -> Warned<T> {
    let warnings = Warnings::default();
    match python.detach(|| job(&warnings)) {
        Ok(done) => Ok((done, warnings.0.into_inner().unwrap_or_else(PoisonError::into_inner))),
        Err(Error::Io(error)) => Err(error.into()),
        Err(Error::Failed(cause)) => Err(PyRuntimeError::new_err(cause)),
        Err(other) => Err(invalid(other)),
    }
}

pub fn json_of(report: &impl serde::Serialize) -> String {
    serde_json::to_string(report).expect("a report's keys are text")
}
