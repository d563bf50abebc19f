//! What takes the PDF module's place when the renderer is left out of the build.

use std::sync::Arc;

use super::Cause;
use super::page::Stored;
use super::source::Source;

pub enum Pdf {}

impl Pdf {
    pub fn open(_: Arc<Source>) -> Result<Self, Cause> {
        Err("it is a PDF, and this program was built without glyphwalk's `read` feature".into())
    }

    pub fn page_count(&self) -> usize {
        match *self {}
    }

    pub fn decode(&self, _: usize) -> Result<Stored, Cause> {
        match *self {}
    }
}
