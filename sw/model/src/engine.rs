use std::error::Error;

use crate::{ClassId, Frames};

/// The one seam between the host and whatever walks a model's trees.
pub trait Engine: Send {
    /// Walks every frame, and returns the results in the same order.
    fn walk(&mut self, frames: &Frames) -> Result<Walks, EngineError>;
}

#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct EngineError(Box<dyn Error + Send + Sync>);

impl EngineError {
    pub fn new(cause: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Self(cause.into())
    }
}

/// What an engine found in one frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Walk<'a> {
    /// The class, if the first stage decided.
    pub decided: Option<ClassId>,
    /// For each tree, an index into its leaves. If the first stage deferred, the same follows for
    /// each of the [`SHIFTS`](crate::SHIFTS).
    pub leaves: &'a [u32],
}

/// The results of a batch.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Walks {
    decided: Vec<Option<ClassId>>,
    ends: Vec<usize>,
    leaves: Vec<u32>,
}

impl Walks {
    pub fn with_capacity(frames: usize, leaves: usize) -> Self {
        Self {
            decided: Vec::with_capacity(frames),
            ends: Vec::with_capacity(frames),
            leaves: Vec::with_capacity(leaves),
        }
    }

    #[inline]
    pub fn push(&mut self, decided: Option<ClassId>, leaves: impl IntoIterator<Item = u32>) {
        self.decided.push(decided);
        self.leaves.extend(leaves);
        self.ends.push(self.leaves.len());
    }

    pub fn len(&self) -> usize {
        self.decided.len()
    }

    pub fn is_empty(&self) -> bool {
        self.decided.is_empty()
    }

    #[inline]
    pub fn get(&self, index: usize) -> Walk<'_> {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        Walk { decided: self.decided[index], leaves: &self.leaves[start..self.ends[index]] }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Walk<'_>> {
        (0..self.len()).map(|index| self.get(index))
    }
}
