//! The software engine. It walks the model's trees and not the hardware's packed table, so that a
//! fault in the packing shows as a mismatch.

#[cfg(target_arch = "x86_64")]
mod avx512;
mod first_stage;
mod kernel;
mod shift;
mod table;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::{Branch, Engine, EngineError, FrameSize, Frames, Model, SHIFTS, Tree, Walks};
use first_stage::Jury;
use kernel::{Kernel, MOST_FRAMES};
use shift::Shifter;
use table::Table;

/// Cheap to clone; clones share their tables.
#[derive(Clone)]
pub struct SoftEngine(Arc<Forest>);

struct Forest {
    frame: FrameSize,
    trees: Vec<Layout>,
    kernel: Kernel,
    /// For a model that has two stages.
    stages: Option<(Jury, Shifter)>,
}

enum Layout {
    Compact(Table),
    /// A tree that has no table is walked as it stands.
    Plain(Tree),
}

impl SoftEngine {
    pub fn new(model: &Model) -> Self {
        Self::with_kernel(model, Kernel::available().pop().unwrap_or(Kernel::Scalar))
    }

    fn with_kernel(model: &Model, kernel: Kernel) -> Self {
        let frame = model.frame();
        let layout = |tree: &Tree| {
            Table::new(tree, frame).map_or_else(|| Layout::Plain(tree.clone()), Layout::Compact)
        };
        Self(Arc::new(Forest {
            frame,
            trees: model.trees().iter().map(layout).collect(),
            kernel,
            stages: model.first_stage().map(|rule| (Jury::new(model.trees(), rule), Shifter::new(frame))),
        }))
    }
}

impl Engine for SoftEngine {
    fn walk(&mut self, frames: &Frames) -> Result<Walks, EngineError> {
        let forest = &*self.0;
        if frames.size() != forest.frame {
            let (given, wanted) = (frames.size(), forest.frame);
            return Err(EngineError::new(format!("the frames are {given}, and the model takes {wanted}")));
        }
        let (trees, stride) = (forest.trees.len(), forest.frame.words());
        let mut walks = Walks::with_capacity(frames.len(), frames.len() * trees);
        let (mut leaves, mut shifted_leaves) = (Vec::new(), Vec::new());
        let (mut decided, mut shifted) = (Vec::new(), Vec::new());
        for batch in frames.words().chunks(MOST_FRAMES * stride) {
            forest.walk_all(batch, &mut leaves);
            let own_leaves = |frame: usize| leaves[frame * trees..][..trees].iter().copied();
            let Some((jury, shifter)) = &forest.stages else {
                (0..batch.len() / stride).for_each(|frame| walks.push(None, own_leaves(frame)));
                continue;
            };
            decided.clear();
            decided.extend(leaves.chunks_exact(trees).map(|leaves| jury.decide(leaves)));
            let deferred = batch.chunks_exact(stride).zip(&decided).filter(|(_, class)| class.is_none());
            shifter.shift_all(deferred.map(|(frame, _)| frame), &mut shifted);
            forest.walk_all(&shifted, &mut shifted_leaves);
            let mut retries = shifted_leaves.chunks_exact(SHIFTS.len() * trees);
            for (frame, &class) in decided.iter().enumerate() {
                match class {
                    Some(_) => walks.push(class, own_leaves(frame)),
                    None => walks.push(
                        None,
                        own_leaves(frame).chain(retries.next().unwrap_or_default().iter().copied()),
                    ),
                }
            }
        }
        Ok(walks)
    }
}

impl Forest {
    /// Sets `leaves[frame * trees + tree]`.
    fn walk_all(&self, words: &[u64], leaves: &mut Vec<u32>) {
        let (trees, stride) = (self.trees.len(), self.frame.words());
        leaves.resize(words.len() / stride * trees, 0);
        for (tree, layout) in self.trees.iter().enumerate() {
            for (batch, leaves) in
                words.chunks(MOST_FRAMES * stride).zip(leaves.chunks_mut(MOST_FRAMES * trees))
            {
                let mut found =
                    |frame: usize, leaf| leaves[frame.wrapping_mul(trees).wrapping_add(tree)] = leaf;
                match layout {
                    Layout::Compact(table) => self.kernel.walk(table, batch, found),
                    Layout::Plain(plain) => {
                        batch
                            .chunks(stride)
                            .enumerate()
                            .for_each(|(frame, words)| found(frame, plain_walk(plain, words)));
                    }
                }
            }
        }
    }
}

fn plain_walk(tree: &Tree, frame: &[u64]) -> u32 {
    let mut at = tree.root;
    loop {
        let node = match at {
            Branch::Leaf(leaf) => return leaf,
            Branch::Node(node) => tree.nodes[node as usize],
        };
        at = if frame[node.pixel as usize / 64] >> (node.pixel % 64) & 1 == 1 {
            node.black
        } else {
            node.white
        };
    }
}
