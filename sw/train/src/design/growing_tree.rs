//! A tree while it grows, best leaf first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glyphwalk_model::{Branch, ClassId, Leaf, Node, Probability, Tree};

/// Each leaf carries a `T`: what the design method knows of it.
pub(super) struct GrowingTree<T> {
    root: Branch,
    nodes: Vec<Node>,
    /// With the node that each hangs from, and whether on its black side.
    leaves: Vec<(T, Option<(usize, bool)>)>,
    queue: BinaryHeap<(u64, Reverse<usize>)>,
}

impl<T> GrowingTree<T> {
    /// A leaf is split only if its priority is above 0.
    pub(super) fn new(root: T, priority: f64) -> Self {
        let mut tree = Self {
            root: Branch::Leaf(0),
            nodes: Vec::new(),
            leaves: vec![(root, None)],
            queue: BinaryHeap::new(),
        };
        tree.enqueue(0, priority);
        tree
    }

    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Takes the most promising leaf off the queue.
    pub(super) fn next_leaf(&mut self) -> Option<(usize, &T)> {
        self.queue.pop().map(|(_, Reverse(leaf))| (leaf, &self.leaves[leaf].0))
    }

    /// Turns a leaf into a test with a white and a black leaf, each with its priority.
    pub(super) fn split(&mut self, leaf: usize, pixel: usize, [white, black]: [(T, f64); 2]) {
        let (node, added) = (self.nodes.len(), self.leaves.len());
        *match self.leaves[leaf].1 {
            None => &mut self.root,
            Some((parent, false)) => &mut self.nodes[parent].white,
            Some((parent, true)) => &mut self.nodes[parent].black,
        } = Branch::Node(node as u32);
        self.nodes.push(Node {
            pixel: pixel as u32,
            white: Branch::Leaf(leaf as u32),
            black: Branch::Leaf(added as u32),
        });
        self.leaves[leaf] = (white.0, Some((node, false)));
        self.leaves.push((black.0, Some((node, true))));
        self.enqueue(leaf, white.1);
        self.enqueue(added, black.1);
    }

    pub(super) fn finish(self, label: impl Fn(&T) -> Leaf) -> Tree {
        Tree {
            root: self.root,
            nodes: self.nodes,
            leaves: self.leaves.iter().map(|(leaf, _)| label(leaf)).collect(),
        }
    }

    fn enqueue(&mut self, leaf: usize, priority: f64) {
        if priority > 0.0 {
            // Positive floats order as their bits do.
            self.queue.push((priority.to_bits(), Reverse(leaf)));
        }
    }
}

/// The leaf for these class probabilities. What they lack of 1 is error that names no rival.
pub(super) fn leaf_from_shares(mut shares: Vec<(ClassId, f64)>) -> Leaf {
    shares.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
    let Some((&(class, share), rivals)) = shares.split_first() else { return Leaf::REJECT };
    Leaf::new(class, Probability::from_f64(1.0 - share))
        .with_rivals(rivals.iter().map(|&(class, share)| (class, Probability::from_f64(share))))
}
