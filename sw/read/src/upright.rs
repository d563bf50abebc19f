//! The page turned so that its lines run level, as the PDF and the proofreader show it.

use glyphwalk_page::boxes::Bounds;
use glyphwalk_page::statistics::{median, quantile};

use crate::{Line, PageText, Rect};

/// In degrees. A smaller skew is not worth resampling the picture on the screen.
const LEAST_SKEW: f32 = 0.5;

/// Lengths are in the picture's square pixels, and y runs down.
pub struct Upright {
    /// From the picture to the upright page, as SVG and PDF write a matrix.
    pub matrix: [f32; 6],
    pub width: f32,
    pub height: f32,
    picture: [f32; 2],
    sideways: bool,
}

impl Upright {
    pub fn new(page: &PageText) -> Self {
        let (turns, skew) = (page.quarter_turns, page.skew);
        let (mut sin, mut cos) =
            if skew.abs() < LEAST_SKEW { (0.0, 1.0) } else { (-skew).to_radians().sin_cos() };
        for _ in 0..turns {
            (sin, cos) = (cos, -sin);
        }
        let (width, height) = (page.width as f32, page.height as f32);
        let (across, down) = ([cos * width, -sin * height], [sin * width, cos * height]);
        let overhang = |sides: [f32; 2]| -sides[0].min(0.0) - sides[1].min(0.0);
        let extent = |sides: [f32; 2]| sides[0].abs() + sides[1].abs();
        Self {
            matrix: [cos, sin, -sin, cos, overhang(across), overhang(down)],
            width: extent(across),
            height: extent(down),
            picture: [width, height],
            sideways: turns % 2 == 1,
        }
    }

    /// A box of the picture, on the upright page.
    pub fn level(&self, Rect { x, y, width, height }: Rect) -> [f32; 4] {
        let [a, b, c, d, e, f] = self.matrix;
        let (x, y) = (x as f32 + width as f32 / 2.0, y as f32 + height as f32 / 2.0);
        self.about([a * x + c * y + e, b * x + d * y + f], [width as f32, height as f32])
    }

    /// The reverse, within the picture.
    pub fn in_picture(&self, bounds: [f32; 4]) -> Rect {
        let [a, b, c, d, e, f] = self.matrix;
        let (x, y) = (bounds.x() - e, bounds.y() - f);
        let [left, top, right, bottom] =
            self.about([a * x + b * y, c * x + d * y], [bounds.width(), bounds.height()]);
        let span = |start: f32, end: f32, side: f32| {
            let start = start.round().min(side - 1.0).max(0.0);
            (start as u32, (end.round().min(side) - start).max(1.0) as u32)
        };
        let ((x, width), (y, height)) =
            (span(left, right, self.picture[0]), span(top, bottom, self.picture[1]));
        Rect { x, y, width, height }
    }

    /// A box about a point, turned as the page is.
    fn about(&self, [x, y]: [f32; 2], [width, height]: [f32; 2]) -> [f32; 4] {
        let [across, down] =
            if self.sideways { [height, width] } else { [width, height] }.map(|side| side / 2.0);
        [x - across, y - down, x + across, y + down]
    }

    /// Where most of the line's glyphs end.
    pub fn baseline(&self, line: &Line) -> f32 {
        median(line.glyphs.iter().map(|glyph| self.level(glyph.bounds)[3])).unwrap_or(0.0)
    }

    /// That of the line's taller glyphs.
    pub fn height_of(&self, line: &Line) -> f32 {
        quantile(line.glyphs.iter().map(|glyph| self.level(glyph.bounds).height()), 0.85).unwrap_or(0.0)
    }
}
