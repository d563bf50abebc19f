//! Bitmap fonts, and the dots with which screens, pins and thermal heads draw them.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use glyphwalk_model::Grey;

use crate::defects::Master;

/// A bitmap font has no em, so it gets the one that makes its capitals as tall as DejaVu Sans Mono's.
const CAPITAL_EMS: f32 = 0.73;
/// Capitals of at most this many rows suit a printer with nine pins, and their dots can be told apart.
const COARSE_ROWS: i32 = 10;
/// No measure of a glyph may pass this many dots. The largest common bitmap fonts are 64 tall.
pub(super) const MAX_DOTS: i32 = 256;
/// Nor may the boxes of all its characters hold more than this: four times what 65,536 glyphs of 16x16 do. A small
/// file can give one large glyph to every character.
const MAX_FONT_DOTS: usize = 1 << 26;

/// A font as its file holds it.
pub(super) struct Bitmaps {
    /// The glyphs that have ink.
    pub glyphs: HashMap<char, Bitmap>,
    /// The rows of a line above the baseline and below it, if the file says.
    pub line: Option<(i32, i32)>,
    dots: usize,
}

impl Bitmaps {
    pub fn new(line: Option<(i32, i32)>) -> Self {
        Self { glyphs: HashMap::new(), line, dots: 0 }
    }

    /// The glyph's box holds `area` dots.
    pub fn add(&mut self, symbol: char, glyph: Bitmap, area: i32) -> Result<(), String> {
        self.dots += area.max(0) as usize;
        self.glyphs.extend((!glyph.dots.is_empty()).then_some((symbol, glyph)));
        if self.dots > MAX_FONT_DOTS {
            Err(format!("the font has more than {MAX_FONT_DOTS} dots"))
        } else {
            Ok(())
        }
    }
}

/// The last code that is Unicode's, in an X font of this registry and encoding.
pub(super) fn last_symbol([registry, encoding]: [&str; 2]) -> char {
    match (registry.to_uppercase().as_str(), encoding) {
        ("ISO10646", _) => char::MAX,
        ("ISO8859", "1") => 'ÿ',
        _ => '~',
    }
}

/// One glyph. Dots count from its origin, to the right and up; row 0 stands on the baseline.
pub(super) struct Bitmap {
    pub advance: i32,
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
    line: (i32, i32),
    capital_rows: i32,
    dot: Dot,
}

impl Bitmap {
    /// The glyph in this box. `is_dot` counts from the box's upper left.
    pub fn from_fn(
        advance: i32,
        columns: Range<i32>,
        rows: Range<i32>,
        is_dot: impl Fn(usize, usize) -> bool,
    ) -> Self {
        let places = rows.clone().rev().flat_map(|y| columns.clone().map(move |x| (x, y)));
        let dots = places.filter(|&(x, y)| is_dot((x - columns.start) as usize, (rows.end - 1 - y) as usize));
        Self { advance, dots: dots.collect() }
    }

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
    pub(super) fn new(Bitmaps { glyphs, line, .. }: Bitmaps) -> Result<Self, String> {
        let usual = ['H', '0'].iter().find_map(|symbol| glyphs.get(symbol)).map(Bitmap::rows_above_baseline);
        let rows = usual.or_else(|| glyphs.values().map(Bitmap::rows_above_baseline).max());
        let capital_rows = rows.filter(|&rows| rows > 0).ok_or("the font has no glyph above its baseline")?;
        let is_sound = |&(ascent, descent): &(i32, i32)| {
            (1..=MAX_DOTS).contains(&ascent) && (0..=MAX_DOTS).contains(&descent)
        };
        let heights = || glyphs.values().flat_map(|glyph| &glyph.dots).map(|&(_, y)| y);
        let of_ink = || (heights().fold(0, i32::max) + 1, -heights().fold(0, i32::min));
        Ok(Self {
            line: line.filter(is_sound).unwrap_or_else(of_ink),
            glyphs: Arc::new(glyphs),
            capital_rows,
            dot: PIXEL,
        })
    }

    /// The rows of a line above the baseline and below it.
    pub(super) fn line(&self) -> (i32, i32) {
        self.line
    }

    /// In dots. Of a font with wide glyphs too, it is that of the narrow ones.
    pub(super) fn usual_advance(&self) -> i32 {
        let usual = ['H', '0'].iter().find_map(|symbol| self.glyphs.get(symbol)).map(|glyph| glyph.advance);
        usual.or_else(|| self.glyphs.values().map(|glyph| glyph.advance).max()).unwrap_or(1).max(1)
    }

    pub(super) fn dots(&self, symbol: char) -> &[(i32, i32)] {
        self.glyph(symbol).map_or(&[], |glyph| &glyph.dots)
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
        let face = BitmapFace::new(Bitmaps { glyphs: HashMap::from([('H', stroke)]), ..Bitmaps::new(None) })
            .unwrap();
        let faintest = |dot| {
            let master = BitmapFace { dot, ..face.clone() }.master('H', 200.0).unwrap();
            let (x, y) = master.origin();
            (5..140).map(|up| master.ink().sample(x, y - up as f32)).fold(255.0, f32::min)
        };
        assert!(faintest(PIXEL) > 250.0 && faintest(FINE_PINS) > 250.0 && faintest(DRY_PIN) < 30.0);
    }
}
