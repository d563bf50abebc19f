//! What is checked of an output before the work that it waits for.

use std::path::Path;

use anyhow::{Context, Result, bail};
use glyphwalk_files::AtomicFile;

/// Fails if the file cannot be written, or is one of the inputs.
pub fn rehearse(output: &Path, inputs: impl IntoIterator<Item: AsRef<Path>>) -> Result<()> {
    if let Ok(real) = output.canonicalize()
        && inputs.into_iter().any(|input| input.as_ref().canonicalize().is_ok_and(|input| input == real))
    {
        bail!("{}: the output would replace the input", output.display());
    }
    // Opening a pipe twice would end its reader.
    if output.is_file() || output.is_dir() || !output.exists() {
        AtomicFile::create(output)?;
    }
    Ok(())
}

pub fn make_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))
}
