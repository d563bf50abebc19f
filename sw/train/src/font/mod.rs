//! Fonts, whether of outlines or of bitmaps.

mod bdf;
mod bitmap;
mod outline;

use std::fs;
use std::path::{Path, PathBuf};

use crate::defects::Master;
use bitmap::BitmapFace;
use outline::OutlineFace;

/// Several times the largest font in Debian.
const MAX_FILE_BYTES: u64 = 256 << 20;

#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct FontError {
    path: PathBuf,
    cause: String,
}

/// A TrueType, OpenType or BDF font. Lengths are in ems.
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

impl Font {
    pub fn load(path: impl AsRef<Path>) -> Result<Self, FontError> {
        let path = path.as_ref();
        let fail = |cause: String| FontError { path: path.to_owned(), cause };
        if fs::metadata(path).is_ok_and(|file| file.len() > MAX_FILE_BYTES) {
            return Err(fail(format!("larger than the limit of {} MiB for a font", MAX_FILE_BYTES >> 20)));
        }
        let bytes = fs::read(path).map_err(|error| fail(error.to_string()))?;
        let face = if bdf::is_bdf(&bytes) {
            bdf::parse(&bytes).and_then(BitmapFace::new).map(Face::Bitmap).map_err(fail)?
        } else {
            let face = OutlineFace::parse(bytes).map(Face::Outline);
            face.ok_or_else(|| fail("not a TrueType or OpenType font, nor a BDF bitmap font".into()))?
        };
        Ok(Self {
            name: path.file_stem().unwrap_or_default().to_string_lossy().into(),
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
