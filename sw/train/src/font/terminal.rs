//! A font as a terminal draws it in a cell.

use std::collections::HashMap;

use ab_glyph_rasterizer::{Point, Rasterizer, point};
use glyphwalk_model::{FrameSize, Grey};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{
    DrawSettings, Engine, GlyphStyles, HintingInstance, HintingOptions, OutlinePen, SmoothMode, Target,
};
use skrifa::{FontRef, MetadataProvider};

use super::bitmap::BitmapFace;
use super::{Face, Font};

/// The pixels round a cell into which its glyph may reach.
pub(crate) const OVERHANG: usize = 2;
/// A bitmap font may stand unscaled in a cell that is so much wider and taller: VGA text has a ninth column, and
/// terminals add space between lines.
const MOST_SPACING: (i32, i32) = (2, 4);
/// Outlines are tried at sizes in steps of a third of a pixel, which whole points make at 96 dots an inch.
const STEPS: u32 = 3;
/// No more of them are kept than two whole pixels have.
const MOST_SIZES: usize = 2 * STEPS as usize;

/// Each symbol's ink, from 0 to 255, in a cell with `OVERHANG` round it.
pub(crate) type Rendering = HashMap<char, Grey>;

/// A cell whose ink at each pixel, counted from the cell's own corner, is `cover` of 1.
pub(crate) fn draw(cell: FrameSize, cover: impl Fn(i32, i32) -> f32) -> Grey {
    let level = |x: usize, y: usize| {
        (255.0 * cover(x as i32 - OVERHANG as i32, y as i32 - OVERHANG as i32)).round() as u8
    };
    Grey::from_fn(cell.width as usize + 2 * OVERHANG, cell.height as usize + 2 * OVERHANG, level)
}

impl Font {
    /// The ways in which terminals draw these symbols, of those that the font has.
    pub(crate) fn on_terminals(&self, cell: FrameSize, symbols: &[char]) -> Vec<Rendering> {
        let symbols = Vec::from_iter(symbols.iter().copied().filter(|&symbol| self.has(symbol)));
        match &self.face {
            Face::Bitmap(face) => of_bitmaps(face, cell, &symbols),
            Face::Outline(face) => FontRef::from_index(face.bytes(), 0)
                .map_or(Vec::new(), |font| of_outlines(&font, cell, &symbols)),
        }
    }
}

/// In a cell that is not the font's own, its dots are scaled to fill the cell, or stand in it with space to spare.
fn of_bitmaps(face: &BitmapFace, cell: FrameSize, symbols: &[char]) -> Vec<Rendering> {
    let (width, (ascent, descent)) = (face.usual_advance(), face.line());
    let spare = (cell.width as i32 - width, cell.height as i32 - ascent - descent);
    let scale = (cell.width as f32 / width as f32, cell.height as f32 / (ascent + descent) as f32);
    let may_be_spaced = (0..=MOST_SPACING.0).contains(&spare.0) && (0..=MOST_SPACING.1).contains(&spare.1);
    let placings = [
        may_be_spaced.then_some(((1.0, 1.0), (spare.0 / 2, spare.1 / 2))),
        (spare != (0, 0)).then_some((scale, (0, 0))),
    ];
    let render = |((across, down), (left, top)): ((f32, f32), (i32, i32))| {
        // How much of a pixel lies in a dot, along one axis.
        let overlap = |pixel: i32, dot: i32, scale: f32| {
            (((dot + 1) as f32 * scale).min((pixel + 1) as f32) - (dot as f32 * scale).max(pixel as f32))
                .max(0.0)
        };
        let glyph = |&symbol: &char| {
            let cover = |x: i32, y: i32| {
                let dots = face.dots(symbol).iter();
                dots.map(|dot| overlap(x - left, dot.0, across) * overlap(y - top, ascent - 1 - dot.1, down))
                    .sum()
            };
            (symbol, draw(cell, cover))
        };
        symbols.iter().map(glyph).collect()
    };
    placings.into_iter().flatten().map(render).collect()
}

