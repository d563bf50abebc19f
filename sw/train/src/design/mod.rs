//! Tree design: from labelled frames to pixel trees.

mod counts;
mod independent;
mod refinement;
mod sampled;
mod sapling;

use glyphwalk_model::{ClassId, FrameSize, Frames};

pub use independent::{Independent, grow_independent};
pub(crate) use refinement::refine;
pub use sampled::grow_sampled;

/// Labelled frames.
#[derive(Clone, Debug)]
pub struct Samples {
    pub frames: Frames,
    pub labels: Vec<ClassId>,
    /// For each frame, the original that it is a distortion of; empty if all are independent.
    /// Error estimates hold out whole originals, since their copies are near twins.
    pub sources: Vec<u32>,
}

impl Samples {
    pub fn new(size: FrameSize) -> Self {
        Self { frames: Frames::new(size), labels: Vec::new(), sources: Vec::new() }
    }

    pub fn append(&mut self, other: &Samples) {
        self.frames.append(&other.frames);
        self.labels.extend(&other.labels);
        self.sources.extend(&other.sources);
    }

    fn class_count(&self) -> usize {
        self.labels.iter().max().map_or(1, |&last| usize::from(last) + 1)
    }
}

/// How much to grow.
#[derive(Clone, Copy, Debug)]
pub struct Growth {
    pub trees: usize,
    /// The most tests in one tree.
    pub nodes: usize,
    pub seed: u64,
}

impl Default for Growth {
    fn default() -> Self {
        Self { trees: 3, nodes: 2000, seed: 1 }
    }
}
