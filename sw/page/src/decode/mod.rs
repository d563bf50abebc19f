//! Files to grey pages.

mod bmp;
mod document;
mod jpeg;
mod kind;
mod limits;
mod memory;
mod page;
mod pdf;
mod png;
mod pnm;
mod samples;
mod source;
mod tiff;
mod transform;

use std::path::Path;

use glyphwalk_model::Grey;

pub use document::{DecodeError, Document};
pub use kind::{is_image_file, looks_like_image};
pub use limits::{MAX_PAGES, MAX_PIXELS, MAX_SIDE};
pub(crate) use memory::zeroed;
pub use page::Page;

/// What went wrong, in words. [`Document`] adds the file's name.
type Cause = String;

/// Every page of a file, upright by its tags and with square pixels.
///
/// A [`Document`] gives them one at a time.
pub fn load_pages(path: &Path) -> Result<Vec<Grey>, DecodeError> {
    let document = Document::open(path)?;
    (0..document.page_count()).map(|index| Ok(document.page(index)?.grey)).collect()
}
