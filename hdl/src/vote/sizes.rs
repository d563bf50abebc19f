use crate::sizes::bits_for;

/// The second stage's vote of one model.
///
/// A leaf has a list of votes, each a class and what its score gains. One ROM, `NAME_lists.hex`, says where
/// each leaf's list is in the other, `NAME_votes.hex`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VoteSizes {
    pub trees: usize,
    pub classes: usize,
    /// The words of the first ROM: one for each leaf number.
    pub leaves: usize,
    /// The words of the second.
    pub votes: usize,
    pub gain_bits: usize,
    /// Enough for any class's score.
    pub score_bits: usize,
    /// The least lead, in the units of a gain, that is not a reject.
    pub tolerance: u32,
    /// A winner is rejected unless it is the favourite of some leaf of every tree.
    pub every_tree: bool,
}

impl VoteSizes {
    /// The most votes in a list.
    pub const LONGEST_LIST: usize = 4;
    /// The most trees that `every_tree` can follow. With its class and score, a record must fit in 64 bits.
    pub const MOST_TREES_TO_FOLLOW: usize = 16;

    pub(crate) fn class_bits(&self) -> usize {
        bits_for(self.classes).max(1)
    }

    /// The trees that have favoured a class, one bit each.
    pub(crate) fn mask_bits(&self) -> usize {
        if self.every_tree { self.trees } else { 0 }
    }

    pub fn list_bits(&self) -> usize {
        2 + bits_for(self.votes)
    }

    pub fn vote_bits(&self) -> usize {
        self.class_bits() + self.gain_bits + usize::from(self.every_tree)
    }

    /// The words and the width of the RAM that holds the scores.
    pub fn score_memory(&self) -> (usize, usize) {
        (1 << self.class_bits(), self.class_bits() + self.mask_bits() + self.score_bits)
    }

    /// From the lowest bit: the list's length less one, in two bits, and the address of its first vote.
    pub fn list_word(start: usize, length: usize) -> u64 {
        (start << 2 | (length - 1)) as u64
    }

    /// From the lowest bit: the class, its gain, and with `every_tree` whether it is the leaf's favourite.
    pub fn vote_word(&self, class: u16, gain: u16, is_favourite: bool) -> u64 {
        let upper = u64::from(self.every_tree && is_favourite) << self.gain_bits | u64::from(gain);
        upper << self.class_bits() | u64::from(class)
    }
}
