//! What a piece of ink seems to be.

use glyphwalk_infer::{Candidate, Stage, Verdict};
use glyphwalk_model::ClassId;

/// Candidates' costs are in sixteenths of a bit, as the vote's scores are.
pub(crate) const BIT: u32 = 16;

/// The characters that some ink may be.
#[derive(Clone, Debug)]
pub struct Mark {
    /// Best first; never empty, and never the blank.
    pub candidates: Vec<Candidate>,
    pub(crate) stage: Stage,
    pub(crate) rejected: bool,
    /// How sure the trees were that it is one of the candidates, and not a speck, a wrong cut or something else.
    /// Twins such as `l` and `1` share their confidence, but they are clearly print.
    pub(crate) clarity: f32,
    /// The surprise of that, in bits, has two parts: that it is not the blank, which the trees learnt from specks and
    /// wrong cuts, and that their walks agree at all. An unfamiliar face scatters them too.
    pub(crate) junk: f32,
    pub(crate) scatter: f32,
}

impl Mark {
    /// `None` if the trees name only the blank.
    pub(crate) fn new(verdict: Verdict, blank: Option<ClassId>) -> Option<Self> {
        let Verdict { class, confidence, stage, rejected, runners_up: mut candidates, .. } = verdict;
        // A core that votes by itself says nothing of a reject's chances.
        let confidence = if candidates.is_empty() && rejected { confidence.max(0.5) } else { confidence };
        candidates.insert(0, Candidate { class, behind: 0, confidence });
        let known = candidates.iter().map(|candidate| candidate.confidence).sum::<f32>().clamp(1e-3, 1.0);
        candidates.retain(|candidate| Some(candidate.class) != blank);
        let least = candidates.first()?.behind;
        candidates.iter_mut().for_each(|candidate| candidate.behind -= least);
        let clarity =
            candidates.iter().map(|candidate| candidate.confidence).sum::<f32>().clamp(1e-4 * known, known);
        let (junk, scatter) = ((known / clarity).log2(), -known.log2());
        Some(Self { candidates, stage, rejected: rejected || Some(class) == blank, clarity, junk, scatter })
    }

    /// The best candidate.
    pub fn class(&self) -> ClassId {
        self.candidates[0].class
    }

    /// That of the best candidate.
    pub fn confidence(&self) -> f32 {
        self.candidates[0].confidence
    }

    /// The lead over the runner-up.
    pub(crate) fn lead(&self) -> u32 {
        self.candidates.get(1).map_or(u32::MAX, |second| second.behind)
    }

    /// How far to doubt that it is a character, in bits. On the training pages, scatter says a third as much as junk.
    pub(crate) fn doubt(&self) -> f32 {
        self.junk + self.scatter / 3.0
    }

    /// Makes `class` a candidate that is at most so far behind. [`Mark::rank_again`] must follow.
    pub(crate) fn offer(&mut self, class: ClassId, behind: u32) {
        match self.candidates.iter_mut().find(|candidate| candidate.class == class) {
            Some(candidate) => candidate.behind = candidate.behind.min(behind),
            None => self.candidates.push(Candidate { class, behind, confidence: 0.0 }),
        }
    }

    /// Sorts candidates whose costs have changed.
    pub(crate) fn rank_again(&mut self) {
        self.candidates.sort_by_key(|candidate| candidate.behind);
        let least = self.candidates[0].behind;
        self.candidates.iter_mut().for_each(|candidate| candidate.behind -= least);
    }
}
