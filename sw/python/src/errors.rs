//! Errors as Python's ordinary exceptions, and warnings for Python to give.

use std::fmt::Display;
use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};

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
struct Listener {
    warnings: Mutex<Vec<String>>,
    /// Is called with each line of status.
    show: Option<Py<PyAny>>,
    /// What that call raised, such as the `KeyboardInterrupt` of a Ctrl-C. It cancels the job.
    raised: OnceLock<PyErr>,
}

impl Progress for Listener {
    fn status(&self, line: &str) {
        let Some(show) = &self.show else { return };
        if let Err(error) =
            Python::attach(|python| python.check_signals().and_then(|()| show.call1(python, (line,))))
        {
            self.raised.get_or_init(|| error);
        }
    }

    fn warn(&self, warning: &str) {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).push(warning.into());
    }

    fn leave_out(&self, fault: &str) {
        self.warn(fault);
    }

    fn is_cancelled(&self) -> bool {
        self.raised.get().is_some()
    }
}

/// Runs one of the library's jobs without the GIL.
pub fn run<T: Send>(
    python: Python<'_>,
    job: impl FnOnce(&dyn Progress) -> Result<T, Error> + Send,
) -> Warned<T> {
    run_showing(python, None, job)
}

/// As [`run`], and calls `show` with each line of the job's status.
pub fn run_showing<T: Send>(
    python: Python<'_>,
    show: Option<Py<PyAny>>,
    job: impl FnOnce(&dyn Progress) -> Result<T, Error> + Send,
) -> Warned<T> {
    let listener = Listener { show, ..Listener::default() };
    let outcome = python.detach(|| job(&listener));
    if let Some(raised) = listener.raised.into_inner() {
        return Err(raised);
    }
    match outcome {
        Ok(done) => Ok((done, listener.warnings.into_inner().unwrap_or_else(PoisonError::into_inner))),
        Err(Error::Io(error)) => Err(error.into()),
        Err(Error::Failed(cause)) => Err(PyRuntimeError::new_err(cause)),
        Err(other) => Err(invalid(other)),
    }
}

pub fn json_of(report: &impl serde::Serialize) -> String {
    serde_json::to_string(report).expect("a report's keys are text")
}