/// At each likely size: unhinted, and with each kind of hinting that FreeType's users choose.
fn of_outlines(font: &FontRef<'_>, cell: FrameSize, symbols: &[char]) -> Vec<Rendering> {
    let (outlines, mut renderings) = (font.outline_glyphs(), Vec::new());
    let styles = GlyphStyles::new(&outlines);
    for Fit { size, baseline, .. } in likely_sizes(font, cell) {
        let hinter = |engine, mode: SmoothMode| {
            let options = HintingOptions { engine, target: Target::from(mode) };
            HintingInstance::new(&outlines, size, LocationRef::default(), options).ok()
        };
        let light = hinter(Engine::Auto(Some(styles.clone())), SmoothMode::Light);
        let full = hinter(Engine::AutoFallback, SmoothMode::Normal);
        let advances = font.glyph_metrics(size, LocationRef::default());
        for hinter in [light, full, None] {
            let glyph = |&symbol: &char| {
                let id = font.charmap().map(symbol)?;
                let left = ((cell.width as f32 - advances.advance_width(id)?) / 2.0).trunc();
                let mut pen = Pen::new(cell, point(left, baseline));
                let settings = hinter.as_ref().map_or(DrawSettings::from(size), DrawSettings::from);
                outlines.get(id)?.draw(settings, &mut pen).ok()?;
                Some((symbol, pen.finish(cell)))
            };
            renderings.push(symbols.iter().filter_map(glyph).collect());
        }
    }
    renderings
}

/// How a font at one size stands in a cell.
#[derive(Clone, Copy)]
struct Fit {
    size: Size,
    /// From the cell's top.
    baseline: f32,
    /// 0 if the cell is the size's own.
    misfit: f32,
}

/// As in xterm, a size's own cell is its advance, rounded, by its ascent and its descent, each rounded up.
fn fit(font: &FontRef<'_>, pixels: f32, cell: FrameSize) -> Fit {
    let (size, location) = (Size::new(pixels), LocationRef::default());
    let digit = font.charmap().map('0').and_then(|id| font.glyph_metrics(size, location).advance_width(id));
    let metrics = font.metrics(size, location);
    let spare_width = cell.width as f32 - digit.or(metrics.average_width).unwrap_or(0.0).round();
    let spare_height = cell.height as f32 - metrics.ascent.ceil() - (-metrics.descent).ceil();
    // Terminals add space between lines more often than between columns, and seldom take any away.
    let misfit = 3.0 * spare_width.abs() + spare_height.max(-1.25 * spare_height);
    Fit { size, baseline: metrics.ascent.ceil() + (spare_height / 2.0).trunc(), misfit }
}

/// The sizes that suit the cell best.
fn likely_sizes(font: &FontRef<'_>, cell: FrameSize) -> Vec<Fit> {
    let all = Vec::from_iter(
        (4 * STEPS..=2 * STEPS * cell.height).map(|steps| fit(font, steps as f32 / STEPS as f32, cell)),
    );
    let least = all.iter().map(|fit| fit.misfit).fold(f32::MAX, f32::min);
    all.into_iter().filter(|fit| fit.misfit <= least).take(MOST_SIZES).collect()
}

/// Fills an outline. Its canvas is three cells each way, and what lies beyond that is moved onto its edge.
struct Pen {
    canvas: Rasterizer,
    origin: Point,
    start: Point,
    at: Point,
}

impl Pen {
    fn new(cell: FrameSize, origin: Point) -> Self {
        let canvas = Rasterizer::new(3 * cell.width as usize, 3 * cell.height as usize);
        let origin = origin + point(cell.width as f32, cell.height as f32);
        Self { canvas, origin, start: origin, at: origin }
    }

    fn place(&self, x: f32, y: f32) -> Point {
        let (width, height) = self.canvas.dimensions();
        point(
            (self.origin.x + x).clamp(1.0, width as f32 - 2.0),
            (self.origin.y - y).clamp(1.0, height as f32 - 2.0),
        )
    }

    /// Gives where the pen was.
    fn go(&mut self, x: f32, y: f32) -> Point {
        let to = self.place(x, y);
        std::mem::replace(&mut self.at, to)
    }

    fn finish(self, cell: FrameSize) -> Grey {
        let (width, height, mut covers) = (cell.width as i32, cell.height as i32, Vec::new());
        self.canvas.for_each_pixel(|_, cover| covers.push(cover));
        draw(cell, |x, y| covers[((y + height) * 3 * width + x + width) as usize])
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.go(x, y);
        self.start = self.at;
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let from = self.go(x, y);
        self.canvas.draw_line(from, self.at);
    }

    fn quad_to(&mut self, control_x: f32, control_y: f32, x: f32, y: f32) {
        let from = self.go(x, y);
        self.canvas.draw_quad(from, self.place(control_x, control_y), self.at);
    }

    fn curve_to(&mut self, first_x: f32, first_y: f32, second_x: f32, second_y: f32, x: f32, y: f32) {
        let from = self.go(x, y);
        self.canvas.draw_cubic(from, self.place(first_x, first_y), self.place(second_x, second_y), self.at);
    }

    fn close(&mut self) {
        self.canvas.draw_line(self.at, self.start);
        self.at = self.start;
    }
}
