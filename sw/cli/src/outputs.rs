//! Folders that commands write into.

use std::path::Path;

use anyhow::{Context, Result};

pub fn make_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))
}
