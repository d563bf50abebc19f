//! The followed row's totals, as the theorem knows them.
//!
//! Walks end in any order, and a solver cannot compare sums that are added in different orders. So the monitor adds
//! the words of the leaves in the core's order, as the argument enters them. It also follows one tree, which may be
//! any, and demands that the entries for that tree are just the words of the leaf that the row reaches. No entry
//! depends on which tree that is. So every leaf is added once, and the totals are the table's.

use super::Walker;
use crate::prove::logic::{Bit, Word, bits_for};
use crate::prove::moment::Moment;

/// A word of the leaves that is added to the followed row's totals in this clock.
pub struct Entry {
    pub occurs: Bit,
    pub tree: Word,
    pub address: Word,
}

impl Walker<'_> {
    pub fn totals(&self, at: &Moment) -> Vec<Word> {
        let (count, bits) = (self.sizes.totals, self.sizes.total_bits);
        let next = |was: &Moment| {
            let (entry, old) = (self.entry(was), self.totals(was));
            let (total, value, _) = self.table.meaning.leaf(self.table.leaf(entry.address));
            let sum = total.pick(count, |total| old[total]).resize(bits).plus(value.resize_signed(bits));
            let new = (0..count).map(|own| (entry.occurs & total.is(own)).select(sum, old[own]));
            was.backlog().has_followed.select(Word::join(new), 0)
        };
        let totals = at.ghost("totals", count * bits, next);
        (0..count).map(|total| totals.slice(total * bits, bits)).collect()
    }

    /// A number past the last tree stands for the first.
    pub fn followed_tree(&self, at: &Moment) -> Word {
        let tree = at.setting.arbitrary("tree", bits_for(self.table.trees));
        tree.less(self.table.trees).select(tree, 0)
    }

    pub fn first_word(&self, at: &Moment) -> Word {
        self.table.end(self.table.root(self.followed_tree(at)))
    }

    /// The word that the followed tree must enter next.
    pub fn next_word(&self, at: &Moment) -> Word {
        let next = |was: &Moment| {
            let moved = self.enters_tree(was).select(self.entry(was).address + 2, self.next_word(was));
            was.backlog().has_followed.select(moved, self.first_word(was))
        };
        at.ghost("next_word", self.first_word(at).width(), next)
    }

    /// Whether it has entered its last.
    pub fn is_tree_added(&self, at: &Moment) -> Bit {
        at.ghost_bit("is_tree_added", |was| {
            let (.., more) = self.table.meaning.leaf(self.table.leaf(self.entry(was).address));
            was.backlog().has_followed & (self.is_tree_added(was) | self.enters_tree(was) & !more)
        })
    }

    fn enters_tree(&self, at: &Moment) -> Bit {
        let entry = self.entry(at);
        entry.occurs & entry.tree.is(self.followed_tree(at))
    }

    pub fn is_entry_due(&self, at: &Moment) -> Bit {
        let entry = self.entry(at);
        let is_next = !self.is_tree_added(at) & entry.address.is(self.next_word(at));
        entry.occurs.implies(entry.tree.less(self.table.trees)) & self.enters_tree(at).implies(is_next)
    }
}
