//! The sizes of a video core, and why it never stalls a source whose sink is ready.
//!
//! A cell's pixels take at least `budget` clocks to arrive, and no stage spends longer on a cell, whatever the cell
//! holds. So no row of cells waits longer than the widest takes by itself, and each memory has room for what can
//! arrive meanwhile. That holds for any run of pictures, since all that is stored is packed.

use crate::sizes::bits_for;
use crate::{BandSizes, Format, Sizes};

/// How a cell's ink is told from its paper. `glyphwalk_model::screen` has the values, and what they mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InkRule {
    pub level_bits: usize,
    pub least_contrast: u8,
    pub faint_contrast: u8,
    pub own_contrast: u8,
    /// Where grey starts, where ink does, and where grey ends.
    pub sixteenths: [u8; 3],
    pub fault_weight: u16,
}

/// A picture's size and its grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub width: usize,
    pub height: usize,
    pub cell_width: usize,
    pub cell_height: usize,
    pub x: usize,
    pub y: usize,
}

/// One video core.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VideoSizes {
    /// The largest picture, and the grid after a reset.
    pub layout: Layout,
    /// Whether the layout comes from ports.
    pub is_adjustable: bool,
    pub beat_pixels: usize,
    /// The part of a cell that is read.
    pub frame_width: usize,
    pub frame_height: usize,
    pub ink: InkRule,
    pub trees: usize,
    pub nodes: usize,
    /// The most nodes on a walk.
    pub depth: usize,
    pub shapes: usize,
    pub classes: usize,
}

/// The fixed timetable of the trees and the vote. A cell takes one *round* of `turns` turns. In each turn, each
/// lane starts a walk and matches the shape that an earlier walk proposed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timetable {
    pub lanes: usize,
    pub turns: usize,
    pub turn_clocks: usize,
    /// The walkers of a lane, which take its turns one after another.
    pub walkers: usize,
    /// The rounds from a walk's start to the match of its proposal.
    pub rounds_to_walk: usize,
}

impl Timetable {
    pub fn cell_clocks(&self) -> usize {
        self.turns * self.turn_clocks
    }

    pub(super) fn turn_bits(&self) -> usize {
        bits_for(self.turns)
    }

    /// Counts the frames that are being loaded, walked and matched.
    pub(super) fn slot_bits(&self) -> usize {
        bits_for(self.rounds_to_walk + 3)
    }
}

/// The clocks that the cutter loses between two rows of cells.
const ROW_CLOCKS: usize = 2;
/// More than the stages from a row's last beat to its last cut, or from a cut to its frame, less its rows.
const STAGES: usize = 24;

impl VideoSizes {
    /// The ports that hold a cell's sides.
    pub const SIDE_BITS: usize = 8;
    /// Beside its ink and its grey, a frame's row carries one bit of these: see `Notes`.
    pub(super) const NOTES: usize = 4;

    /// The fewest clocks in which a cell can arrive.
    pub fn budget(&self) -> usize {
        self.frame_width * self.frame_height / self.beat_pixels
    }

    /// The least hardware that keeps up with any picture, if some does.
    pub fn timetable(&self) -> Option<Timetable> {
        let budget = Some(self.budget()).filter(|&budget| budget >= self.frame_height + ROW_CLOCKS)?;
        // A match takes a clock for each row.
        let lanes = self.trees.div_ceil(budget / self.frame_height);
        let turns = self.trees.div_ceil(lanes);
        // A walker visits a node a clock. A new walk may wait for all of its stages to come round.
        let apart = self.depth.max(Sizes::STAGES) + 1;
        let walkers = apart.div_ceil(budget / turns);
        let turn_clocks = apart.div_ceil(walkers).max(self.frame_height);
        let longest_walk = Sizes::STAGES * (self.depth + 1) + 3;
        let rounds_to_walk = longest_walk.div_ceil(turns * turn_clocks);
        Some(Timetable { lanes, turns, turn_clocks, walkers, rounds_to_walk })
    }

    /// The most cells in a row.
    pub fn columns(&self) -> usize {
        self.layout.width / if self.is_adjustable { self.frame_width } else { self.layout.cell_width }
    }

    /// The most clocks from a row's last beat to its last cut, while the sink is ready.
    fn cutting_clocks(&self) -> usize {
        self.columns() * self.frame_height + ROW_CLOCKS + STAGES
    }

    /// The rows of cells that can wait to be cut.
    pub(super) fn waiting_rows(&self) -> usize {
        self.cutting_clocks() / self.budget() + 2
    }

    /// The frames that can be on their way to the trees.
    pub(super) fn waiting_frames(&self) -> usize {
        self.columns() + STAGES.div_ceil(self.frame_height) + 4
    }

    /// It holds a row of cells, and what arrives while that is cut. Each row of cells is padded to a whole word.
    pub fn band(&self) -> BandSizes {
        let (pixel_bits, beat_pixels) = (self.ink.level_bits, self.beat_pixels);
        let band = BandSizes { pixel_bits, beat_pixels, window: self.frame_width, pixels: 0 };
        let padding = (self.waiting_rows() + 2) * band.word_pixels();
        let pixels = self.layout.width * self.frame_height + self.cutting_clocks() * beat_pixels + padding;
        BandSizes { pixels: pixels.next_multiple_of(2 * band.word_pixels()), ..band }
    }

