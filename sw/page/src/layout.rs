//! The stages in their order.

use std::borrow::Cow;

use glyphwalk_model::Grey;

use crate::cells::{self, Cell, Gauge, Strip};
use crate::grid::{Grid, estimate_pitch};
use crate::ink::{Ink, is_white_on_black};
use crate::lines::{self, Baseline, Body, Line};
use crate::pose::{Pose, turn};
use crate::skew;
use crate::statistics::median;

/// Trees are trained to bear this much skew, in radians. A page with more is turned level first.
const BEARABLE_SKEW: f32 = 0.028;

/// No type has capitals under this many pitches high. Print that seems to has no tall letters at all.
const SQUATTEST: f32 = 0.85;

/// A page cut into lines and cells. It does not yet know letters from stray marks.
#[derive(Debug, Default)]
pub struct Layout {
    /// From top to bottom.
    pub lines: Vec<TextLine>,
    pub(crate) gauge: Gauge,
    pub(crate) pose: Pose,
    /// The usual darkest ink of a glyph.
    pub(crate) darkness: f32,
    slope: f32,
    regularity: Option<f32>,
}

#[derive(Debug)]
pub struct TextLine {
    /// From left to right.
    pub cells: Vec<Cell>,
    /// How far down the page its baseline is, in pixels, with the skew taken out.
    pub level: f32,
    /// The usual ink of its letters, if it has any.
    pub(crate) weight: Option<f32>,
    pub(crate) strip: Strip,
}

/// Cuts a page into cells, after that many clockwise quarter turns. With `None` it makes the lines
/// run across; whether they are then upside down takes a classifier to tell.
pub fn segment(page: &Grey, quarter_turns: Option<u8>) -> Layout {
    let mut pose = Pose {
        size: (page.width(), page.height()),
        quarter_turns: quarter_turns.unwrap_or(0) % 4,
        angle: 0.0,
    };
    let blank = Layout { pose, ..Layout::default() };
    if page.pixels().is_empty() {
        return blank;
    }
    let mut page = if pose.quarter_turns == 0 {
        Cow::Borrowed(page)
    } else {
        Cow::Owned(turn(page, pose.quarter_turns))
    };
    if is_white_on_black(&page) {
        page.to_mut().pixels_mut().iter_mut().for_each(|level| *level = !*level);
    }
    let mut found = Ink::find(&page);
    if quarter_turns.is_none() && found.as_ref().is_some_and(skew::lies_sideways) {
        (pose.quarter_turns, page) = (1, Cow::Owned(turn(&page, 1)));
        found = Ink::find(&page);
    }
    let mut slope = found.as_ref().map_or(0.0, skew::slope);
    if slope.abs() > BEARABLE_SKEW {
        pose.angle = slope.atan();
        page = Cow::Owned(pose.level(&page));
        found = Ink::find(&page);
        slope = found.as_ref().map_or(0.0, skew::slope);
    }
    found.and_then(|ink| lay_out(&page, &ink, pose, slope)).unwrap_or(blank)
}

fn lay_out(page: &Grey, ink: &Ink, pose: Pose, slope: f32) -> Option<Layout> {
    let (mut lines, height) = lines::find(ink, slope)?;
    let pitch = estimate_pitch(&lines, height);
    let mut gauge = Gauge { pitch, height: height.max(SQUATTEST * pitch) };
    lines::claim_ink(ink, &mut lines, slope, gauge.height, pitch);
    let grid = Grid::fit(&lines, pitch, slope);

    let cut = |(index, line): (usize, _)| {
        let line: &Line<'_> = line;
        let mut strip = Strip::lift(page, &ink.paper, &line.runs)?;
        let level = line.baseline.level();
        let row = grid.row(index, level, strip.left as f32, (strip.left + strip.solid.width()) as f32);
        let cells = cells::find(&mut strip, &line.baseline, &row, gauge);
        let weight = median(cells.iter().map(|cell| cell.ink).filter(|&ink| ink > 0.06));
        (!cells.is_empty()).then_some((TextLine { weight, cells, level, strip }, line))
    };
    let (mut lines, found): (Vec<_>, Vec<_>) = lines.iter().enumerate().filter_map(cut).unzip();
    gauge.height = settle(&mut lines, &found, gauge, slope);
    let peaks =
        lines.iter().flat_map(|line| line.cells.iter().step_by(8).map(|cell| line.darkest(cell).into()));
    Some(Layout { darkness: median(peaks)?, lines, gauge, pose, slope, regularity: grid.regularity() })
}

