use crate::{Branch, Tree};

/// Walks in flight at once, so that one's loads hide another's latency.
const LANES: usize = 8;

/// A tree laid out for walking. Leaves follow the nodes and lead to themselves, so a step never branches.
pub(super) struct Table {
    steps: Vec<Step>,
    root: u32,
    first_leaf: u32,
}

#[derive(Clone, Copy)]
struct Step {
    pixel: u32,
    next: [u32; 2],
}

impl Table {
    pub(super) fn new(tree: &Tree) -> Self {
        let first_leaf = tree.nodes.len() as u32;
        let place = |branch| match branch {
            Branch::Node(node) => node,
            Branch::Leaf(leaf) => first_leaf + leaf,
        };
        let nodes = tree
            .nodes
            .iter()
            .map(|node| Step { pixel: node.pixel, next: [node.white, node.black].map(place) });
        let leaves = (first_leaf..).take(tree.leaves.len()).map(|own| Step { pixel: 0, next: [own; 2] });
        Self { steps: nodes.chain(leaves).collect(), root: place(tree.root), first_leaf }
    }

    /// Calls `found(frame, leaf)` for each frame of `stride` words.
    #[inline]
    pub(super) fn walk(&self, words: &[u64], stride: usize, mut found: impl FnMut(usize, u32)) {
        let count = words.len() / stride;
        for first in (0..count).step_by(LANES) {
            let starts: [usize; LANES] = std::array::from_fn(|lane| (first + lane).min(count - 1) * stride);
            let mut at = [self.root; LANES];
            while at.iter().any(|&at| at < self.first_leaf) {
                for (at, start) in at.iter_mut().zip(starts) {
                    let step = &self.steps[*at as usize];
                    let black = words[start + step.pixel as usize / 64] >> (step.pixel % 64) & 1;
                    *at = step.next[black as usize];
                }
            }
            for (frame, at) in (first..count).zip(at) {
                found(frame, at - self.first_leaf);
            }
        }
    }
}
