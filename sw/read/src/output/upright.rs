//! The page turned so that its lines run level, as the PDF and the proofreader show it.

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

    /// Where most of the line's glyphs end.
    pub fn baseline(&self, line: &Line) -> f32 {
        let height = |glyph: &Glyph| if self.sideways { glyph.bounds.width } else { glyph.bounds.height };
        let mut feet: Vec<_> =
            line.glyphs.iter().map(|glyph| self.centre(glyph).1 + height(glyph) as f32 / 2.0).collect();
        let middle = feet.len() / 2;
        *feet.select_nth_unstable_by(middle, f32::total_cmp).1
    }
}
