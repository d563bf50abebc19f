//! Pieces of print with their verdicts, and what each is worth beside a rival over the same ink.

use std::iter::Sum;
use std::ops::Range;

use glyphwalk_infer::Verdict;
use glyphwalk_model::{BLANK_CLASS, Model};
use glyphwalk_page::boxes::{overlap, shared_height};
use glyphwalk_page::{Cell, TextLine};

use crate::sheet::clarity;
use crate::sift::MISPLACED;

/// A cell with this much ink, as a share of pitch times height, counts in full. An `i` has about this.
/// Punctuation looks alike in any cut and any way up, so it counts in proportion to its ink.
const LETTER_INK: f32 = 0.12;

/// What the trees make of some cells. It is measured in pixels along the line, and not in cells, so that cuts
/// by different pitches can be compared.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Evidence {
    /// The length that the cells cover.
    pub length: f32,
    /// The same, with each cell's share weighed by its clarity.
    clear: f32,
    /// How many letters that is.
    pub letters: f32,
}

impl Evidence {
    /// What the cells would give if all were perfectly clear.
    pub(super) fn at_best(line: &TextLine) -> Self {
        Self::weighed(line, std::iter::repeat(1.0))
    }

    pub(super) fn of_lines(lines: &[TextLine], verdicts: &[Vec<Verdict>], model: &Model) -> Self {
        lines.iter().zip(verdicts).map(|(line, verdicts)| Self::of(line, verdicts, model)).sum()
    }

    fn of(line: &TextLine, verdicts: &[Verdict], model: &Model) -> Self {
        let clarity = |(cell, verdict): (&Cell, &Verdict)| match cell.height {
            // To know a speck for one is as good as to read a full stop.
            ..0.5 => clarity(verdict),
            _ if model.label(verdict.class) == BLANK_CLASS => 0.0,
            _ if cell.stands_as_letter() => clarity(verdict),
            _ => MISPLACED * clarity(verdict),
        };
        Self::weighed(line, line.cells.iter().zip(verdicts).map(clarity))
    }

    fn weighed(line: &TextLine, mut clarities: impl Iterator<Item = f32>) -> Self {
        let mut evidence = Self::default();
        for word in line.cells.chunk_by(|left, right| right.column == left.column + 1) {
            // A wider pitch must not gain by the blank paper at a word's ends.
            let across = line.extent_of(&word[word.len() - 1])[2] - line.extent_of(&word[0])[0];
            let width = across.max(0.5 * line.gauge(&word[0]).pitch.min(line.gauge(&word[0]).height))
                / word.len() as f32;
            for ((index, cell), clarity) in word.iter().enumerate().zip(&mut clarities) {
                // A cut that finds the point of a price must be worth more than one that leaves a blank.
                let least = if (1..word.len() - 1).contains(&index) { 0.5 } else { 0.0 };
                let weight = (cell.ink / LETTER_INK).clamp(least, 1.0);
                evidence.length += weight * width;
                evidence.clear += weight * width * clarity;
                evidence.letters += weight;
            }
        }
        evidence
    }

    /// The mean clarity, from 0 to 1.
    pub(super) fn clarity(&self) -> f32 {
        self.clear / self.length.max(f32::MIN_POSITIVE)
    }

    /// The length of clear print, where ink of the clarity `even` counts for nothing, and worse ink against.
    pub(super) fn worth(&self, even: f32) -> f32 {
        self.clear - even * self.length
    }
}

impl Sum for Evidence {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), |a, b| Self {
            length: a.length + b.length,
            clear: a.clear + b.clear,
            letters: a.letters + b.letters,
        })
    }
}

/// A run of cells from one cut, as a rule a word.
pub(super) struct Piece {
    pub line: TextLine,
    pub verdicts: Vec<Verdict>,
    pub extent: [f32; 4],
    pub evidence: Evidence,
    /// What is taken from its worth for assuming more than the page's usual print does.
    pub penalty: f32,
}

impl Piece {
    pub(super) fn new(line: TextLine, verdicts: Vec<Verdict>, model: &Model) -> Self {
        Self {
            extent: line.extent(),
            evidence: Evidence::of(&line, &verdicts, model),
            line,
            verdicts,
            penalty: 0.0,
        }
    }

    /// A piece for each word of a line.
    pub(super) fn words(line: &TextLine, mut verdicts: &[Verdict], model: &Model) -> Vec<Self> {
        let piece = |word: TextLine| {
            let own = verdicts.split_off(..word.cells.len()).unwrap_or_default();
            Self::new(word, own.to_vec(), model)
        };
        line.words().map(piece).collect()
    }
}

/// The pieces that stand on a page, kept from top to bottom so that those at one place are soon found.
pub(super) struct Pieces {
    list: Vec<Piece>,
    /// No extent is taller.
    tallest: f32,
}

impl Pieces {
    pub(super) fn new(mut list: Vec<Piece>) -> Self {
        list.sort_by(|a, b| a.extent[1].total_cmp(&b.extent[1]));
        Self { tallest: list.iter().map(|piece| piece.extent[3] - piece.extent[1]).fold(0.0, f32::max), list }
    }

    pub(super) fn all(&self) -> &[Piece] {
        &self.list
    }

    pub(super) fn into_all(self) -> Vec<Piece> {
        self.list
    }

    fn near(&self, extent: [f32; 4]) -> Range<usize> {
        let above = |y: f32| self.list.partition_point(|piece| piece.extent[1] < y);
        above(extent[1] - self.tallest)..above(extent[3])
    }

    /// Those that share some rows with a box.
    pub(super) fn level_with(&self, extent: [f32; 4]) -> impl Iterator<Item = &Piece> {
        self.list[self.near(extent)].iter().filter(move |piece| piece.extent[3] > extent[1])
    }

    /// Those that collide with an extent.
    pub(super) fn at(&self, extent: [f32; 4]) -> impl Iterator<Item = &Piece> + Clone {
        self.list[self.near(extent)].iter().filter(move |piece| collide(piece.extent, extent))
    }

    /// Puts new pieces in the place of those that collide with an extent.
    pub(super) fn replace(&mut self, extent: [f32; 4], new: Vec<Piece>) {
        self.list.extract_if(self.near(extent), |piece| collide(piece.extent, extent)).for_each(drop);
        for piece in new {
            self.tallest = self.tallest.max(piece.extent[3] - piece.extent[1]);
            self.list.insert(self.list.partition_point(|other| other.extent[1] < piece.extent[1]), piece);
        }
    }
}

/// Whether two extents claim the same ink. Those of neighbouring lines and words may graze each other.
pub(super) fn collide(a: [f32; 4], b: [f32; 4]) -> bool {
    overlap(a, b).0 > 1.0 && shared_height(a, b) > 0.3
}
