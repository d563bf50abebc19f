use serde::{Deserialize, Serialize};

/// An index into a model's classes.
pub type ClassId = u16;

/// A probability in 65,535ths, so that no decision rests on floating point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Probability(pub u16);

impl Probability {
    /// A probability of 1.
    pub const CERTAIN: Self = Self(u16::MAX);

    /// The nearest to a value from 0 to 1. Values beyond are clamped.
    pub fn from_f64(value: f64) -> Self {
        Self((value.clamp(0.0, 1.0) * f64::from(u16::MAX)).round() as u16)
    }

    /// From 0 to 1.
    pub fn to_f64(self) -> f64 {
        f64::from(self.0) / f64::from(u16::MAX)
    }
}

/// Another class that reaches a leaf. A share of 0 marks an unused place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rival {
    /// Its place among the model's classes.
    pub class: ClassId,
    /// Its share of the glyphs that end at the leaf.
    pub share: Probability,
}

/// The end of a walk in a tree that votes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Leaf {
    /// `None` is a reject leaf.
    pub class: Option<ClassId>,
    /// The chance that a glyph which ends here is not of `class`.
    pub error: Probability,
    /// Where most of `error` goes. Only the host's vote reads them.
    pub rivals: [Rival; Leaf::RIVALS],
}

impl Leaf {
    /// The most rivals that a leaf names.
    pub const RIVALS: usize = 3;
    /// A leaf that speaks for no class.
    pub const REJECT: Self = Self {
        class: None,
        error: Probability::CERTAIN,
        rivals: [Rival { class: 0, share: Probability(0) }; Self::RIVALS],
    };

    /// A leaf without rivals.
    pub fn new(class: ClassId, error: Probability) -> Self {
        Self { class: Some(class), error, ..Self::REJECT }
    }

    /// Names the first of these as rivals, as many as a leaf has places for.
    pub fn with_rivals(mut self, rivals: impl IntoIterator<Item = (ClassId, Probability)>) -> Self {
        for (place, (class, share)) in self.rivals.iter_mut().zip(rivals) {
            *place = Rival { class, share };
        }
        self
    }

    /// The leaf's class and its rivals, each with its share of the leaf.
    pub fn shares(&self) -> impl Iterator<Item = Rival> + '_ {
        let own = self.class.map(|class| Rival { class, share: Probability(u16::MAX - self.error.0) });
        own.into_iter().chain(self.rivals.iter().copied().filter(|rival| rival.share.0 > 0))
    }
}
