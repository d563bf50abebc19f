//! Lays a level page out by one pitch and one height.

use glyphwalk_model::Grey;

use crate::cells::{self, Cell, Gauge, Nudge, Strip};
use crate::geometry::Pose;
use crate::grid::{Columns, Grid, estimate_pitch};
use crate::ink::Ink;
use crate::lines::{self, Baseline, Body, Line};
use crate::statistics::median;
use crate::text_line::{Part, TextLine};

/// No type has capitals under this many pitches high; Courier's have 0.94. Print that seems to has no
/// tall letters at all.
const SQUATTEST: f32 = 0.85;

/// A box of highlighter or of inverse print is higher than this many capitals.
const LOWEST_BOX: f32 = 1.1;

/// A page cut into lines and cells. It does not yet know letters from stray marks.
#[derive(Debug, Default)]
pub struct Layout {
    /// From top to bottom.
    pub lines: Vec<TextLine>,
    /// The boxes, in the level picture, of ink that is too large for the usual print or in no line.
    pub odd_ink: Vec<[f32; 4]>,
    /// Small boxes with marks too faint for ink, the darkest first: faded print, show-through or stains.
    pub faint_ink: Vec<[f32; 4]>,
    /// How many blobs stand side by side like letters, but are too small for the usual print.
    pub fine_print: usize,
    /// How all its glyphs are framed, where that reads better than the usual way.
    pub framing: Nudge,
    pub(crate) gauge: Gauge,
    pub(crate) pose: Pose,
    pub(crate) columns: Columns,
    /// How far the lines of the level picture still fall for each pixel to the right.
    pub(crate) slope: f32,
    regularity: Option<f32>,
}

/// A line while it is being cut.
struct Draft<'l> {
    found: &'l Line<'l>,
    strip: Strip,
    cells: Vec<Cell>,
    level: f32,
}

impl Layout {
    /// The layout of a page with no print.
    pub fn blank(page: &Grey) -> Self {
        Self { pose: Pose::new((page.width(), page.height()), 0, 1), ..Self::default() }
    }

    /// With `small_letters`, what seem to be capitals are taken for small letters.
    pub(crate) fn of(page: &Grey, ink: &Ink, pose: Pose, slope: f32, small_letters: bool) -> Option<Self> {
        let (mut lines, height) = lines::find(ink, slope)?;
        let pitch = estimate_pitch(&lines, height);
        let stretch = if small_letters { 1.0 / lines::X_HEIGHT } else { 1.0 };
        let mut gauge = Gauge { pitch, height: (stretch * height).max(SQUATTEST * pitch) };
        let mut odd_ink = lines::claim_ink(ink, &mut lines, slope, gauge.height, pitch);
        odd_ink
            .extend(ink.large.iter().filter(|[_, top, _, bottom]| bottom - top > LOWEST_BOX * gauge.height));
        let grid = Grid::fit(&lines, pitch, slope);

        let mut drafts = Vec::new();
        for (index, found) in lines.iter().enumerate() {
            let Some(mut strip) = Strip::lift(page, &ink.paper, &found.runs) else { continue };
            let level = found.baseline.level();
            let row = grid.row(index, level, strip.left as f32, (strip.left + strip.solid.width()) as f32);
            let cells = cells::find(&mut strip, &found.baseline, &row, gauge);
            drafts.extend((!cells.is_empty()).then_some(Draft { found, strip, cells, level }));
        }
        gauge.height = settle(&mut drafts, gauge, slope, small_letters);
        let peaks = drafts.iter().flat_map(|draft| {
            draft.cells.iter().step_by(8).map(|cell| draft.strip.darkest(cell.bounds).into())
        });
        let darkness = median(peaks)?;
        let line_of = |Draft { strip, cells, level, .. }| {
            let part = Part { strip, gauge, weight: Part::weight_of(&cells), darkness, on_page_grid: true };
            TextLine::new(cells, level, part)
        };
        let (lines, columns, regularity) =
            (drafts.into_iter().map(line_of).collect(), grid.columns, grid.regularity());
        Some(Self {
            lines,
            odd_ink,
            faint_ink: ink.paper.faint.clone(),
            fine_print: lines::count_fine_print(ink, gauge.height),
            framing: Nudge::default(),
            gauge,
            pose,
            columns,
            slope,
            regularity,
        })
    }

