//! Fonts, whether of outlines or of bitmaps.

mod bdf;
mod bitmap;
mod outline;
mod pcf;
mod psf;
mod terminal;

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::defects::Master;
use bitmap::BitmapFace;
use outline::OutlineFace;
pub(crate) use terminal::{OVERHANG, Rendering, draw};

/// Several times the largest font in Debian.
const MAX_FILE_BYTES: u64 = 256 << 20;

#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct FontError {
    path: PathBuf,
    cause: String,
}

/// A TrueType, OpenType, BDF, PCF or PSF font, gzipped or not. Lengths are in ems.
#[derive(Clone)]
pub struct Font {
    name: String,
    path: PathBuf,
    face: Face,
}

#[derive(Clone)]
enum Face {
    Outline(OutlineFace),
    Bitmap(BitmapFace),
}

impl Face {
    fn parse(bytes: Vec<u8>) -> Result<Self, String> {
        let bitmaps = if bdf::is_bdf(&bytes) {
            bdf::parse(&bytes)
        } else if pcf::is_pcf(&bytes) {
            pcf::parse(&bytes)
        } else if psf::is_psf(&bytes) {
            psf::parse(&bytes)
        } else {
            let face = OutlineFace::parse(bytes).map(Self::Outline);
            return face.ok_or("not a TrueType or OpenType font, nor a BDF, PCF or PSF bitmap font".into());
        };
        bitmaps.and_then(BitmapFace::new).map(Self::Bitmap)
    }
}

/// A file's bytes, unzipped.
fn read(path: &Path) -> Result<Vec<u8>, String> {
    let too_large = format!("larger than the limit of {} MiB for a font", MAX_FILE_BYTES >> 20);
    if fs::metadata(path).is_ok_and(|file| file.len() > MAX_FILE_BYTES) {
        return Err(too_large);
    }
    let (bytes, mut unzipped) = (fs::read(path).map_err(|error| error.to_string())?, Vec::new());
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes);
    }
    match flate2::read::MultiGzDecoder::new(&bytes[..]).take(MAX_FILE_BYTES + 1).read_to_end(&mut unzipped) {
        Ok(length) if length as u64 > MAX_FILE_BYTES => Err(too_large),
        Ok(_) => Ok(unzipped),
        Err(error) => Err(format!("it cannot be unzipped: {error}")),
    }
}

impl Font {
    pub fn load(path: impl AsRef<Path>) -> Result<Self, FontError> {
        let path = path.as_ref();
        let fail = |cause: String| FontError { path: path.to_owned(), cause };
        let face = read(path).and_then(Face::parse).map_err(fail)?;
        let file = if path.extension().is_some_and(|ending| ending == "gz") {
            path.with_extension("")
        } else {
            path.into()
        };
        Ok(Self {
            name: file.file_stem().unwrap_or_default().to_string_lossy().into(),
            path: path.into(),
            face,
        })
    }

    /// DejaVu Sans Mono, which is compiled in.
    pub fn bundled() -> Self {
        Self::compiled_in("DejaVuSansMono", dejavu::sans_mono::regular())
    }

    /// With DejaVu Serif, whose slab serifs are the nearest thing to a typewriter's that is compiled in.
    pub(crate) fn all_bundled() -> Vec<Self> {
        vec![Self::bundled(), Self::compiled_in("DejaVuSerif", dejavu::serif::regular())]
    }

    fn compiled_in(name: &str, bytes: &'static [u8]) -> Self {
        Self { name: name.into(), path: name.into(), face: Face::Outline(OutlineFace::compiled_in(bytes)) }
    }

    /// The file's name, without its folder or ending.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether both were loaded from one path.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        self.path == other.path
    }

    /// The font as each kind of machine would print it. Only a bitmap font has more than one look.
    pub(crate) fn on_each_printer(&self) -> Vec<Self> {
        match &self.face {
            Face::Outline(_) => vec![self.clone()],
            Face::Bitmap(face) => {
                face.with_each_dot().map(|face| Self { face: Face::Bitmap(face), ..self.clone() }).collect()
            }
        }
    }

    /// Whether the font is made of dots, as those of tills, dot-matrix printers and terminals are.
    pub(crate) fn is_bitmap(&self) -> bool {
        matches!(self.face, Face::Bitmap(_))
    }

    /// Whether the font draws the symbol itself, and not a stand-in or nothing.
    pub fn has(&self, symbol: char) -> bool {
        self.height(symbol).is_some()
    }

    pub fn advance(&self, symbol: char) -> f32 {
        match &self.face {
            Face::Outline(face) => face.advance(symbol),
            Face::Bitmap(face) => face.advance(symbol),
        }
    }

    /// How far the symbol rises above the baseline.
    pub fn height(&self, symbol: char) -> Option<f32> {
        match &self.face {
            Face::Outline(face) => face.height(symbol),
            Face::Bitmap(face) => face.height(symbol),
        }
    }

    /// The ideal glyph at `per_em` pixels an em. Its origin is on the baseline, halfway along its advance.
    pub fn master(&self, symbol: char, per_em: f32) -> Option<Master> {
        match &self.face {
            Face::Outline(face) => face.master(symbol, per_em),
            Face::Bitmap(face) => face.master(symbol, per_em),
        }
    }
}
