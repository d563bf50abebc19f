//! The tags of TIFF, BigTIFF and Exif.

use crate::Cause;
use crate::page::{Density, Unit};
use crate::transform::Orientation;

pub const CUT_SHORT: &str = "the TIFF is cut short";

#[derive(Clone, Copy, Debug)]
pub enum Tag {
    NewSubfileType = 254,
    ImageWidth = 256,
    ImageLength = 257,
    BitsPerSample = 258,
    Compression = 259,
    PhotometricInterpretation = 262,
    FillOrder = 266,
    StripOffsets = 273,
    Orientation = 274,
    SamplesPerPixel = 277,
    RowsPerStrip = 278,
    StripByteCounts = 279,
    XResolution = 282,
    YResolution = 283,
    PlanarConfiguration = 284,
    T4Options = 292,
    ResolutionUnit = 296,
    Predictor = 317,
    ColorMap = 320,
    TileWidth = 322,
    TileLength = 323,
    TileOffsets = 324,
    TileByteCounts = 325,
    ExtraSamples = 338,
    SampleFormat = 339,
    JpegTables = 347,
    JpegInterchangeFormat = 513,
    YCbCrSubSampling = 530,
}

#[derive(Clone, Copy)]
pub struct File<'a> {
    pub bytes: &'a [u8],
    pub big_endian: bool,
    /// 4, or 8 in BigTIFF.
    offset_bytes: usize,
}

/// One picture's tags.
pub struct Directory<'a> {
    pub file: File<'a>,
    entries: &'a [u8],
    /// Where the next one stands; 0 after the last.
    pub next: usize,
}

/// One tag's values.
#[derive(Clone, Copy)]
pub struct Values<'a> {
    file: File<'a>,
    pub bytes: &'a [u8],
    each: usize,
}

impl<'a> File<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let big = matches!(bytes, [_, _, 43, 0, ..] | [_, _, 0, 43, ..]);
        Self { bytes, big_endian: bytes.starts_with(b"MM"), offset_bytes: if big { 8 } else { 4 } }
    }

    pub fn slice(self, start: usize, length: usize) -> Result<&'a [u8], Cause> {
        self.bytes.get(start..).and_then(|rest| rest.get(..length)).ok_or_else(|| CUT_SHORT.into())
    }

    fn number(self, field: &[u8]) -> usize {
        let append = |sum: u64, byte: &u8| sum << 8 | u64::from(*byte);
        let number =
            if self.big_endian { field.iter().fold(0, append) } else { field.iter().rfold(0, append) };
        number.try_into().unwrap_or(usize::MAX)
    }

    pub fn first_directory(self) -> Result<usize, Cause> {
        Ok(self.number(self.slice(self.offset_bytes, self.offset_bytes)?))
    }

    fn entry_bytes(self) -> usize {
        4 + 2 * self.offset_bytes
    }

    pub fn directory(self, start: usize) -> Result<Directory<'a>, Cause> {
        const MOST_TAGS: usize = 4096;
        let count_bytes = if self.offset_bytes == 8 { 8 } else { 2 };
        let count = self.number(self.slice(start, count_bytes)?);
        if count > MOST_TAGS {
            return Err(format!("the TIFF is damaged: a page claims {count} tags"));
        }
        let entries = self.slice(start + count_bytes, count * self.entry_bytes())?;
        // Some writers end the file before the last link.
        let link = self.slice(start + count_bytes + entries.len(), self.offset_bytes).unwrap_or_default();
        Ok(Directory { file: self, entries, next: self.number(link) })
    }
}

impl<'a> Directory<'a> {
    /// A tag that is absent has no values.
    pub fn values(&self, tag: Tag) -> Result<Values<'a>, Cause> {
        let file = self.file;
        let mut entries = self.entries.chunks_exact(file.entry_bytes());
        let Some(entry) = entries.find(|entry| file.number(&entry[..2]) == tag as usize) else {
            return Ok(Values { file, bytes: &[], each: 1 });
        };
        // A fraction counts as two values.
        let (each, parts) = match file.number(&entry[2..4]) {
            1 | 6 | 7 => (1, 1),
            3 | 8 => (2, 1),
            4 | 9 | 13 => (4, 1),
            5 | 10 => (4, 2),
            16..=18 => (8, 1),
            other => return Err(format!("the TIFF's {tag:?} has the wrong type, {other}")),
        };
        let (count, field) = entry[4..].split_at(file.offset_bytes);
        let length = file.number(count).saturating_mul(each * parts);
        let bytes = field.get(..length).map_or_else(|| file.slice(file.number(field), length), Ok)?;
        Ok(Values { file, bytes, each })
    }

    pub fn optional(&self, tag: Tag) -> Result<Option<usize>, Cause> {
        Ok(self.values(tag)?.get(0))
    }

    pub fn or(&self, tag: Tag, default: usize) -> Result<usize, Cause> {
        Ok(self.optional(tag)?.unwrap_or(default))
    }

    pub fn required(&self, tag: Tag) -> Result<usize, Cause> {
        self.optional(tag)?.ok_or_else(|| format!("the TIFF lacks its {tag:?}"))
    }

    pub fn orientation(&self) -> Orientation {
        Orientation::from_tag(self.or(Tag::Orientation, 1).unwrap_or(1))
    }

    pub fn density(&self) -> Option<Density> {
        let fraction = |tag| {
            let values = self.values(tag).ok()?;
            Some(values.get(0)? as f64 / values.get(1).unwrap_or(1) as f64)
        };
        let unit = match self.or(Tag::ResolutionUnit, 2) {
            Ok(2) => Unit::Inch,
            Ok(3) => Unit::Centimetre,
            _ => Unit::Unknown,
        };
        Some(Density { across: fraction(Tag::XResolution)?, down: fraction(Tag::YResolution)?, unit })
    }
}

impl Values<'_> {
    pub fn count(&self) -> usize {
        self.bytes.len() / self.each
    }

    pub fn get(&self, index: usize) -> Option<usize> {
        self.bytes.chunks_exact(self.each).nth(index).map(|field| self.file.number(field))
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.bytes.chunks_exact(self.each).map(|field| self.file.number(field))
    }
}

/// What the Exif of a JPEG or PNG says. Damaged Exif says nothing.
pub fn exif(bytes: &[u8]) -> (Orientation, Option<Density>) {
    let file = File::new(bytes);
    let tags = file.first_directory().and_then(|start| file.directory(start));
    tags.map(|tags| (tags.orientation(), tags.density())).unwrap_or_default()
}
