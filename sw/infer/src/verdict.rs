use glyphwalk_model::ClassId;

/// The most that a verdict names.
pub(crate) const RUNNERS_UP: usize = 5;

/// Which stage of a model's rule gave a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// One walk of each tree was enough.
    First,
    /// The shifts were walked too, and the host voted.
    Second,
}

/// A class that a frame might be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Candidate {
    /// Its place among the model's classes.
    pub class: ClassId,
    /// How far its score trails the winner's: for print, in sixteenths of a bit.
    pub behind: u32,
    /// From 0 to 1. It is worked out after the label, and has no part in it.
    pub confidence: f32,
}

/// The label of one frame.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The best guess, also for a reject.
    pub class: ClassId,
    /// Whether the best class led by too little to be trusted.
    pub rejected: bool,
    /// Which stage decided.
    pub stage: Stage,
    /// From 0 to 1. It is worked out after the label, and has no part in it.
    pub confidence: f32,
    /// Best first.
    pub runners_up: Vec<Candidate>,
}

impl Verdict {
    pub(crate) fn sure(class: ClassId, confidence: f32) -> Self {
        Self { class, rejected: false, stage: Stage::First, confidence, runners_up: Vec::new() }
    }
}
