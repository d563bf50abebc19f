use super::arrangement::{Arrangement, Extension};
use super::places::Places;
use super::tags::TagMap;
use crate::{Branch, Rival};

/// Asks whether the pending arrangement, so extended, is in the glyph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Question {
    /// A new tag or a new relation.
    pub extension: Extension,
    /// Taken if it is not there. The pending arrangement stays.
    pub absent: Branch,
    /// Taken if it is there. The extended arrangement is then pending.
    pub present: Branch,
}

/// One tree of a [`ShapeForest`](super::ShapeForest).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShapeTree {
    /// Where a walk starts.
    pub root: Branch,
    /// What [`Branch::Node`] counts.
    pub questions: Vec<Question>,
    /// The distribution of the classes at each leaf.
    pub leaves: Vec<Vec<Rival>>,
}

/// The state of a walk, kept between walks to spare its allocations.
#[derive(Default)]
pub struct Search {
    pub(super) pending: Arrangement,
    pub(super) domains: Vec<Places>,
}

impl ShapeTree {
    /// The index of the leaf that a glyph reaches.
    pub fn leaf_of(&self, glyph: &TagMap, search: &mut Search) -> usize {
        search.pending.clear();
        search.domains.clear();
        let mut at = self.root;
        loop {
            let question = match at {
                Branch::Leaf(leaf) => return leaf as usize,
                Branch::Node(index) => &self.questions[index as usize],
            };
            at = question.absent;
            if search.pending.try_extend(question.extension, glyph, &mut search.domains) {
                search.pending.extend(question.extension);
                at = question.present;
            }
        }
    }

    pub(super) fn check(&self, classes: usize) -> Result<(), String> {
        let mut asked = vec![false; self.questions.len()];
        let mut branches = vec![(self.root, Arrangement::default())];
        while let Some((branch, mut pending)) = branches.pop() {
            let index = match branch {
                Branch::Leaf(leaf) if (leaf as usize) < self.leaves.len() => continue,
                Branch::Node(index) if asked.get(index as usize) == Some(&false) => index as usize,
                _ => return Err(format!("{branch:?} does not exist, or is reached twice")),
            };
            asked[index] = true;
            let Question { extension, absent, present } = self.questions[index];
            if !pending.admits(extension) {
                return Err(format!("question {index} does not extend its arrangement"));
            }
            branches.push((absent, pending.clone()));
            pending.extend(extension);
            branches.push((present, pending));
        }
        let sound = |leaf: &Vec<Rival>| {
            leaf.iter().all(|share| usize::from(share.class) < classes)
                && leaf.iter().map(|share| u64::from(share.share.0)).sum::<u64>() <= u16::MAX.into()
        };
        match self.leaves.iter().position(|leaf| !sound(leaf)) {
            Some(index) => Err(format!("leaf {index} is not a distribution over the model's classes")),
            None => Ok(()),
        }
    }
}
