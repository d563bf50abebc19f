//! `glyphwalk._native`: it carries values between Python and the other crates, and lets go of the GIL meanwhile.

mod arrays;
mod errors;
mod hardware;
mod model;
mod pipeline;
mod reading;
mod sources;

use std::ffi::OsString;

use pyo3::prelude::*;

#[pyfunction]
fn run_command(python: Python<'_>, arguments: Vec<OsString>) -> u8 {
    python.detach(|| glyphwalk_cli::run_with(arguments))
}

#[pymodule(name = "_native")]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<model::PyModel>()?;
    module.add_function(wrap_pyfunction!(sources::load, module)?)?;
    module.add_function(wrap_pyfunction!(sources::from_bytes, module)?)?;
    module.add_function(wrap_pyfunction!(sources::from_trees, module)?)?;
    module.add_function(wrap_pyfunction!(sources::import_file, module)?)?;
    module.add_function(wrap_pyfunction!(sources::import_bytes, module)?)?;
    module.add_function(wrap_pyfunction!(reading::read_file, module)?)?;
    module.add_function(wrap_pyfunction!(reading::read_grey, module)?)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)
}
