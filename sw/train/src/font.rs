use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use ab_glyph::{Font as _, FontArc, GlyphId, Outline, OutlinedGlyph, PxScaleFactor, point};
use glyphwalk_model::Grey;

use crate::defects::Master;

const MAX_FILE_BYTES: u64 = 256 << 20;
/// An outline that this many Latin characters share is a placeholder for those that the font lacks.
const STAND_IN_USES: usize = 5;
/// No real glyph reaches this far from its origin, in ems.
const MAX_REACH: f32 = 4.0;

#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct FontError {
    path: PathBuf,
    cause: String,
}

/// A TrueType or OpenType font. Lengths are in ems.
#[derive(Clone)]
pub struct Font {
    name: String,
    face: FontArc,
    units_per_em: f32,
    stand_ins: Vec<String>,
}

impl Font {
    pub fn load(path: impl AsRef<Path>) -> Result<Self, FontError> {
        let path = path.as_ref();
        let fail = |cause: String| FontError { path: path.to_owned(), cause };
        if fs::metadata(path).is_ok_and(|file| file.len() > MAX_FILE_BYTES) {
            return Err(fail(format!("larger than the limit of {} MiB for a font", MAX_FILE_BYTES >> 20)));
        }
        let bytes = fs::read(path).map_err(|error| fail(error.to_string()))?;
        let face =
            FontArc::try_from_vec(bytes).map_err(|_| fail("not a TrueType or OpenType font".into()))?;
        Ok(Self::new(path.file_stem().unwrap_or_default().to_string_lossy().into(), face))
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
        Self::new(name.into(), FontArc::try_from_slice(bytes).expect("the bundled fonts are valid"))
    }

    fn new(name: String, face: FontArc) -> Self {
        let fingerprint = |id| face.outline(id).map(|outline| format!("{:?}", outline.curves));
        let mut uses = HashMap::<String, usize>::new();
        for shape in ('!'..='\u{17f}').filter_map(|symbol| fingerprint(face.glyph_id(symbol))) {
            *uses.entry(shape).or_default() += 1;
        }
        let shared = uses.into_iter().filter(|(_, uses)| *uses >= STAND_IN_USES).map(|(shape, _)| shape);
        let stand_ins = shared.chain(fingerprint(GlyphId(0))).collect();
        Self { name, units_per_em: face.units_per_em().unwrap_or(1000.0), face, stand_ins }
    }

    /// The file's name, without its folder or ending.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the font draws the symbol itself, and not a stand-in or nothing.
    pub fn has(&self, symbol: char) -> bool {
        self.outline(symbol).is_some()
    }

    pub fn advance(&self, symbol: char) -> f32 {
        self.face.h_advance_unscaled(self.face.glyph_id(symbol)) / self.units_per_em
    }

    /// How far the symbol rises above the baseline.
    pub fn height(&self, symbol: char) -> Option<f32> {
        let bounds = self.outline(symbol)?.bounds;
        Some(bounds.min.y.max(bounds.max.y) / self.units_per_em)
    }

    /// The ideal glyph at `per_em` pixels an em. Its origin is on the baseline, halfway along its advance.
    pub fn master(&self, symbol: char, per_em: f32) -> Option<Master> {
        let scale = per_em / self.units_per_em;
        let glyph = self.face.glyph_id(symbol).with_scale_and_position(per_em, point(0.0, 0.0));
        let factor = PxScaleFactor { horizontal: scale, vertical: scale };
        let outlined = OutlinedGlyph::new(glyph, self.outline(symbol)?, factor);
        let bounds = outlined.px_bounds();
        let mut ink = Grey::filled(bounds.width() as usize, bounds.height() as usize, 0);
        outlined.draw(|x, y, cover| ink.row_mut(y as usize)[x as usize] = (cover.min(1.0) * 255.0) as u8);
        // Pixel centres lie on whole numbers in a `Grey`, and on halves in the rasteriser.
        let origin = (self.advance(symbol) * per_em / 2.0 - bounds.min.x - 0.5, -bounds.min.y - 0.5);
        Some(Master::new(ink, origin, per_em))
    }

    fn outline(&self, symbol: char) -> Option<Outline> {
        let id = self.face.glyph_id(symbol);
        let outline = self.face.outline(id).filter(|_| id != GlyphId(0))?;
        let (min, max) = (outline.bounds.min, outline.bounds.max);
        let sane = [min.x, min.y, max.x, max.y].iter().all(|edge| edge.abs() < MAX_REACH * self.units_per_em);
        (sane && !self.stand_ins.contains(&format!("{:?}", outline.curves))).then_some(outline)
    }
}
