//! What the video core says of a picture, in software.
//!
//! Each tree proposes a shape for a cell. The proposals are laid over the cell, and the best match wins the vote.
//! So one right tree is enough, and a shape that the model does not know matches none and is a reject.

use glyphwalk_model::screen::{Cell, FAINT_CONTRAST, Grid, LEAST_CONTRAST, Screen};
use glyphwalk_model::{ClassId, EngineError, FrameSize, Frames, Grey, Input, Model};

/// What one cell holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Character {
    /// The blank class, 0, for an empty cell and for a reject that resembles nothing.
    pub class: ClassId,
    /// Whether the cell holds a shape that the model does not know.
    pub rejected: bool,
    /// Whether the trees proposed different shapes.
    pub voted: bool,
}

impl Character {
    const REJECTED_AT: u32 = 16;
    const VOTED_AT: u32 = 18;
    const EMPTY_AT: u32 = 19;

    /// Whether the cell holds nothing but paper, noise or a cursor.
    pub fn is_empty(self) -> bool {
        self.class == 0 && !self.rejected
    }

    /// The video core's word for it.
    pub fn to_word(self) -> u32 {
        u32::from(self.class)
            | u32::from(self.rejected) << Self::REJECTED_AT
            | u32::from(self.voted) << Self::VOTED_AT
            | u32::from(self.is_empty()) << Self::EMPTY_AT
    }

    /// From a word of the video core, if it is one that the core can give.
    pub fn from_word(word: u32) -> Option<Self> {
        let (rejected, voted) = (word >> Self::REJECTED_AT & 1 == 1, word >> Self::VOTED_AT & 1 == 1);
        Some(Self { class: word as ClassId, rejected, voted }).filter(|character| character.to_word() == word)
    }
}

/// Reads the cells of a grid with a model of a screen's face. It is the video core's twin, to the bit.
#[derive(Clone, Copy)]
pub struct ScreenReader<'m> {
    model: &'m Model,
    screen: &'m Screen,
    grid: Grid,
}

impl<'m> ScreenReader<'m> {
    /// By default the grid is of the model's own cells, from the picture's corner.
    /// It is an error if the model is not of a screen, or is for larger cells.
    pub fn new(model: &'m Model, grid: Option<Grid>) -> Result<Self, EngineError> {
        let Input::Screen(screen) = model.input() else {
            return Err(EngineError::new(
                "the model is not of a screen's face; `train --font FILE --cell WxH` makes one",
            ));
        };
        let grid = grid.unwrap_or(Grid::new(model.frame(), 0, 0));
        grid.check(model.frame()).map_err(EngineError::new)?;
        Ok(Self { model, screen, grid })
    }

    /// Where the cells are.
    pub fn grid(&self) -> Grid {
        self.grid
    }

    #[doc(hidden)]
    pub fn screen(&self) -> &'m Screen {
        self.screen
    }

    /// Each row of whole cells, from the top.
    pub fn read(&self, picture: &Grey) -> Vec<Vec<Character>> {
        self.trace(picture, |_, _| {})
    }

    /// As [`ScreenReader::read`], telling `reach` the tree and the leaf of each walk that counts.
    #[doc(hidden)]
    pub fn trace(&self, picture: &Grey, mut reach: impl FnMut(usize, u32)) -> Vec<Vec<Character>> {
        let (columns, rows) = self.grid.cells_in(FrameSize::of(picture));
        let cell = |column, row| Cell::new(picture, self.grid.corner(column, row), self.model.frame());
        let row = |row| (0..columns).map(|column| self.decide(&cell(column, row), &mut reach)).collect();
        (0..if columns > 0 { rows } else { 0 }).map(row).collect()
    }

    fn decide(&self, cell: &Cell, reach: &mut impl FnMut(usize, u32)) -> Character {
        if cell.contrast < LEAST_CONTRAST {
            return Character { class: 0, rejected: false, voted: false };
        }
        let mut frames = Frames::new(self.model.frame());
        cell.push_to(&mut frames);
        let mut proposals = Vec::from_iter(self.model.trees().iter().enumerate().map(|(index, tree)| {
            let leaf = tree.leaf_of(frames.get(0), (0, 0));
            reach(index, leaf);
            usize::from(self.screen.proposal(index, leaf))
        }));
        proposals.dedup();
        let (shapes, width) = (self.screen.shapes(), self.model.frame().width);
        let matches = proposals.iter().map(|&shape| (shapes[shape].mismatch(cell, width), shape));
        let (mismatch, shape) = matches.min().expect("a model has a tree");
        let (shape, is_faint) = (&shapes[shape], cell.contrast < FAINT_CONTRAST);
        let is_near =
            mismatch.distance <= if is_faint { shape.most_faint_distance } else { shape.most_distance };
        Character {
            class: if is_near { shape.class } else { 0 },
            // What is faint and near to nothing is noise.
            rejected: if is_near { mismatch.faults > shape.most_faults } else { !is_faint },
            voted: proposals.len() > 1,
        }
    }
}
