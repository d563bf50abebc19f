use glyphwalk_model::{ClassId, Frames};

use crate::{EngineError, Stage};

/// The one seam between the host and whatever walks a model's trees.
pub trait Engine: Send {
    /// Walks every frame, and returns the results in the same order.
    fn walk(&mut self, frames: &Frames) -> Result<Walks, EngineError>;

    /// Whether this is plain software, for which a [`Predictor`](crate::Predictor) may stand in.
    #[doc(hidden)]
    fn is_software(&self) -> bool {
        false
    }
}

/// What an engine found in one frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Walk<'a> {
    /// The class, if the first stage decided.
    pub decided: Option<ClassId>,
    /// For each tree, an index into its leaves. If the first stage deferred, the same follows for
    /// each of the [`SHIFTS`](glyphwalk_model::SHIFTS).
    pub leaves: &'a [u32],
}

/// What an engine says of a frame when it combines the leaves itself, as a self-contained core does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    /// The best guess, also for a reject. 0 for a regressor.
    pub class: ClassId,
    /// Whether the vote was too close to trust.
    pub rejected: bool,
    /// The stage that decided.
    pub stage: Stage,
    /// A quantized model's totals, as its core gives them. Empty if it gives none.
    pub totals: Vec<i64>,
}

/// The results of a batch: each frame's leaves, or each frame's [`Answer`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Walks {
    decided: Vec<Option<ClassId>>,
    ends: Vec<usize>,
    leaves: Vec<u32>,
    answers: Vec<Answer>,
}

impl Walks {
    /// An empty batch with room for so many frames, and so many leaves in all.
    pub fn with_capacity(frames: usize, leaves: usize) -> Self {
        Self {
            decided: Vec::with_capacity(frames),
            ends: Vec::with_capacity(frames),
            leaves: Vec::with_capacity(leaves),
            answers: Vec::new(),
        }
    }

    /// Adds a frame's result, as [`Walk`] describes it.
    #[inline]
    pub fn push(&mut self, decided: Option<ClassId>, leaves: impl IntoIterator<Item = u32>) {
        self.decided.push(decided);
        self.leaves.extend(leaves);
        self.ends.push(self.leaves.len());
    }

    /// Adds a frame that has an answer and no leaves. A batch has answers for all its frames, or for none.
    pub fn push_answer(&mut self, answer: Answer) {
        self.push(Some(answer.class), []);
        self.answers.push(answer);
    }

    /// Each frame's answer, or nothing if the engine gave leaves.
    pub fn answers(&self) -> &[Answer] {
        &self.answers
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

    /// The frames.
    pub fn len(&self) -> usize {
        self.decided.len()
    }

    /// Whether there is no frame.
    pub fn is_empty(&self) -> bool {
        self.decided.is_empty()
    }

    /// One frame's result. It panics if there is no such frame.
    #[inline]
    pub fn get(&self, index: usize) -> Walk<'_> {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        Walk { decided: self.decided[index], leaves: &self.leaves[start..self.ends[index]] }
    }

    /// Each frame's result, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Walk<'_>> {
        (0..self.len()).map(|index| self.get(index))
    }
}
