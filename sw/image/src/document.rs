use std::io::{self, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;

use super::kind::Kind;
use super::limits::check_page_count;
use super::source::Source;
use super::{Cause, Page, bmp, jpeg, pdf, png, pnm, tiff};

/// Why a file or one of its pages could not be decoded. It names the file.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{name}: {cause}")]
pub struct DecodeError {
    name: String,
    cause: Cause,
}

/// An open file of one or more pages. Threads may share it, each decoding pages of its own.
pub struct Document {
    name: String,
    source: Arc<Source>,
    contents: Contents,
}

enum Contents {
    Bmp,
    Jpeg,
    Png,
    Pdf(Box<pdf::Pdf>),
    Pnm(Starts),
    Tiff(Starts),
}

/// Where each page's header stands. If the file breaks off, the last is why.
type Starts = Vec<Result<usize, Cause>>;

impl Document {
    /// The format comes from the content, not the name.
    pub fn open(path: &Path) -> Result<Self, DecodeError> {
        Self::new(path.display().to_string(), Source::open(path))
    }

    /// Reads a stream to its end. Errors call it `name`.
    pub fn from_reader(name: &str, stream: impl Read) -> Result<Self, DecodeError> {
        Self::new(name.to_owned(), Source::read(stream, None))
    }

    fn new(name: String, source: io::Result<Source>) -> Result<Self, DecodeError> {
        let fail = |cause| DecodeError { name: name.clone(), cause };
        let source = Arc::new(source.map_err(|error| fail(error.to_string()))?);
        let contents = guarded(|| Contents::of(&source)).map_err(fail)?;
        check_page_count(contents.page_count()).map_err(fail)?;
        source.release();
        Ok(Self { name, source, contents })
    }

    /// Never 0.
    pub fn page_count(&self) -> usize {
        self.contents.page_count()
    }

    /// Decodes one page. The first has the index 0.
    pub fn page(&self, index: usize) -> Result<Page, DecodeError> {
        let page = guarded(|| self.decode(index));
        self.source.release();
        page.map_err(|cause| DecodeError { name: self.page_name(index), cause })
    }

    /// The file's name, with the page's number if there are several.
    pub fn page_name(&self, index: usize) -> String {
        match self.page_count() {
            1 => self.name.clone(),
            _ => format!("{}, page {}", self.name, index + 1),
        }
    }

    /// The file itself and its count of channels, if it is a JPEG that any viewer shows as it is decoded here.
    pub fn as_plain_jpeg(&self) -> Option<(&[u8], usize)> {
        let bytes = (*self.source).as_ref();
        matches!(self.contents, Contents::Jpeg).then(|| Some((bytes, jpeg::plain_channels(bytes)?)))?
    }

    fn decode(&self, index: usize) -> Result<Page, Cause> {
        if index >= self.page_count() {
            return Err("there is no such page".into());
        }
        let bytes = (*self.source).as_ref();
        Page::new(match &self.contents {
            Contents::Bmp => bmp::decode(bytes),
            Contents::Jpeg => jpeg::decode(bytes),
            Contents::Png => png::decode(bytes),
            Contents::Pdf(pdf) => pdf.decode(index),
            Contents::Pnm(starts) => pnm::decode(&bytes[starts[index].clone()?..]),
            Contents::Tiff(starts) => tiff::decode(bytes, starts[index].clone()?),
        }?)
    }
}

impl Contents {
    fn of(source: &Arc<Source>) -> Result<Self, Cause> {
        let bytes = (**source).as_ref();
        Ok(match Kind::of(bytes)? {
            Kind::Bmp => Self::Bmp,
            Kind::Jpeg => Self::Jpeg,
            Kind::Png => Self::Png,
            Kind::Pdf => Self::Pdf(Box::new(pdf::Pdf::open(source.clone())?)),
            Kind::Pnm => Self::Pnm(pnm::page_starts(source)),
            Kind::Tiff => Self::Tiff(tiff::page_starts(source)?),
        })
    }

    fn page_count(&self) -> usize {
        match self {
            Self::Bmp | Self::Jpeg | Self::Png => 1,
            Self::Pdf(pdf) => pdf.page_count(),
            Self::Pnm(starts) | Self::Tiff(starts) => starts.len(),
        }
    }
}

/// A codec that panics on one damaged file must not end a batch.
fn guarded<T>(decode: impl FnOnce() -> Result<T, Cause>) -> Result<T, Cause> {
    catch_unwind(AssertUnwindSafe(decode))
        .unwrap_or_else(|_| Err("the decoder failed on damaged data".into()))
}
