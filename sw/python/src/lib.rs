//! `glyphwalk._native`: it carries values between Python and the library, and lets go of the GIL meanwhile.

mod arrays;
mod errors;
mod hardware;
mod keywords;
mod model;
mod pipeline;
mod reading;
mod sets;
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
    module.add("DEFAULT_SEED", glyphwalk_library::DEFAULT_SEED)?;
    macro_rules! add {
        ($($function:path),+) => { $(module.add_function(wrap_pyfunction!($function, module)?)?;)+ };
    }
    add!(
        sources::load,
        sources::from_bytes,
        sources::from_trees,
        sources::import_file,
        sources::import_bytes
    );
    add!(sets::train, sets::classify, sets::evaluate);
    add!(hardware::generate, hardware::verify, hardware::synthesize);
    add!(reading::read_file, reading::read_grey, reading::read_batch, reading::adapt, run_command);
    Ok(())
}
