use serde::{Deserialize, Serialize};

/// The bits that it takes to tell `count` things apart.
pub(crate) fn bits_for(count: usize) -> usize {
    count.next_power_of_two().trailing_zeros() as usize
}

/// All that a table and a core must agree on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Format {
    pub frame_width: usize,
    pub frame_height: usize,
    /// A writable table may hold fewer.
    pub trees: usize,
    /// The words of the table.
    pub nodes: usize,
    /// A vote is a sure leaf's class plus one, or 0. Without votes there is no first stage, and no shifts.
    pub vote_bits: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    pub at: usize,
    pub bits: usize,
}

/// A table word, from its lowest bit up. Tree `t` has its root at address `t`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeFields {
    pub pixel: Field,
    /// The pixel is in the first column, so that a shift to the left leaves the frame.
    pub leftmost: Field,
    pub rightmost: Field,
    pub white_is_leaf: Field,
    pub black_is_leaf: Field,
    /// The address of the first child that is a node; a second follows it. With two leaves, white's vote.
    pub link: Field,
    /// The vote of the last child that is a leaf.
    pub vote: Field,
}

impl Format {
    /// Whether the other methods may be asked. A format from a file or a board needs this check.
    pub fn is_possible(&self) -> bool {
        let pixels = self.frame_width.saturating_mul(self.frame_height);
        (1..1 << 24).contains(&pixels)
            && (1..1 << 24).contains(&self.nodes)
            && (1..=self.nodes.min(1 << 16)).contains(&self.trees)
            && self.vote_bits <= 16
            && self.node_bits() <= 64
    }

    pub fn pixels(&self) -> usize {
        self.frame_width * self.frame_height
    }

    pub fn has_first_stage(&self) -> bool {
        self.vote_bits > 0
    }

    pub fn address_bits(&self) -> usize {
        bits_for(self.nodes).max(1)
    }

    /// The most walks that one frame takes.
    pub fn walks(&self) -> usize {
        self.trees * if self.has_first_stage() { 9 } else { 1 }
    }

    pub fn fields(&self) -> NodeFields {
        let mut end = 0;
        let mut next = |bits| {
            end += bits;
            Field { at: end - bits, bits }
        };
        let edge_bits = usize::from(self.has_first_stage());
        NodeFields {
            pixel: next(bits_for(self.pixels())),
            leftmost: next(edge_bits),
            rightmost: next(edge_bits),
            white_is_leaf: next(1),
            black_is_leaf: next(1),
            link: next(self.address_bits().max(self.vote_bits)),
            vote: next(self.vote_bits),
        }
    }

    pub fn node_bits(&self) -> usize {
        self.fields().vote.at + self.vote_bits
    }

    /// A stored leaf: its parent's address, the branch taken, and whether the walk met a bad link.
    pub fn leaf_bits(&self) -> usize {
        self.address_bits() + 2
    }
}

/// One core.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sizes {
    pub format: Format,
    /// A writable table brings its own.
    pub quorum: usize,
    pub lanes: usize,
    /// A power of two from 8 to 256.
    pub bus_width: usize,
    /// The frames that one lane holds: a power of two, at least 2.
    pub slots: usize,
    pub writable: bool,
    /// Whether there is a register port. A writable table needs it.
    pub control: bool,
}

impl Sizes {
    /// The walks that a lane interleaves, and the cycles from one node of a walk to its next.
    pub const STAGES: usize = 6;

    /// Whether some core has these sizes. Those from a file need this check.
    pub fn is_possible(&self) -> bool {
        self.format.is_possible()
            && self.slots == Self::slots_for(self.format.trees)
            && (1..=32).contains(&self.lanes)
            && [8, 16, 32, 64, 128, 256].contains(&self.bus_width)
    }

    /// Enough frames to keep a lane busy while the oldest finishes a long walk.
    pub fn slots_for(trees: usize) -> usize {
        (3 + 32 / trees).next_power_of_two().min(32)
    }

    pub fn frame_words(&self) -> usize {
        self.format.pixels().div_ceil(self.bus_width)
    }

    pub fn frame_bytes(&self) -> usize {
        self.frame_words() * self.bus_width / 8
    }

    pub(crate) fn word_bits(&self) -> usize {
        bits_for(self.frame_words())
    }

    pub(crate) fn slot_bits(&self) -> usize {
        bits_for(self.slots)
    }

    /// A place in the ring of slots has one more bit, which tells a full ring from an empty one.
    pub(crate) fn ring_bits(&self) -> usize {
        self.slot_bits() + 1
    }

    pub(crate) fn tree_bits(&self) -> usize {
        bits_for(self.format.trees)
    }

    pub(crate) fn quorum_bits(&self) -> usize {
        bits_for(self.format.trees + 1)
    }

    pub(crate) fn walk_bits(&self) -> usize {
        bits_for(self.format.walks())
    }

    /// The name, the words and the width of each memory in one lane.
    pub fn lane_memories(&self) -> Vec<(&'static str, usize, usize)> {
        let mut memories = vec![
            ("frames", self.slots << self.word_bits(), self.bus_width),
            ("leaves", self.slots << self.walk_bits(), self.format.leaf_bits()),
            ("votes", self.slots << self.tree_bits(), self.format.vote_bits),
            ("verdicts", self.slots, self.format.vote_bits),
        ];
        memories.retain(|&(_, _, width)| width > 0);
        memories
    }
}