    /// The size of the usual print in the level picture, in which [`TextLine`]s are measured.
    pub fn gauge(&self) -> Gauge {
        self.gauge
    }

    /// The usual pitch, in the given picture's pixels; 0 on a blank page.
    pub fn pitch(&self) -> f32 {
        self.gauge.pitch / self.enlargement()
    }

    /// How many times the given picture was enlarged.
    pub fn enlargement(&self) -> f32 {
        self.pose.scale.max(1) as f32
    }

    /// The clockwise quarter turns that set the picture upright.
    pub fn quarter_turns(&self) -> u8 {
        self.pose.quarter_turns
    }

    /// In degrees; lines that fall to the right are positive.
    pub fn skew(&self) -> f32 {
        (self.pose.angle + self.slope.atan()).to_degrees()
    }

    /// How well the page's long lines keep to its pitch, from 0 to 1; `None` if it has none. Clean print in
    /// one size has over 0.9, and dirt, grain and proportional type have under a half.
    pub fn regularity(&self) -> Option<f32> {
        self.regularity
    }

    /// The pixels of the level picture.
    pub fn pixels(&self) -> usize {
        self.pose.level_size.0 * self.pose.level_size.1
    }

    /// Whether a box of the level picture comes within two pitches of the given picture's edge, where
    /// borders and holes are.
    pub fn is_at_edge(&self, extent: [f32; 4]) -> bool {
        let ([left, top, right, bottom], (width, height)) = (self.pose.to_given(extent), self.pose.size);
        let nearest = left.min(top).min(width as u32 - right).min(height as u32 - bottom);
        // In a picture cropped to a line or two, everything is.
        (nearest as f32) < 2.0 * self.pitch() && width.min(height) as f32 > 10.0 * self.pitch()
    }

    /// The left, top, right and bottom of a cell's ink, in the picture that was given.
    pub fn bounds(&self, line: &TextLine, cell: &Cell) -> [u32; 4] {
        self.pose.to_given(line.ink_box(cell))
    }
}

/// Measures the baselines and the letter height again, now that cells have gathered the pieces of
/// broken letters, and stands the cells on them. Returns the height.
fn settle(drafts: &mut [Draft<'_>], gauge: Gauge, slope: f32, keeps_height: bool) -> f32 {
    let letters_of = |draft: &Draft<'_>| {
        let bodies = draft.cells.iter().filter(|cell| cell.ink > 0.04).map(|cell| cell.body(&draft.strip));
        bodies.filter(|body| (0.55..1.6).contains(&(body.height() / gauge.height))).collect()
    };
    let letters: Vec<Vec<Body>> = drafts.iter().map(letters_of).collect();
    let refit = |(Draft { found, .. }, letters): (&Draft<'_>, &Vec<Body>)| {
        let has_whole = letters.iter().any(|body| body.width > 0.45 * body.height());
        if letters.is_empty() || found.on_row && !has_whole {
            found.baseline.clone()
        } else {
            Baseline::fit(letters, slope, gauge.height)
        }
    };
    let baselines: Vec<Baseline> = drafts.iter().zip(&letters).map(refit).collect();
    let measured = || lines::letter_height(letters.iter().map(Vec::as_slice).zip(&baselines), gauge.height);
    let height = if keeps_height { gauge.height } else { measured().max(SQUATTEST * gauge.pitch) };
    for (draft, baseline) in drafts.iter_mut().zip(&baselines) {
        draft.level = baseline.level();
        draft.cells.iter_mut().for_each(|cell| cell.settle(&draft.strip, baseline, height));
    }
    height
}