    /// The table's. A row of its frames is padded to a power of two, and a leaf's vote is its shape's number.
    pub fn format(&self) -> Format {
        let Self { frame_height, trees, nodes, .. } = *self;
        let frame_width = self.frame_width.next_power_of_two();
        Format { frame_width, frame_height, trees, nodes, vote_bits: self.shape_bits() }
    }

    pub(super) fn walker(&self, timetable: &Timetable) -> Sizes {
        let (format, lanes, slots) =
            (self.format(), timetable.lanes * timetable.walkers, 1 << timetable.slot_bits());
        Sizes {
            format,
            quorum: 1,
            lanes,
            bus_width: format.frame_width,
            slots,
            writable: false,
            control: false,
        }
    }

    pub(super) fn x_bits(&self) -> usize {
        bits_for(self.layout.width + 1)
    }

    pub(super) fn y_bits(&self) -> usize {
        bits_for(self.layout.height + 1)
    }

    /// The name, the width, the value after a reset and the meaning of each part of the layout.
    pub(crate) fn layout_ports(&self) -> [(&'static str, usize, usize, &'static str); 6] {
        let Layout { width, height, cell_width, cell_height, x, y } = self.layout;
        [
            ("width", self.x_bits(), width, "Pixels beyond so many in a row are ignored."),
            ("height", self.y_bits(), height, "So are rows beyond so many."),
            ("cell_width", Self::SIDE_BITS, cell_width, "From one cell to the next."),
            ("cell_height", Self::SIDE_BITS, cell_height, "From one row of cells to the next."),
            ("origin_x", self.x_bits(), x, "The pixels to the left of the first cell."),
            ("origin_y", self.y_bits(), y, "The pixels above it."),
        ]
    }

    /// What the cutter is told of a row of cells: its place, its span, its stride, a cell's width and a flag.
    pub(super) fn cell_row_bits(&self) -> usize {
        self.band().address_bits() + 2 * self.x_bits() + Self::SIDE_BITS + 1
    }

    pub(super) fn row_bits(&self) -> usize {
        bits_for(self.frame_height)
    }

    /// A frame's row: its ink, its grey and a note.
    pub(super) fn frame_row_bits(&self) -> usize {
        2 * self.frame_width + 1
    }

    pub(super) fn shape_bits(&self) -> usize {
        bits_for(self.shapes).max(1)
    }

    pub(super) fn class_bits(&self) -> usize {
        bits_for(self.classes).max(1)
    }

    /// Counts up to all of a frame's pixels.
    pub(super) fn count_bits(&self) -> usize {
        bits_for(self.frame_width * self.frame_height + 1)
    }

    /// A word of `NAME_templates.hex`, which has one for each row of each shape.
    pub fn template_word(&self, ink: u32, sure: u32) -> u64 {
        u64::from(sure) << self.frame_width | u64::from(ink)
    }

    pub fn template_bits(&self) -> usize {
        2 * self.frame_width
    }

    /// A word of `NAME_shapes.hex`. From the lowest bit: the class, the most faults, the most distance, and that
    /// for a faint cell.
    pub fn shape_word(&self, class: u16, limits: [u16; 3]) -> u64 {
        let limits = limits.iter().rev().fold(0, |word, &limit| word << self.count_bits() | u64::from(limit));
        limits << self.class_bits() | u64::from(class)
    }

    pub fn shape_word_bits(&self) -> usize {
        self.class_bits() + 3 * self.count_bits()
    }

    /// More than the clocks from a row's last beat to its first character, while the sink is ready.
    pub fn patience(&self, timetable: &Timetable) -> usize {
        (timetable.rounds_to_walk + 4) * timetable.cell_clocks() + 3 * (self.frame_height + STAGES)
    }

    /// The name, the words, the width and the copies of each memory.
    pub fn memories(&self, timetable: &Timetable) -> [(&'static str, usize, usize, usize); 10] {
        let ((bank_words, bank_bits), rows) = (self.band().bank(), self.frame_height);
        let (walkers, slots) = (timetable.lanes * timetable.walkers, 1 << timetable.slot_bits());
        [
            ("band", bank_words, bank_bits, 2),
            ("rows of cells", self.waiting_rows(), self.cell_row_bits(), 1),
            (
                "a cell's grey",
                super::threshold::delay_words(self),
                self.frame_width * self.ink.level_bits + 2,
                1,
            ),
            ("waiting frames", self.waiting_frames() * rows, self.frame_row_bits(), 1),
            ("frames to walk", slots << self.row_bits(), self.frame_width, walkers),
            ("nodes", self.nodes, self.format().node_bits(), walkers.div_ceil(2)),
            ("proposals", slots << timetable.turn_bits(), self.shape_bits(), walkers),
            ("frames to match", slots << self.row_bits(), self.frame_row_bits(), 1),
            ("templates", self.shapes * rows, self.template_bits(), timetable.lanes),
            ("shapes", self.shapes, self.shape_word_bits(), 1),
        ]
    }
}
