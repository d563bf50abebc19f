//! Text on a fixed grid: where its cells are, how one becomes a frame, and the shapes that a model knows.

mod grid;
mod threshold;

use serde::{Deserialize, Serialize};

use crate::{BLANK_CLASS, ClassId, FrameSize, SHIFTS, Tree};
pub use grid::Grid;
pub use threshold::{Cell, FAINT_CONTRAST, LEAST_CONTRAST, LEVEL_BITS, OWN_CONTRAST, SIXTEENTHS};

/// What a fault adds to a [`Mismatch`]'s distance, beyond its pixel.
pub const FAULT_WEIGHT: u16 = 2;

/// What a model of a screen's face holds beside its trees. Its first class is the blank.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Screen {
    pub(crate) shapes: Vec<Shape>,
    /// For each tree, the shape that each leaf proposes.
    pub(crate) proposals: Vec<Vec<u16>>,
}

/// One way in which a class can look.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shape {
    /// What it is read as.
    pub class: ClassId,
    /// For each row, the pixels that are usually ink. The leftmost is the lowest bit.
    pub ink: Vec<u32>,
    /// For each row, the pixels that are nearly always as `ink` says.
    pub sure: Vec<u32>,
    /// A cell with more faults than this is a reject.
    pub most_faults: u16,
    /// For one at a greater distance, the shape is not even a guess.
    pub most_distance: u16,
    /// A faint cell at a greater distance is noise.
    pub most_faint_distance: u16,
}

/// How a cell differs from a shape. The lesser is the better match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mismatch {
    /// The pixels that differ, with more for each fault, and one for each step of the shift.
    pub distance: u16,
    /// The pixels that differ, though the shape is sure of them and they are not grey.
    pub faults: u16,
}

impl Screen {
    /// The smallest cell.
    pub const LEAST_CELL: FrameSize = FrameSize::new(5, 5);
    /// The largest cell.
    pub const MOST_CELL: FrameSize = FrameSize::new(32, 64);
    #[doc(hidden)]
    pub const MAX_SHAPES: usize = 4095;
    #[doc(hidden)]
    pub const MAX_TREES: usize = 16;

    #[doc(hidden)]
    pub fn new(shapes: Vec<Shape>, proposals: Vec<Vec<u16>>) -> Self {
        Self { shapes, proposals }
    }

    #[doc(hidden)]
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// The shape that a tree's leaf proposes.
    #[doc(hidden)]
    pub fn proposal(&self, tree: usize, leaf: u32) -> u16 {
        self.proposals[tree][leaf as usize]
    }

    #[doc(hidden)]
    pub fn check_cell(cell: FrameSize) -> Result<(), String> {
        let (least, most) = (Self::LEAST_CELL, Self::MOST_CELL);
        let fits = (least.width..=most.width).contains(&cell.width)
            && (least.height..=most.height).contains(&cell.height);
        if fits {
            Ok(())
        } else {
            Err(format!("a model's cell is from {least} to {most} pixels, not {cell}"))
        }
    }

    pub(crate) fn check(&self, frame: FrameSize, classes: &[String], trees: &[Tree]) -> Result<(), String> {
        Self::check_cell(frame)?;
        let is_picture = |rows: &[u32]| {
            rows.len() == frame.height as usize && rows.iter().all(|&row| u64::from(row) >> frame.width == 0)
        };
        let is_sound = |shape: &Shape| {
            usize::from(shape.class) < classes.len()
                && is_picture(&shape.ink)
                && is_picture(&shape.sure)
                && [shape.most_faults, shape.most_distance, shape.most_faint_distance]
                    .iter()
                    .all(|&limit| usize::from(limit) <= frame.bits())
        };
        let leaves = trees.iter().map(|tree| tree.leaves.len());
        let fault = if classes[0] != BLANK_CLASS {
            "its first class is not the blank"
        } else if self.shapes.len() > Self::MAX_SHAPES || trees.len() > Self::MAX_TREES {
            "it has too many shapes or trees for a screen"
        } else if !self.shapes.iter().all(is_sound) {
            "a shape does not suit its frame and classes"
        } else if !self.proposals.iter().map(Vec::len).eq(leaves)
            || self.proposals.iter().flatten().any(|&shape| usize::from(shape) >= self.shapes.len())
        {
            "a leaf proposes no shape"
        } else {
            return Ok(());
        };
        Err(fault.into())
    }
}

impl Shape {
    /// The best match with a cell of this width, in place or under one of the eight shifts. What a shift
    /// brings in from beyond the shape's edge is a neighbour's, and is not compared.
    pub fn mismatch(&self, cell: &Cell, width: u32) -> Mismatch {
        let all = u32::MAX >> (32 - width);
        let under = |(dx, dy): (i32, i32)| {
            let moved = |row: u32| if dx < 0 { (row << 1) & all } else { row >> dx };
            let mut sum = Mismatch { faults: 0, distance: (dx.abs() + dy.abs()) as u16 };
            for (y, (ink, sure)) in self.ink.iter().zip(&self.sure).enumerate() {
                let y = y.wrapping_add_signed(dy as isize);
                let Some(&row) = cell.ink.get(y) else { continue };
                let wrong = (moved(row) ^ ink) & moved(all);
                let faults = (wrong & sure & !moved(cell.grey[y])).count_ones() as u16;
                sum.faults += faults;
                sum.distance += wrong.count_ones() as u16 + FAULT_WEIGHT * faults;
            }
            sum
        };
        SHIFTS.into_iter().map(under).fold(under((0, 0)), Mismatch::min)
    }
}
