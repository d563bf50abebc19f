//! A line of cells, or a piece of one.

use std::sync::Arc;

use crate::boxes::union;
use crate::cells::{Cell, Gauge, Strip};
use crate::statistics::median;

/// A stretch of print that was cut by one pitch and height.
#[derive(Debug)]
pub(crate) struct Part {
    pub strip: Strip,
    pub gauge: Gauge,
    /// The usual ink of its letters, as a share of pitch times height, if it has any.
    pub weight: Option<f32>,
    /// The usual shade of a glyph's darkest pixel.
    pub darkness: f32,
    /// Whether its cells' columns are the page's. Otherwise they only count from cell to cell.
    pub on_page_grid: bool,
}

impl Part {
    /// The weight of these cells' letters. Less ink than 0.06 is punctuation.
    pub(crate) fn weight_of(cells: &[Cell]) -> Option<f32> {
        median(cells.iter().map(|cell| cell.ink).filter(|&ink| ink > 0.06))
    }
}

/// Cells that stand on one baseline. They may differ in size.
#[derive(Clone, Debug)]
pub struct TextLine {
    /// From left to right; never empty.
    pub cells: Vec<Cell>,
    /// How far down the level picture its baseline is, in pixels, with the skew taken out.
    pub level: f32,
    pub(crate) parts: Vec<Arc<Part>>,
}

impl TextLine {
    pub(crate) fn new(cells: Vec<Cell>, level: f32, part: Part) -> Self {
        Self { cells, level, parts: vec![Arc::new(part)] }
    }

    pub(crate) fn part(&self, cell: &Cell) -> &Part {
        &self.parts[cell.part]
    }

    /// The pitch and the height of capitals by which a cell was cut, in the level picture's pixels.
    pub fn gauge(&self, cell: &Cell) -> Gauge {
        Gauge { pitch: cell.pitch, ..self.part(cell).gauge }
    }

    /// Whether a cell was cut by the gaps beside it, and not by a pitch.
    pub fn is_proportional(&self, cell: &Cell) -> bool {
        cell.pitch != self.part(cell).gauge.pitch
    }

    /// The box around a cell's ink in the level picture.
    pub(crate) fn ink_box(&self, cell: &Cell) -> [f32; 4] {
        let ([left, top, right, bottom], Strip { left: x, top: y, .. }) =
            (cell.bounds, &self.part(cell).strip);
        [left + x, top + y, right + x, bottom + y].map(|edge| edge as f32)
    }

    /// The box in the level picture that is as wide as a cell's ink, and reaches from its baseline to the
    /// height of capitals.
    pub fn extent_of(&self, cell: &Cell) -> [f32; 4] {
        let ([left, _, right, _], part) = (self.ink_box(cell), self.part(cell));
        let baseline = part.strip.top as f32 + cell.baseline;
        [left, baseline - part.gauge.height, right, baseline]
    }

    /// The box around the extents of all its cells.
    pub fn extent(&self) -> [f32; 4] {
        self.cells.iter().map(|cell| self.extent_of(cell)).reduce(union).unwrap_or_default()
    }

    /// The runs of cells that no blank column parts, each as a line of its own.
    pub fn words(&self) -> impl Iterator<Item = Self> {
        let words = self.cells.chunk_by(|left, right| right.column == left.column + 1);
        words.map(|cells| Self { cells: cells.to_vec(), level: self.level, parts: self.parts.clone() })
    }
}
