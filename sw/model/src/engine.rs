use std::error::Error;

use crate::{ClassId, FrameSize, Frames};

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

impl Frames {
    /// What every engine checks first.
    pub fn require_size(&self, wanted: FrameSize) -> Result<(), EngineError> {
        match self.size() {
            given if given == wanted => Ok(()),
            given => Err(EngineError::new(format!("the frames are {given}, and the model takes {wanted}"))),
        }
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

    /// Adds frames that have equally many leaves.
    #[inline]
    pub(crate) fn push_all(&mut self, decided: &[Option<ClassId>], leaves: &[u32]) {
        let (start, each) = (self.leaves.len(), leaves.len() / decided.len().max(1));
        self.ends.extend((1..decided.len() + 1).map(|count| start + count * each));
        self.decided.extend_from_slice(decided);
        self.leaves.extend_from_slice(leaves);
    }

    /// Gives the last frame more leaves.
    #[inline]
    pub(crate) fn extend_last(&mut self, leaves: &[u32]) {
        self.leaves.extend_from_slice(leaves);
        *self.ends.last_mut().expect("there is a frame") = self.leaves.len();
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
