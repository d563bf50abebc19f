//! Bitmap fonts, and the dots with which screens, pins and thermal heads draw them.

use std::collections::HashMap;
use std::sync::Arc;

use glyphwalk_model::Grey;

use crate::defects::Master;

/// A bitmap font has no em, so it gets the one that makes its capitals as tall as DejaVu Sans Mono's.
const CAPITAL_EMS: f32 = 0.73;
/// Capitals of at most this many rows suit a printer with nine pins, and their dots can be told apart.
const COARSE_ROWS: i32 = 10;

/// One glyph. Dots count from its origin, to the right and up; row 0 stands on the baseline.
pub(super) struct Bitmap {
    pub advance: i32,
    /// Never empty.
    pub dots: Vec<(i32, i32)>,
}

/// The mark that one dot leaves. Sizes are in steps from one dot to the next.
#[derive(Clone, Copy)]
struct Dot {
    width: f32,
    height: f32,
    is_round: bool,
    /// Whether there are marks halfway between neighbours too, as a finer head makes them.
    is_joined: bool,
}

// The sizes were set by eye, to run from dots that stand apart to dots that merge.
const PIXEL: Dot = Dot { width: 1.0, height: 1.0, is_round: false, is_joined: false };
const DRY_PIN: Dot = Dot { width: 0.95, height: 0.9, is_round: true, is_joined: false };
const INKED_PIN: Dot = Dot { width: 1.35, height: 1.15, ..DRY_PIN };
const FINE_PINS: Dot = Dot { width: 0.95, height: 0.8, is_round: true, is_joined: true };
const HOT_ELEMENT: Dot = Dot { width: 1.6, height: 1.35, ..PIXEL };

#[derive(Clone)]
pub(super) struct BitmapFace {
    glyphs: Arc<HashMap<char, Bitmap>>,
    capital_rows: i32,
    dot: Dot,
}

impl Bitmap {
    fn rows_above_baseline(&self) -> i32 {
        self.dots.iter().map(|&(_, y)| y + 1).max().unwrap_or(0)
    }

    /// The middles of the marks, in steps from the origin, to the right and down.
    fn marks(&self, dot: Dot) -> Vec<(f32, f32)> {
        let has = |x, y| self.dots.contains(&(x, y));
        let mut marks = Vec::new();
        for &(x, y) in &self.dots {
            // A diagonal neighbour that a corner already leads to needs no mark of its own.
            let joins = [(1, 0), (0, 1), (1, 1), (1, -1)].into_iter().filter(|&(dx, dy)| {
                dot.is_joined && has(x + dx, y + dy) && (dx * dy == 0 || !has(x + dx, y) && !has(x, y + dy))
            });
            let place = |(dx, dy)| ((2 * x + dx + 1) as f32 / 2.0, (2 * y + dy + 1) as f32 / -2.0);
            marks.extend(joins.chain([(0, 0)]).map(place));
        }
        marks
    }
}

impl BitmapFace {
    pub(super) fn new(glyphs: HashMap<char, Bitmap>) -> Result<Self, String> {
        let usual = ['H', '0'].iter().find_map(|symbol| glyphs.get(symbol)).map(Bitmap::rows_above_baseline);
        let rows = usual.or_else(|| glyphs.values().map(Bitmap::rows_above_baseline).max());
        let capital_rows = rows.filter(|&rows| rows > 0).ok_or("the font has no glyph above its baseline")?;
        Ok(Self { glyphs: Arc::new(glyphs), capital_rows, dot: PIXEL })
    }

    pub(super) fn with_each_dot(&self) -> impl Iterator<Item = Self> {
        let dots: &[Dot] = match self.capital_rows {
            ..=COARSE_ROWS => &[PIXEL, DRY_PIN, INKED_PIN, FINE_PINS],
            _ => &[PIXEL, HOT_ELEMENT],
        };
        dots.iter().map(|&dot| Self { dot, ..self.clone() })
    }

    /// From one dot to the next, in ems.
    fn step(&self) -> f32 {
        CAPITAL_EMS / self.capital_rows as f32
    }

    /// A glyph that reaches several ems from its origin is damaged, and would make a huge master.
    fn glyph(&self, symbol: char) -> Option<&Bitmap> {
        let is_near = |&(x, y): &(i32, i32)| x.abs().max(y.abs()) <= 5 * self.capital_rows;
        self.glyphs.get(&symbol).filter(|glyph| glyph.dots.iter().all(is_near))
    }

    pub(super) fn advance(&self, symbol: char) -> f32 {
        self.glyph(symbol).map_or(0.0, |glyph| glyph.advance as f32 * self.step())
    }

    pub(super) fn height(&self, symbol: char) -> Option<f32> {
        Some(self.glyph(symbol)?.rows_above_baseline() as f32 * self.step())
    }

    pub(super) fn master(&self, symbol: char, per_em: f32) -> Option<Master> {
        let (glyph, step) = (self.glyph(symbol)?, self.step() * per_em);
        let marks = Vec::from_iter(glyph.marks(self.dot).into_iter().map(|(x, y)| (x * step, y * step)));
        let radius = (self.dot.width * step / 2.0, self.dot.height * step / 2.0);
        let margin = radius.0.max(radius.1) + 2.0;
        let extent = |of: fn(&(f32, f32)) -> f32| {
            let (least, most) =
                marks.iter().map(of).fold((f32::MAX, f32::MIN), |(a, b), at| (a.min(at), b.max(at)));
            (least - margin, (most - least + 2.0 * margin) as usize + 1)
        };
        let ((left, width), (top, height)) = (extent(|mark| mark.0), extent(|mark| mark.1));

        let mut ink = Grey::filled(width, height, 0);
        for (centre_x, centre_y) in marks.iter().map(|(x, y)| (x - left, y - top)) {
            let span = |centre: f32| (centre - margin + 1.0) as usize..(centre + margin) as usize;
            for (x, y) in span(centre_y).flat_map(|y| span(centre_x).map(move |x| (x, y))) {
                let cover = self.dot.cover((x as f32 - centre_x, y as f32 - centre_y), radius);
                let level = &mut ink.row_mut(y)[x];
                *level = level.saturating_add((255.0 * cover) as u8);
            }
        }
        Some(Master::new(ink, (glyph.advance as f32 * step / 2.0 - left, -top), per_em))
    }
}

impl Dot {
    /// The share of a pixel at this offset from the dot's middle that the dot covers.
    fn cover(self, (x, y): (f32, f32), radius: (f32, f32)) -> f32 {
        let inside = |depth: f32| (depth + 0.5).clamp(0.0, 1.0);
        if self.is_round {
            inside((1.0 - (x / radius.0).hypot(y / radius.1)) * radius.1)
        } else {
            inside(radius.0 - x.abs()) * inside(radius.1 - y.abs())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dry_pins_leave_gaps_in_a_stroke_that_pixels_fill() {
        let stroke = Bitmap { advance: 1, dots: (0..7).map(|y| (0, y)).collect() };
        let face = BitmapFace::new(HashMap::from([('H', stroke)])).unwrap();
        let faintest = |dot| {
            let master = BitmapFace { dot, ..face.clone() }.master('H', 200.0).unwrap();
            let (x, y) = master.origin();
            (5..140).map(|up| master.ink().sample(x, y - up as f32)).fold(255.0, f32::min)
        };
        assert!(faintest(PIXEL) > 250.0 && faintest(FINE_PINS) > 250.0 && faintest(DRY_PIN) < 30.0);
    }
}
