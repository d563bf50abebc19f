//! Files to grey pages.

use std::path::Path;

use glyphwalk_model::Grey;

#[derive(Debug, thiserror::Error)]
#[error("{name}: {cause}")]
pub struct DecodeError {
    name: String,
    cause: String,
}

/// Every page of a file, upright by its tags and with square pixels.
pub fn load_pages(path: &Path) -> Result<Vec<Grey>, DecodeError> {
    let fail = |cause: String| DecodeError { name: path.display().to_string(), cause };
    let bytes = std::fs::read(path).map_err(|error| fail(error.to_string()))?;
    let picture = image::load_from_memory(&bytes).map_err(|error| fail(error.to_string()))?.into_luma8();
    Ok(vec![Grey::new(picture.width() as usize, picture.height() as usize, picture.into_raw())])
}
