//! The software engine. It walks the model's trees and not the hardware's packed table, so that a
//! fault in the packing shows as a mismatch.

#[cfg(target_arch = "x86_64")]
mod avx512;
mod compact_tree;
mod first_stage;
mod kernel;
mod shift;
mod sliced;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::{Engine, EngineError, Instructions, Walks};
use compact_tree::{CompactTree, MOST_FRAMES};
use first_stage::SureClasses;
use glyphwalk_model::{Frame, FrameSize, Frames, Model, SHIFTS, Tree};
use kernel::Kernel;
use shift::Shifter;
use sliced::{Scratch, Slicer};

/// Cheap to clone; clones share their trees.
#[derive(Clone)]
pub struct SoftEngine {
    forest: Arc<Forest>,
    scratch: Scratch,
}

struct Forest {
    frame: FrameSize,
    trees: Vec<Layout>,
    kernel: Kernel,
    /// With the fewest frames that it takes.
    slicer: Option<(Slicer, usize)>,
    /// For a model that has two stages.
    stages: Option<(SureClasses, Shifter)>,
}

enum Layout {
    Compact(CompactTree),
    /// A tree that has no compact form is walked as it stands.
    Plain(Tree),
}

impl SoftEngine {
    /// It is quickest on a multiple of this many frames.
    #[doc(hidden)]
    pub const BATCH: usize = sliced::FRAMES;

    /// Packs the model for the best instructions that this processor has.
    pub fn new(model: &Model) -> Self {
        let (frame, instructions) = (model.frame(), Instructions::best());
        let least_frames = Slicer::least_frames(model.trees(), frame, instructions);
        let slices = (least_frames <= sliced::FRAMES).then_some((instructions, least_frames));
        Self::with_ways(model, Kernel::quickest(frame), slices)
    }

    fn with_ways(model: &Model, kernel: Kernel, slices: Option<(Instructions, usize)>) -> Self {
        let (frame, trees) = (model.frame(), model.trees());
        let layout = |tree: &Tree| {
            CompactTree::new(tree, frame).map_or_else(|| Layout::Plain(tree.clone()), Layout::Compact)
        };
        let forest = Forest {
            frame,
            trees: trees.iter().map(layout).collect(),
            kernel,
            slicer: slices
                .and_then(|(instructions, least)| Some((Slicer::new(trees, frame, instructions)?, least))),
            stages: model.first_stage().map(|rule| (SureClasses::new(trees, rule), Shifter::new(frame))),
        };
        Self { forest: Arc::new(forest), scratch: Scratch::default() }
    }
}

impl Engine for SoftEngine {
    fn is_software(&self) -> bool {
        true
    }

    fn walk(&mut self, frames: &Frames) -> Result<Walks, EngineError> {
        let Self { forest, scratch } = self;
        frames.require_size(forest.frame)?;
        let (trees, stride) = (forest.trees.len(), forest.frame.words());
        let mut walks = Walks::with_capacity(frames.len(), frames.len() * trees);
        let (mut leaves, mut shifted_leaves) = (Vec::new(), Vec::new());
        let (mut decided, mut shifted) = (Vec::new(), Vec::new());
        for batch in frames.words().chunks(sliced::FRAMES * stride) {
            forest.walk_all(batch, scratch, &mut leaves);
            decided.clear();
            let Some((sure_classes, shifter)) = &forest.stages else {
                decided.resize(batch.len() / stride, None);
                walks.push_all(&decided, &leaves);
                continue;
            };
            decided.extend(leaves.chunks_exact(trees).map(|leaves| sure_classes.decide(leaves)));
            let deferred = || (0..decided.len()).filter(|&frame| decided[frame].is_none());
            shifter.shift_all(deferred().map(|frame| &batch[frame * stride..][..stride]), &mut shifted);
            forest.walk_all(&shifted, scratch, &mut shifted_leaves);
            let mut next = 0;
            for (frame, retries) in deferred().zip(shifted_leaves.chunks_exact(SHIFTS.len() * trees)) {
                walks.push_all(&decided[next..=frame], &leaves[next * trees..(frame + 1) * trees]);
                walks.extend_last(retries);
                next = frame + 1;
            }
            walks.push_all(&decided[next..], &leaves[next * trees..]);
        }
        Ok(walks)
    }
}

impl Forest {
    /// Sets `leaves[frame * trees + tree]`.
    fn walk_all(&self, words: &[u64], scratch: &mut Scratch, leaves: &mut Vec<u32>) {
        let (trees, stride) = (self.trees.len(), self.frame.words());
        let (frames, mut done) = (words.len() / stride, 0);
        leaves.resize(frames * trees, 0);
        while let Some((slicer, least)) = &self.slicer
            && frames - done >= *least
        {
            let end = frames.min(done + sliced::FRAMES);
            slicer.walk(&words[done * stride..end * stride], scratch, &mut leaves[done * trees..end * trees]);
            done = end;
        }
        self.follow_paths(&words[done * stride..], &mut leaves[done * trees..]);
    }

    fn follow_paths(&self, words: &[u64], leaves: &mut [u32]) {
        let (trees, stride) = (self.trees.len(), self.frame.words());
        for (tree, layout) in self.trees.iter().enumerate() {
            for (batch, leaves) in
                words.chunks(MOST_FRAMES * stride).zip(leaves.chunks_mut(MOST_FRAMES * trees))
            {
                let mut found =
                    |frame: usize, leaf| leaves[frame.wrapping_mul(trees).wrapping_add(tree)] = leaf;
                match layout {
                    Layout::Compact(tree) => self.kernel.walk(tree, batch, found),
                    Layout::Plain(plain) => {
                        for (frame, words) in batch.chunks(stride).enumerate() {
                            found(frame, plain.leaf_of(Frame::new(self.frame, words), (0, 0)));
                        }
                    }
                }
            }
        }
    }
}
