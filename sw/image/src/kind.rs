//! A file's format, told from its first bytes.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::Cause;

/// A PDF's header may stand anywhere in this many bytes.
pub const SNIFF_BYTES: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Bmp,
    Jpeg,
    Pdf,
    Png,
    Pnm,
    Tiff,
}

impl Kind {
    pub fn of(start: &[u8]) -> Result<Self, Cause> {
        const READABLE: &str = "glyphwalk reads PNG, JPEG, TIFF, PDF, BMP and PNM";
        let start = &start[..start.len().min(SNIFF_BYTES)];
        match start {
            [] => Err("the file is empty".into()),
            [0x89, b'P', b'N', b'G', ..] => Ok(Self::Png),
            [0xff, 0xd8, 0xff, ..] => Ok(Self::Jpeg),
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Ok(Self::Tiff),
            [b'B', b'M', _, _, _, _, _, _, _, _, _, _, _, _, 12..=124, 0, 0, 0, ..] => Ok(Self::Bmp),
            _ if is_pnm(start) => Ok(Self::Pnm),
            _ if start.windows(5).any(|word| word == b"%PDF-") => Ok(Self::Pdf),
            _ => Err(match foreign_format(start) {
                Some(format) => format!("it is {format}, and {READABLE}"),
                None => format!("it is not a picture of a known kind: {READABLE}"),
            }),
        }
    }
}

fn is_pnm(start: &[u8]) -> bool {
    let [b'P', b'1'..=b'6', rest @ ..] = start else { return false };
    let header = rest.trim_ascii_start();
    match header.first() {
        Some(b'#') => true,
        Some(b'0'..=b'9') => header.len() < rest.len(),
        _ => false,
    }
}

fn foreign_format(start: &[u8]) -> Option<&'static str> {
    let marks: [(usize, &[u8], &str); 8] = [
        (0, b"GIF8", "a GIF"),
        (8, b"WEBP", "a WebP picture"),
        (4, b"ftyphei", "a HEIC picture"),
        (4, b"ftypavif", "an AVIF picture"),
        (4, b"jP  ", "a JPEG 2000 picture"),
        (0, b"AT&TFORM", "a DjVu document"),
        (0, b"%!PS", "PostScript"),
        (0, b"PK\x03\x04", "a ZIP archive"),
    ];
    let found = |at: usize, mark: &[u8]| start.get(at..).is_some_and(|rest| rest.starts_with(mark));
    marks.into_iter().find_map(|(at, mark, format)| found(at, mark).then_some(format))
}

/// Whether a file that begins so is in a format that can be decoded, PDF included.
pub(super) fn looks_like_image(first_bytes: &[u8]) -> bool {
    Kind::of(first_bytes).is_ok()
}

/// Whether `path` is a plain file that begins as a format that can be decoded does.
pub fn is_image_file(path: &Path) -> bool {
    let mut start = Vec::with_capacity(SNIFF_BYTES);
    path.is_file()
        && File::open(path).and_then(|file| file.take(SNIFF_BYTES as u64).read_to_end(&mut start)).is_ok()
        && looks_like_image(&start)
}

/// Whether a file's name says that it is a picture. In a folder, such a file is reported if it cannot be read.
pub fn is_named_as_image(path: &Path) -> bool {
    const ENDINGS: [&str; 17] = [
        "avif", "bmp", "djvu", "gif", "heic", "jp2", "jpeg", "jpg", "pbm", "pdf", "pgm", "png", "pnm", "ppm",
        "tif", "tiff", "webp",
    ];
    path.extension().is_some_and(|own| ENDINGS.iter().any(|known| own.eq_ignore_ascii_case(known)))
}
