//! The tables from which a core takes the second stage's vote.

use std::collections::HashMap;

use glyphwalk_hdl::VoteSizes;
use glyphwalk_infer::leaf_votes;
use glyphwalk_model::{ClassId, Decision, Leaf, Model, SHIFTS};

use crate::Error;
use crate::design::Memory;
use crate::text::hex_lines;

/// What one leaf adds to one class's score, and whether that class is the leaf's favourite.
type Vote = (ClassId, u16, bool);

/// The contents of the vote's two ROMs, as [`VoteSizes`] lays them out.
pub struct VoteTables {
    /// The widths of their fields.
    pub sizes: VoteSizes,
    /// For each leaf, where its votes are.
    pub lists: Vec<u64>,
    /// The votes, leaf after leaf.
    pub votes: Vec<u64>,
}

impl VoteTables {
    /// `leaves` gives the tree and the leaf of each number that the core may send.
    pub(crate) fn new(model: &Model, leaves: &[Option<(u32, u32)>]) -> Result<Self, Error> {
        let Decision::TwoStage(rule) = model.decision() else {
            return Err(Error::Invalid("only a model with two stages has a vote to take".into()));
        };
        let (trees, most_trees) = (model.trees(), VoteSizes::MOST_TREES_TO_FOLLOW);
        if rule.every_tree && trees.len() > most_trees {
            return Err(Error::Invalid(format!(
                "this model's winner must be named by each of {} trees, and a core can follow {most_trees}; \
                 use --vote host",
                trees.len()
            )));
        }
        let (mut votes, mut places) = (Vec::new(), HashMap::new());
        // The most that a class can gain from one walk of each tree.
        let mut greatest = vec![0; trees.len()];
        let mut lists = vec![0; leaves.len()];
        for (word, leaf) in lists.iter_mut().zip(leaves) {
            let Some((tree, leaf)) = leaf.map(|(tree, leaf)| (tree as usize, leaf as usize)) else {
                continue;
            };
            let list = list_of(&trees[tree].leaves[leaf], rule.spread);
            let gain_of =
                |class| list.iter().filter(|vote| vote.0 == class).map(|vote| u64::from(vote.1)).sum();
            greatest[tree] = list.iter().map(|vote| gain_of(vote.0)).fold(greatest[tree], u64::max);
            *word = *places.entry(list).or_insert_with_key(|list: &Vec<Vote>| {
                votes.extend_from_slice(list);
                VoteSizes::list_word(votes.len() - list.len(), list.len())
            });
        }
        let top_score = greatest.iter().sum::<u64>() * (1 + SHIFTS.len() as u64);
        if u32::try_from(top_score).is_err() {
            return Err(Error::Invalid("this model's scores may pass 32 bits; use --vote host".into()));
        }
        let sizes = VoteSizes {
            trees: trees.len(),
            classes: model.classes().len(),
            leaves: leaves.len(),
            votes: votes.len(),
            gain_bits: bits_to_hold(votes.iter().map(|vote| vote.1).max().unwrap_or(0).into()),
            score_bits: bits_to_hold(top_score),
            tolerance: rule.tolerance,
            every_tree: rule.every_tree,
        };
        let votes =
            votes.iter().map(|&(class, gain, is_favourite)| sizes.vote_word(class, gain, is_favourite));
        Ok(Self { sizes, lists, votes: votes.collect() })
    }

    /// Each ROM's file: what follows `NAME` in its name, and its text.
    pub(crate) fn files(&self) -> Vec<(String, String)> {
        vec![
            ("_lists.hex".into(), hex_lines(&self.lists, self.sizes.list_bits())),
            ("_votes.hex".into(), hex_lines(&self.votes, self.sizes.vote_bits())),
        ]
    }

    pub(crate) fn memories(&self) -> Vec<Memory> {
        let (sizes, memory) = (self.sizes, |name, (words, bits)| Memory { name, words, bits, copies: 1 });
        vec![
            memory("lists of votes", (sizes.leaves, sizes.list_bits())),
            memory("leaves' votes", (sizes.votes, sizes.vote_bits())),
            memory("scores", sizes.score_memory()),
        ]
    }

    /// The most clocks that the vote adds to a wait for a result: wiping its RAM, and one glyph.
    pub(crate) fn longest_delay(&self) -> usize {
        self.sizes.score_memory().0 + VoteSizes::LONGEST_LIST * (1 + SHIFTS.len()) * self.sizes.trees
    }
}

/// The votes that gain anything. A list is never empty, so a leaf without any gets a vote of 0.
fn list_of(leaf: &Leaf, spread: u16) -> Vec<Vote> {
    let votes = leaf_votes(leaf, spread).into_iter().enumerate().filter(|(_, (_, gain))| *gain > 0);
    let list: Vec<_> = votes.map(|(place, (class, gain))| (class, gain, place == 0)).collect();
    if list.is_empty() { vec![(0, 0, false)] } else { list }
}

fn bits_to_hold(value: u64) -> usize {
    value.max(1).ilog2() as usize + 1
}
