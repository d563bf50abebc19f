//! TrueType and OpenType fonts.

use std::collections::HashMap;

use ab_glyph::{Font as _, FontArc, GlyphId, Outline, OutlinedGlyph, PxScaleFactor, point};
use glyphwalk_model::Grey;

use crate::defects::Master;

/// An outline that this many Latin characters share is a placeholder for those that the font lacks.
/// Real look-alikes, such as `Ð` and `Đ`, come in twos and threes.
const STAND_IN_USES: usize = 5;
/// No real glyph reaches this far from its origin, in ems.
const MAX_REACH: f32 = 4.0;

#[derive(Clone)]
pub(super) struct OutlineFace {
    face: FontArc,
    units_per_em: f32,
    stand_ins: Vec<String>,
}

impl OutlineFace {
    pub(super) fn parse(bytes: Vec<u8>) -> Option<Self> {
        FontArc::try_from_vec(bytes).ok().map(Self::new)
    }

    pub(super) fn compiled_in(bytes: &'static [u8]) -> Self {
        Self::new(FontArc::try_from_slice(bytes).expect("the bundled fonts are valid"))
    }

    fn new(face: FontArc) -> Self {
        let fingerprint = |id| face.outline(id).map(|outline| format!("{:?}", outline.curves));
        let mut uses = HashMap::<String, usize>::new();
        for shape in ('!'..='\u{17f}').filter_map(|symbol| fingerprint(face.glyph_id(symbol))) {
            *uses.entry(shape).or_default() += 1;
        }
        let shared = uses.into_iter().filter(|(_, uses)| *uses >= STAND_IN_USES).map(|(shape, _)| shape);
        let stand_ins = shared.chain(fingerprint(GlyphId(0))).collect();
        Self { units_per_em: face.units_per_em().unwrap_or(1000.0), face, stand_ins }
    }

    /// The font's file.
    pub(super) fn bytes(&self) -> &[u8] {
        self.face.font_data()
    }

    pub(super) fn advance(&self, symbol: char) -> f32 {
        self.face.h_advance_unscaled(self.face.glyph_id(symbol)) / self.units_per_em
    }

    pub(super) fn height(&self, symbol: char) -> Option<f32> {
        let bounds = self.outline(symbol)?.bounds;
        Some(bounds.min.y.max(bounds.max.y) / self.units_per_em)
    }

    pub(super) fn master(&self, symbol: char, per_em: f32) -> Option<Master> {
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
