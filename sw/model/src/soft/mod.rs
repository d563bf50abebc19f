//! The software engine. It walks the model's trees and not the hardware's packed table, so that a
//! fault in the packing shows as a mismatch.

mod shift;
mod table;

use std::sync::Arc;

use crate::{ClassId, Engine, EngineError, FirstStage, FrameSize, Frames, Model, SHIFTS, Walks};
use shift::Shifter;
use table::Table;

/// Frames walked together: few enough to stay in the cache while every tree passes over them.
const BATCH: usize = 256;

/// Cheap to clone; clones share their tables.
#[derive(Clone)]
pub struct SoftEngine(Arc<Forest>);

struct Forest {
    frame: FrameSize,
    tables: Vec<Table>,
    first_stage: Option<FirstStage>,
    /// For each tree, for each leaf: its class, if it is sure.
    sure: Vec<Vec<Option<ClassId>>>,
    shifter: Shifter,
}

impl SoftEngine {
    pub fn new(model: &Model) -> Self {
        let first_stage = model.first_stage();
        let sure = first_stage.iter().flat_map(|rule| {
            model.trees().iter().map(|tree| tree.leaves.iter().map(|leaf| rule.sure_class(leaf)).collect())
        });
        Self(Arc::new(Forest {
            frame: model.frame(),
            tables: model.trees().iter().map(Table::new).collect(),
            sure: sure.collect(),
            first_stage,
            shifter: Shifter::new(model.frame()),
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
        let (trees, stride) = (forest.tables.len(), forest.frame.words());
        let mut walks = Walks::with_capacity(frames.len(), frames.len() * trees);
        let (mut leaves, mut shifted_leaves) = (Vec::new(), Vec::new());
        let (mut decided, mut shifted) = (Vec::new(), Frames::new(forest.frame));
        for batch in frames.words().chunks(BATCH * stride) {
            let count = batch.len() / stride;
            forest.walk_all(batch, &mut leaves);
            decided.clear();
            decided.extend((0..count).map(|frame| forest.decide(&leaves[frame * trees..][..trees])));
            let defers = |frame: usize| forest.first_stage.is_some() && decided[frame].is_none();

            shifted.clear();
            for frame in (0..count).filter(|&frame| defers(frame)) {
                forest.shifter.push_shifts(&batch[frame * stride..][..stride], &mut shifted);
            }
            forest.walk_all(shifted.words(), &mut shifted_leaves);

            let mut retries = &shifted_leaves[..];
            for (frame, &class) in decided.iter().enumerate() {
                let own;
                (own, retries) = retries.split_at(if defers(frame) { SHIFTS.len() * trees } else { 0 });
                walks.push(class, leaves[frame * trees..][..trees].iter().chain(own).copied());
            }
        }
        Ok(walks)
    }
}

impl Forest {
    /// Sets `leaves[frame * trees + tree]`.
    fn walk_all(&self, words: &[u64], leaves: &mut Vec<u32>) {
        let (trees, stride) = (self.tables.len(), self.frame.words());
        leaves.resize(words.len() / stride * trees, 0);
        for (tree, table) in self.tables.iter().enumerate() {
            table.walk(words, stride, |frame, leaf| leaves[frame * trees + tree] = leaf);
        }
    }

    #[inline]
    fn decide(&self, leaves: &[u32]) -> Option<ClassId> {
        let quorum = self.first_stage?.quorum;
        let mut sure = self.sure.iter().zip(leaves).filter_map(|(classes, &leaf)| classes[leaf as usize]);
        let class = sure.next()?;
        let agreeing = sure.try_fold(1, |count, other| (other == class).then_some(count + 1))?;
        (agreeing >= quorum).then_some(class)
    }
}
