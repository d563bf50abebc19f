//! Walks by bit slices: every node is tried, but on 256 frames at once. That beats following each frame's
//! own path unless the trees are very large or the frames few.

mod program;
mod row;

use crate::Instructions;
use glyphwalk_model::{FrameSize, Tree};
use program::{Program, Registers};
pub(super) use row::FRAMES;
use row::{Row, transpose_64};

pub(super) struct Slicer {
    programs: Vec<Program>,
    stride: usize,
    instructions: Instructions,
}

/// Kept from one batch to the next.
#[derive(Clone, Default)]
pub(super) struct Scratch(Vec<Row>);

impl Slicer {
    /// The fewest frames for which slices are quicker than walks.
    pub(super) fn least_frames(trees: &[Tree], frame: FrameSize, instructions: Instructions) -> usize {
        // Turning a word of each frame, and a tree's codes, cost about as much as so many steps.
        let steps = 200 * frame.words() + trees.iter().map(|tree| 60 + tree.nodes.len()).sum::<usize>();
        let visits: usize = trees.iter().map(|tree| tree.leaves.len().ilog2() as usize + 2).sum();
        // Measured costs, but for a visit to a very wide frame, which misses the cache: that is an estimate.
        let step_cost = if instructions == Instructions::USUAL { 28 } else { 16 };
        let visit_cost = if frame.words() > 512 { 35 } else { 10 };
        (steps * step_cost / (visits.max(1) * visit_cost)).max(1)
    }

    /// `None` if some tree has no program.
    pub(super) fn new(trees: &[Tree], frame: FrameSize, instructions: Instructions) -> Option<Self> {
        let programs = trees.iter().map(Program::new).collect::<Option<_>>()?;
        Some(Self { programs, stride: frame.words(), instructions })
    }

    /// Sets `leaves[frame * trees + tree]`, for up to [`FRAMES`] frames.
    pub(super) fn walk(&self, words: &[u64], scratch: &mut Scratch, leaves: &mut [u32]) {
        self.instructions.run(
            #[inline(always)]
            || self.run(words, scratch, leaves),
        );
    }

    #[inline(always)]
    fn run(&self, words: &[u64], Scratch(rows): &mut Scratch, leaves: &mut [u32]) {
        rows.resize(size_of::<Registers>() / size_of::<Row>() + 64 * self.stride, Row::default());
        let (registers, pixels) = rows.split_first_chunk_mut().expect("there is room");
        // The bits of absent frames are left from earlier batches, and nobody reads their leaves.
        for (word, rows) in pixels.as_chunks_mut::<64>().0.iter_mut().enumerate() {
            for (lane, frames) in words.chunks(64 * self.stride).take(FRAMES / 64).enumerate() {
                for (row, frame) in rows.iter_mut().zip(frames.chunks_exact(self.stride)) {
                    row.0[lane] = frame[word];
                }
            }
            transpose_64(rows);
        }
        for (tree, program) in self.programs.iter().enumerate() {
            let codes = program.run(pixels, registers);
            for (frame, leaves) in leaves.chunks_exact_mut(self.programs.len()).enumerate() {
                leaves[tree] = program.leaf(&codes, frame);
            }
        }
    }
}