/// Measures the baselines and the letter height again, now that cells have gathered the pieces of
/// broken letters, and stands the cells on them. Returns the height.
fn settle(lines: &mut [TextLine], found: &[&Line<'_>], gauge: Gauge, slope: f32) -> f32 {
    let letters_of = |line: &TextLine| {
        let bodies = line.cells.iter().filter(|cell| cell.ink > 0.04).map(|cell| cell.body(&line.strip));
        bodies.filter(|body| (0.55..1.6).contains(&(body.height() / gauge.height))).collect()
    };
    let letters: Vec<Vec<Body>> = lines.iter().map(letters_of).collect();
    let refit = |(line, letters): (&&Line<'_>, &Vec<Body>)| {
        let has_whole = letters.iter().any(|body| body.width > 0.45 * body.height());
        if letters.is_empty() || line.on_row && !has_whole {
            line.baseline.clone()
        } else {
            Baseline::fit(letters, slope, gauge.height)
        }
    };
    let baselines: Vec<Baseline> = found.iter().zip(&letters).map(refit).collect();
    let height = lines::letter_height(letters.iter().map(Vec::as_slice).zip(&baselines), gauge.height)
        .max(SQUATTEST * gauge.pitch);
    for (line, baseline) in lines.iter_mut().zip(&baselines) {
        line.level = baseline.level();
        line.cells.iter_mut().for_each(|cell| cell.settle(&line.strip, baseline, height));
    }
    height
}

impl Layout {
    /// In pixels; 0 on a blank page.
    pub fn pitch(&self) -> f32 {
        self.gauge.pitch
    }

    /// Of capitals and ascenders, in pixels.
    pub fn letter_height(&self) -> f32 {
        self.gauge.height
    }

    pub fn quarter_turns(&self) -> u8 {
        self.pose.quarter_turns
    }

    /// In degrees; lines that fall to the right are positive.
    pub fn skew(&self) -> f32 {
        (self.pose.angle + self.slope.atan()).to_degrees()
    }

    /// Whether the page has long lines and they keep to no pitch.
    pub fn is_proportional(&self) -> bool {
        self.regularity.is_some_and(|regularity| regularity < 0.55)
    }

    /// The part of the given picture that holds these lines.
    pub fn crop(&self, page: &Grey, lines: &[TextLine]) -> Grey {
        let boxes = lines.iter().flat_map(|line| line.cells.iter().map(move |cell| self.bounds(line, cell)));
        let union = boxes.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])]);
        let ([left, top, right, bottom], margin) =
            (union.unwrap_or_default().map(|edge| edge as usize), self.gauge.pitch as usize / 3);
        let (left, right) = (left.saturating_sub(margin), (right + margin).min(page.width()));
        let rows = top.saturating_sub(margin)..(bottom + margin).min(page.height());
        Grey::new(
            right - left,
            rows.len(),
            rows.map(|y| &page.row(y)[left..right]).collect::<Vec<_>>().concat(),
        )
    }

    /// Whether the cell is within two pitches of the picture's edge, where borders and holes are.
    pub fn is_at_edge(&self, line: &TextLine, cell: &Cell) -> bool {
        let ([left, top, right, bottom], (width, height)) = (self.bounds(line, cell), self.pose.size);
        let nearest = left.min(top).min(width as u32 - right).min(height as u32 - bottom);
        // In a picture cropped to a line or two, everything is.
        (nearest as f32) < 2.0 * self.gauge.pitch && width.min(height) as f32 > 10.0 * self.gauge.pitch
    }

    /// The left, top, right and bottom of a cell's ink, in the picture that was given.
    pub fn bounds(&self, line: &TextLine, cell: &Cell) -> [u32; 4] {
        let ([left, top, right, bottom], Strip { left: x, top: y, .. }) = (cell.bounds, &line.strip);
        self.pose.to_given([left + x, top + y, right + x, bottom + y].map(|edge| edge as f32))
    }
}

impl TextLine {
    fn darkest(&self, cell: &Cell) -> u8 {
        let [left, top, right, bottom] = cell.bounds;
        (top..bottom)
            .flat_map(|y| &self.strip.shade.row(y)[left..right])
            .fold(0, |peak, &level| peak.max(level))
    }
}
