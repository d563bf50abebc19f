//! A tree laid out for walking: one load from the frame and one from the branches make a step.

use glyphwalk_model::{Branch, FrameSize, Tree};

/// The most frames in a batch, so that a byte can number them.
pub(super) const MOST_FRAMES: usize = 256;

/// The steps between a kernel's looks for walks that have ended, after the first. Set by hand, for speed alone.
pub(super) const LATER_STEPS: usize = 3;

/// An entry is a node's index, then a flag, then the pixel that the node tests. So a walk knows its
/// next pixel as soon as it knows its next node.
///
/// A branch to a leaf holds the entry of its own node, with the flag set. A walk that has ended
/// therefore takes the same branch again and again, and a step never has to ask whether to stop.
///
/// The kernels read without checking bounds. They rely on what [`CompactTree::new`] makes sure of: every
/// entry names a node of `branches`, and a pixel within `stride` words.
pub(super) struct CompactTree {
    branches: Vec<[u32; 2]>,
    /// For each branch that ends a walk, its leaf.
    leaves: Vec<[u32; 2]>,
    root: u32,
    pixel_bits: u32,
    stride: usize,
}

impl CompactTree {
    /// `None` if the tree is one leaf, or its entries need more than 32 bits.
    pub(super) fn new(tree: &Tree, frame: FrameSize) -> Option<Self> {
        // An entry's lowest five bits always choose among the 32 of a load.
        let pixel_bits = frame.bits().next_power_of_two().ilog2().max(5);
        let Branch::Node(root) = tree.root else { return None };
        if tree.nodes.len() > (1 << 31) >> pixel_bits {
            return None;
        }
        assert!(
            tree.nodes.iter().all(|node| (node.pixel as usize) < frame.bits()),
            "a model's pixels are in its frame"
        );
        let entry = |node: u32| node << (pixel_bits + 1) | tree.nodes[node as usize].pixel;
        let forks = || tree.nodes.iter().map(|node| [node.white, node.black]);
        let branches = forks().zip(0..).map(|(fork, own)| {
            fork.map(|branch| match branch {
                Branch::Node(next) => entry(next),
                Branch::Leaf(_) => entry(own) | 1 << pixel_bits,
            })
        });
        let leaves = forks().map(|fork| fork.map(|(Branch::Leaf(index) | Branch::Node(index))| index));
        Some(Self {
            branches: branches.collect(),
            leaves: leaves.collect(),
            root: entry(root),
            pixel_bits,
            stride: frame.words(),
        })
    }

    /// At `2 * node + black`, the entry that the branch leads to.
    pub(super) fn branches(&self) -> &[u32] {
        self.branches.as_flattened()
    }

    /// In the places of [`CompactTree::branches`].
    pub(super) fn leaves(&self) -> &[u32] {
        self.leaves.as_flattened()
    }

    pub(super) fn root(&self) -> u32 {
        self.root
    }

    /// The steps to take before the first look for walks that have ended: the depth of a balanced tree.
    pub(super) fn first_steps(&self) -> usize {
        self.branches.len().ilog2() as usize + 1
    }

    /// The flag. The bits below it are the pixel.
    pub(super) fn ended(&self) -> u32 {
        1 << self.pixel_bits
    }

    pub(super) fn node_shift(&self) -> u32 {
        self.pixel_bits + 1
    }

    /// The words of a frame.
    pub(super) fn stride(&self) -> usize {
        self.stride
    }
}
