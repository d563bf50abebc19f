//! Files to grey pages.

#![deny(missing_docs)]

mod bmp;
mod document;
mod encode;
mod jpeg;
mod kind;
mod limits;
mod memory;
mod page;
#[cfg_attr(not(feature = "pdf"), path = "without_pdf.rs")]
mod pdf;
mod png;
mod pnm;
mod samples;
mod source;
mod tags;
mod tiff;
mod transform;

use std::path::Path;

use glyphwalk_model::Grey;

pub use document::{DecodeError, Document};
pub use encode::png_of;
pub use kind::{is_image_file, is_named_as_image};
pub use limits::{MAX_PAGES, MAX_PIXELS, MAX_SIDE};
use memory::zeroed;
pub use page::Page;

/// What went wrong, in words. [`Document`] adds the file's name.
type Cause = String;

/// Every page of a file, upright by its tags and with square pixels.
pub fn load_pages(path: impl AsRef<Path>) -> Result<Vec<Grey>, DecodeError> {
    let document = Document::open(path.as_ref())?;
    (0..document.page_count()).map(|index| Ok(document.page(index)?.grey)).collect()
}
