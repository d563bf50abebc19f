use std::path::Path;
use std::str::FromStr;

/// A format that pages can be written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Plain text, with columns and blank lines in place.
    #[default]
    Text,
    /// Everything that is known about each page, line and glyph.
    Json,
    /// Tab-separated values, with a row for each glyph.
    Tsv,
    /// hOCR, as XHTML.
    Hocr,
    /// ALTO 4.2.
    Alto,
    /// The scan, with invisible text to search and copy.
    Pdf,
    /// A page for proofreading in a browser.
    Html,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] =
        &[Self::Text, Self::Json, Self::Tsv, Self::Hocr, Self::Alto, Self::Pdf, Self::Html];

    /// As on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Json => "json",
            Self::Tsv => "tsv",
            Self::Hocr => "hocr",
            Self::Alto => "alto",
            Self::Pdf => "pdf",
            Self::Html => "html",
        }
    }

    /// The ending of its files, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Text => "txt",
            Self::Alto => "xml",
            other => other.name(),
        }
    }

    /// The format that a file's extension asks for.
    pub fn for_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        let is_meant = |format: &Self| {
            [format.extension(), format.name()].iter().any(|own| extension.eq_ignore_ascii_case(own))
        };
        Self::ALL.iter().copied().find(is_meant)
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let names = Vec::from_iter(Self::ALL.iter().map(|format| format.name()));
        let place = names.iter().position(|own| *own == name);
        place.map(|place| Self::ALL[place]).ok_or_else(|| format!("the formats are {}", names.join(", ")))
    }
}
