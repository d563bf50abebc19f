use serde::{Deserialize, Serialize};

use crate::sizes::{Field, Sizes, bits_for};

/// One self-contained walker, and the room that it has for a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct RowSizes {
    /// The bits of all features together.
    pub row_bits: usize,
    /// The width of `s_axis_tdata`.
    pub bus_width: usize,
    /// The bits that the core stores each clock: a power of two from 8 to 128. A wider beat takes several clocks.
    pub word_width: usize,
    /// A power of two that divides every feature's width, and `word_width`.
    pub alignment: usize,
    /// The width of the widest feature, and so of the comparator.
    pub key_bits: usize,
    pub has_signed: bool,
    pub has_floats: bool,
    /// A writable table may hold fewer trees, nodes, leaves and totals.
    pub trees: usize,
    pub nodes: usize,
    pub leaves: usize,
    pub totals: usize,
    /// Whether a leaf may add to several totals, through a list of words.
    pub has_lists: bool,
    /// The width of what a leaf adds, in two's complement.
    pub value_bits: usize,
    /// The width of a total, in two's complement.
    pub total_bits: usize,
    pub choice: RowChoice,
    /// The width of each total in a result, or 0 if results hold none.
    pub score_bits: usize,
    pub lanes: usize,
    pub writable: bool,
    /// Whether there is a register port. A writable table needs it.
    pub control: bool,
}

/// How the totals become a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RowChoice {
    /// 1 if the only total is above 0.
    Sign,
    /// The first of the highest totals.
    Highest,
    /// Always 0: the totals are a regressor's outputs.
    Values,
}

/// A node, from its lowest bit up. A field that the model has no use for has no bits.
#[derive(Clone, Copy, Debug)]
pub struct SplitFields {
    /// The least key for which the test holds, moved up to the comparator's top bit.
    pub threshold: Field,
    /// Where the feature ends in the row, in steps of the alignment, less one.
    pub position: Field,
    pub is_signed: Field,
    pub is_float: Field,
    /// The test's outcome for NaN.
    pub if_missing: Field,
    pub no_is_leaf: Field,
    pub yes_is_leaf: Field,
    /// With no leaf: the "yes" child. With one: that leaf. With two: the "no" leaf, at an even address, which
    /// the "yes" leaf follows. Any other child is the next node.
    pub link: Field,
}

/// A word of the leaves, from its lowest bit up.
#[derive(Clone, Copy, Debug)]
pub struct LeafFields {
    pub value: Field,
    /// The total that `value` is added to.
    pub total: Field,
    /// The leaf goes on, two addresses later.
    pub more: Field,
}

/// Lays fields side by side.
fn fields<const N: usize>(widths: [usize; N]) -> [Field; N] {
    let mut end = 0;
    widths.map(|bits| {
        end += bits;
        Field { at: end - bits, bits }
    })
}

impl RowSizes {
    /// With its overlap, a word of 256 bits would outgrow the simulator's widest signal.
    pub const WIDEST_WORD: usize = 128;

    /// Whether the other methods may be asked. Sizes from a file need this check.
    pub fn is_possible(&self) -> bool {
        let is_count = |count: usize| (1..=1 << 25).contains(&count);
        [self.row_bits, self.bus_width, self.trees, self.nodes, self.leaves].into_iter().all(is_count)
            && [8, 16, 32, 64, 128].contains(&self.word_width)
            && self.alignment.is_power_of_two()
            && (self.alignment..=32).contains(&self.key_bits)
            && self.alignment <= self.word_width
            && (1..=1 << 15).contains(&self.totals)
            && (1..=self.total_bits).contains(&self.value_bits)
            && self.total_bits < 64
            && (1..=32).contains(&self.lanes)
            && self.node_bits().max(self.leaf_bits()) <= 64
    }

    pub fn split_fields(&self) -> SplitFields {
        let (position, float) = (self.word_bits() + self.offset_bits(), self.has_floats.into());
        let [threshold, position, is_signed, is_float, if_missing, no_is_leaf, yes_is_leaf, link] =
            fields([self.key_bits, position, self.has_signed.into(), float, float, 1, 1, self.link_bits()]);
        SplitFields { threshold, position, is_signed, is_float, if_missing, no_is_leaf, yes_is_leaf, link }
    }

    pub fn leaf_fields(&self) -> LeafFields {
        let [value, total, more] = fields([self.value_bits, bits_for(self.totals), self.has_lists.into()]);
        LeafFields { value, total, more }
    }

    pub fn node_bits(&self) -> usize {
        self.split_fields().link.at + self.link_bits()
    }

    pub fn leaf_bits(&self) -> usize {
        self.leaf_fields().more.at + usize::from(self.has_lists)
    }

    /// A root is the address of a node.
    pub fn root_bits(&self) -> usize {
        bits_for(self.nodes).max(1)
    }

    fn link_bits(&self) -> usize {
        bits_for(self.nodes.max(self.leaves)).max(1)
    }

    /// A walk's address. In RAM it has a bit to spare, so that a step past the table's end cannot wrap round.
    pub(super) fn address_bits(&self) -> usize {
        self.link_bits() + usize::from(self.writable)
    }

    /// The words of the nodes, the leaves and the roots, which a host reaches in that order.
    pub(super) fn table_words(&self) -> usize {
        self.nodes + self.leaves + self.trees
    }

    pub(super) fn widest_word(&self) -> usize {
        self.node_bits().max(self.leaf_bits())
    }

    /// The words of one row.
    pub fn words(&self) -> usize {
        self.row_bits.div_ceil(self.bus_width) * self.bus_width.div_ceil(self.word_width)
    }

    pub(super) fn word_bits(&self) -> usize {
        bits_for(self.words())
    }

    /// The bits of a position that choose among the steps of one word.
    pub(super) fn offset_bits(&self) -> usize {
        bits_for(self.word_width / self.alignment)
    }

    /// The bits of earlier words that are stored below each word, so that no feature lies across two.
    pub(super) fn overlap(&self) -> usize {
        self.key_bits - self.alignment
    }

    /// The rows that one lane holds.
    pub fn slots(&self) -> usize {
        Sizes::slots_for(self.trees)
    }

    pub(super) fn slot_bits(&self) -> usize {
        bits_for(self.slots())
    }

    /// The name, the words and the width of each memory in one lane.
    pub fn lane_memories(&self) -> [(&'static str, usize, usize); 5] {
        [
            ("nodes", self.nodes, self.node_bits()),
            ("leaves", self.leaves, self.leaf_bits()),
            ("roots", self.trees, self.root_bits()),
            ("rows", self.slots() << self.word_bits(), self.word_width + self.overlap()),
            ("totals", self.slots() << bits_for(self.totals), self.total_bits),
        ]
    }
}
