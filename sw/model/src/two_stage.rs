use serde::{Deserialize, Serialize};

use crate::{ClassId, Leaf, Probability};

/// Casey and Jih's rule: answer at once if the trees are sure, else shift, retry and vote.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TwoStage {
    /// The rule for answering at once.
    pub first: FirstStage,
    /// The paper's `-K`, in sixteenths of a bit: how thinly a leaf's error spreads over unnamed classes.
    pub spread: u16,
    /// The paper's `D`, in sixteenths of a bit: a smaller lead over the runner-up is a reject.
    pub tolerance: u32,
    /// Whether to reject a class that some tree never names.
    pub every_tree: bool,
}

/// A glyph is decided at once if `quorum` trees or more reach a sure leaf, and all sure leaves agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FirstStage {
    /// The paper's `t`: a leaf is sure if its error is under this.
    pub threshold: Probability,
    /// From 1 to the number of trees.
    pub quorum: u16,
}

impl FirstStage {
    /// The leaf's class, if the leaf is sure.
    #[inline]
    pub fn sure_class(&self, leaf: &Leaf) -> Option<ClassId> {
        leaf.class.filter(|_| leaf.error < self.threshold)
    }

    /// The class that these leaves, one of each tree, decide. This is the rule's plain definition.
    pub fn decide<'l>(&self, leaves: impl IntoIterator<Item = &'l Leaf>) -> Option<ClassId> {
        let sure = Vec::from_iter(leaves.into_iter().filter_map(|leaf| self.sure_class(leaf)));
        let first = *sure.first()?;
        (sure.len() >= self.quorum.into() && sure.iter().all(|&class| class == first)).then_some(first)
    }
}

impl TwoStage {
    /// The rule that training gives a model of this size.
    pub fn standard(trees: usize, classes: usize) -> Self {
        // The paper's 0.005 suits leaves that flatter themselves. Honest ones seldom claim so little,
        // and it is the trees' agreement that keeps errors out.
        let (quorum, threshold) = match trees {
            ..=2 => (trees, 0.02),
            3 => (trees, 0.15),
            _ => ((trees * 2).div_ceil(3), 0.1),
        };
        Self {
            first: FirstStage { threshold: Probability::from_f64(threshold), quorum: quorum as u16 },
            spread: (16.0 * (classes.max(2) as f64 - 1.0).log2()).round() as u16,
            tolerance: 32 * trees as u32,
            every_tree: trees <= 4,
        }
    }

    /// The same rule with no leaf sure, so that every glyph goes to the vote.
    pub fn deferring(self) -> Self {
        Self { first: FirstStage { threshold: Probability(0), ..self.first }, ..self }
    }
}
