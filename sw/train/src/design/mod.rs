//! Tree design: from labelled frames to pixel trees.

mod calibration;
mod counts;
mod growing_tree;
mod independent;
mod refinement;
mod sampled;
mod vote;

use glyphwalk_model::{ClassId, FrameSize, Frames, Tree};

use crate::Progress;
pub(crate) use calibration::calibrate;
pub use independent::{Independent, grow_independent};
pub(crate) use refinement::{refine, refine_with_sure_leaves};
pub use sampled::grow_sampled;
pub(crate) use sampled::grow_sampled_to_depth;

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

    pub fn concat(size: FrameSize, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut all = Self::new(size);
        parts.into_iter().for_each(|part| all.append(&part));
        all
    }

    pub(crate) fn append(&mut self, other: &Samples) {
        self.frames.append(&other.frames);
        self.labels.extend(&other.labels);
        self.sources.extend(&other.sources);
    }

    fn frames_of(&self, members: &[u32]) -> Frames {
        let mut frames = Frames::new(self.frames.size());
        members.iter().for_each(|&member| frames.push(self.frames.get(member as usize)));
        frames
    }

    fn class_count(&self) -> usize {
        self.labels.iter().max().map_or(1, |&last| usize::from(last) + 1)
    }
}

/// How trees are designed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Method {
    /// On the samples themselves.
    Sampled,
    /// Casey and Nagy's.
    Independent(Independent),
}

impl Method {
    pub(crate) fn grow(&self, samples: &Samples, growth: &Growth, progress: &dyn Progress) -> Vec<Tree> {
        match self {
            Self::Sampled => grow_sampled(samples, growth, progress),
            Self::Independent(settings) => grow_independent(samples, growth, settings, progress)
                .into_iter()
                .map(|(tree, _)| tree)
                .collect(),
        }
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
