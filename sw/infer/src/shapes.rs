//! The verdict of a shape forest: the mode of its trees' summed distributions.

use glyphwalk_model::shapes::ShapeForest;
use glyphwalk_model::{ClassId, Frame, Frames};

use crate::verdict::RUNNERS_UP;
use crate::{Candidate, Stage, Verdict};

/// Glyphs walked together: few enough to stay in the cache while every tree passes over them.
const BATCH: usize = 128;

pub(crate) fn decide(forest: &ShapeForest, frames: &Frames) -> Vec<Verdict> {
    let frames: Vec<Frame<'_>> = frames.iter().collect();
    let sums = frames.chunks(BATCH).flat_map(|batch| forest.best_poses(batch));
    sums.map(|(_, sums)| verdict(forest, &sums)).collect()
}

fn verdict(forest: &ShapeForest, sums: &[u32]) -> Verdict {
    let mut ranked: Vec<(ClassId, u32)> = (0..).zip(sums.iter().copied()).collect();
    ranked.sort_by_key(|&(_, sum)| std::cmp::Reverse(sum));
    let ((class, mode), next) = (ranked[0], ranked.get(1).map_or(0, |&(_, sum)| sum));
    let against_mode = |sum: u32| sum as f32 / (mode + next).max(1) as f32;
    let candidate = |&(class, sum): &(ClassId, u32)| Candidate {
        class,
        behind: mode - sum,
        confidence: against_mode(sum),
    };
    Verdict {
        class,
        rejected: 16 * u64::from(mode) < u64::from(forest.reject_ratio) * u64::from(next),
        stage: Stage::First,
        // It rises with the ratio, so that rejecting the least confident is rejecting by ratio.
        confidence: against_mode(mode),
        runners_up: ranked[1..].iter().take(RUNNERS_UP).filter(|(_, sum)| *sum > 0).map(candidate).collect(),
    }
}
