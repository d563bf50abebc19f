//! The output formats. Pages are rendered apart, on any thread, and then written in order.

mod alto;
mod format;
mod hocr;
mod html;
mod json;
mod pdf;
mod picture;
mod record;
mod tsv;

use std::io::{self, Write};

pub use format::Format;
pub(crate) use record::PageRecord;

const SOFTWARE: &str = "glyphwalk";
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// One rendered page.
pub(crate) enum Fragment {
    Text(String),
    Pdf(pdf::Page),
}

impl Fragment {
    pub fn new(format: Format, record: &PageRecord) -> io::Result<Self> {
        Ok(Self::Text(match format {
            Format::Text => record.text.to_text(record.reject_mark),
            Format::Json => json::page(record)?,
            Format::Tsv => tsv::page(record),
            Format::Hocr => hocr::page(record),
            Format::Alto => alto::page(record),
            Format::Html => html::page(record)?,
            Format::Pdf => return pdf::Page::new(record).map(Self::Pdf),
        }))
    }
}

/// Writes pages as they come, and keeps none of them.
pub(crate) struct Writer<W> {
    out: W,
    format: Format,
    /// The input's name, if there is only one.
    source: Option<String>,
    pages: usize,
    pdf: pdf::File,
}

impl<W: Write> Writer<W> {
    pub fn new(out: W, format: Format, source: Option<&str>) -> Self {
        Self { out, format, source: source.map(str::to_owned), pages: 0, pdf: pdf::File::default() }
    }

    pub fn add(&mut self, fragment: Fragment) -> io::Result<()> {
        match fragment {
            Fragment::Pdf(page) => self.pdf.add(&mut self.out, page)?,
            Fragment::Text(text) => self.out.write_all((self.lead() + &text).as_bytes())?,
        }
        self.pages += 1;
        self.out.flush()
    }

    /// What stands before the next page.
    fn lead(&self) -> String {
        let source = self.source.as_deref();
        match (self.format, self.pages) {
            (Format::Text, 1..) => "\x0c".into(),
            (Format::Json, 0) => json::HEAD.into(),
            (Format::Json, _) => ",\n".into(),
            (Format::Tsv, 0) => tsv::HEAD.into(),
            (Format::Hocr, 0) => hocr::head(source),
            (Format::Alto, 0) => alto::head(source),
            (Format::Html, 0) => html::head(source),
            _ => String::new(),
        }
    }

    /// `left_out` says why each missing page is missing. If there was no page, nothing has been written, and there is
    /// nothing to give back.
    pub fn finish(mut self, left_out: &[String]) -> io::Result<Option<W>> {
        if self.pages == 0 {
            return Ok(None);
        }
        let tail = match self.format {
            Format::Text | Format::Tsv => String::new(),
            Format::Json => json::TAIL.into(),
            Format::Hocr => hocr::TAIL.into(),
            Format::Alto => alto::TAIL.into(),
            Format::Html => html::tail(left_out)?,
            Format::Pdf => self.pdf.tail(),
        };
        self.out.write_all(tail.as_bytes())?;
        self.out.flush()?;
        Ok(Some(self.out))
    }
}
