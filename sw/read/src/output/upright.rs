//! The page turned so that its lines run level, as the PDF and the proofreader show it.

use glyphwalk_page::statistics::{median, quantile};

use super::PageRecord;
use crate::{Glyph, Line};

/// In degrees. A smaller skew is not worth resampling the picture on the screen.
const LEAST_SKEW: f32 = 0.5;

/// Lengths are in the picture's square pixels, and y runs down.
pub struct Upright {
    /// From the picture to the upright page, as SVG and PDF write a matrix.
    pub matrix: [f32; 6],
    pub width: f32,
    pub height: f32,
    sideways: bool,
}

impl Upright {
    pub fn new(record: &PageRecord) -> Self {
        let (turns, skew) = (record.text.quarter_turns, record.text.skew);
        let (mut sin, mut cos) =
            if skew.abs() < LEAST_SKEW { (0.0, 1.0) } else { (-skew).to_radians().sin_cos() };
        for _ in 0..turns {
            (sin, cos) = (cos, -sin);
        }
        let (width, height) = (record.page.grey.width() as f32, record.page.grey.height() as f32);
        let (across, down) = ([cos * width, -sin * height], [sin * width, cos * height]);
        let overhang = |sides: [f32; 2]| -sides[0].min(0.0) - sides[1].min(0.0);
        let extent = |sides: [f32; 2]| sides[0].abs() + sides[1].abs();
        Self {
            matrix: [cos, sin, -sin, cos, overhang(across), overhang(down)],
            width: extent(across),
            height: extent(down),
            sideways: turns % 2 == 1,
        }
    }

    pub fn centre(&self, Glyph { bounds, .. }: &Glyph) -> (f32, f32) {
        let [a, b, c, d, e, f] = self.matrix;
        let (x, y) =
            (bounds.x as f32 + bounds.width as f32 / 2.0, bounds.y as f32 + bounds.height as f32 / 2.0);
        (a * x + c * y + e, b * x + d * y + f)
    }

    /// The width and the height of a glyph's ink.
    fn size(&self, Glyph { bounds, .. }: &Glyph) -> (f32, f32) {
        if self.sideways {
            (bounds.height as f32, bounds.width as f32)
        } else {
            (bounds.width as f32, bounds.height as f32)
        }
    }

    /// The left and the right of a glyph's ink.
    pub fn sides(&self, glyph: &Glyph) -> (f32, f32) {
        let (middle, half) = (self.centre(glyph).0, self.size(glyph).0 / 2.0);
        (middle - half, middle + half)
    }

    /// Where most of the line's glyphs end.
    pub fn baseline(&self, line: &Line) -> f32 {
        median(line.glyphs.iter().map(|glyph| self.centre(glyph).1 + self.size(glyph).1 / 2.0)).unwrap_or(0.0)
    }

    /// That of the line's taller glyphs.
    pub fn height_of(&self, line: &Line) -> f32 {
        quantile(line.glyphs.iter().map(|glyph| self.size(glyph).1), 0.85).unwrap_or(0.0)
    }
}
