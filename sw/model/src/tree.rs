use crate::{Frame, Leaf};

/// An index into a tree's nodes or its leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branch {
    /// The walk goes on at this node.
    Node(u32),
    /// The walk ends at this leaf.
    Leaf(u32),
}

/// A test of one pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    /// Counted from 0, row by row. For a model of features, the number of a test.
    pub pixel: u32,
    /// Taken if the bit is 0.
    pub white: Branch,
    /// Taken if the bit is 1.
    pub black: Branch,
}

/// In a [`Model`](crate::Model), exactly one branch leads to each node and to each leaf.
/// The methods assume that much.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    /// Where a walk starts.
    pub root: Branch,
    /// What [`Branch::Node`] counts.
    pub nodes: Vec<Node>,
    /// What [`Branch::Leaf`] counts.
    pub leaves: Vec<Leaf>,
}

impl Tree {
    /// A tree that asks nothing.
    pub fn single_leaf(leaf: Leaf) -> Self {
        Self { root: Branch::Leaf(0), nodes: Vec::new(), leaves: vec![leaf] }
    }

    /// The leaf that a frame reaches under a shift. This is the plain definition of a walk, which
    /// every engine must equal.
    pub fn leaf_of(&self, frame: Frame<'_>, shift: (i32, i32)) -> u32 {
        self.trace(frame, shift, |_, _| {})
    }

    /// As [`Tree::leaf_of`], telling `visit` each node on the way and whether its pixel was black.
    pub fn trace(&self, frame: Frame<'_>, (dx, dy): (i32, i32), mut visit: impl FnMut(u32, bool)) -> u32 {
        let width = frame.size().width;
        let mut at = self.root;
        loop {
            let index = match at {
                Branch::Leaf(leaf) => return leaf,
                Branch::Node(index) => index,
            };
            let node = &self.nodes[index as usize];
            let black = match (dx, dy) {
                (0, 0) => frame.is_black(node.pixel as usize),
                _ => frame.is_black_at((node.pixel % width) as i32 + dx, (node.pixel / width) as i32 + dy),
            };
            visit(index, black);
            at = if black { node.black } else { node.white };
        }
    }

    /// Every node and leaf with its depth, parents before their children.
    pub fn descend(&self) -> impl Iterator<Item = (Branch, u32)> + '_ {
        let mut pending = vec![(self.root, 0)];
        std::iter::from_fn(move || {
            let (branch, depth) = pending.pop()?;
            if let Branch::Node(index) = branch {
                let node = &self.nodes[index as usize];
                pending.extend([(node.black, depth + 1), (node.white, depth + 1)]);
            }
            Some((branch, depth))
        })
    }

    /// The tests on the way to each leaf.
    pub fn leaf_depths(&self) -> Vec<u32> {
        let mut depths = vec![0; self.leaves.len()];
        for (branch, depth) in self.descend() {
            if let Branch::Leaf(leaf) = branch {
                depths[leaf as usize] = depth;
            }
        }
        depths
    }

    pub(crate) fn check(&self, pixels: usize, classes: usize) -> Result<(), String> {
        if !self.is_plainly_a_tree(pixels) {
            self.check_branches(pixels)?;
        }
        let known = |leaf: &Leaf| leaf.shares().all(|rival| usize::from(rival.class) < classes);
        match self.leaves.iter().position(|leaf| !known(leaf)) {
            Some(index) => Err(format!("leaf {index} names a class beyond the model's {classes}")),
            None => Ok(()),
        }
    }

    /// A check that is several times quicker than a descent, for trees whose parents come before their children.
    fn is_plainly_a_tree(&self, pixels: usize) -> bool {
        let (nodes, leaves) = (self.nodes.len(), self.leaves.len());
        let slot = |branch| match branch {
            Branch::Node(node) => (node as usize).min(nodes) + leaves,
            Branch::Leaf(leaf) => {
                if (leaf as usize) < leaves {
                    leaf as usize
                } else {
                    nodes + leaves
                }
            }
        };
        // The last slot takes the branches that lead nowhere.
        let mut reached = vec![false; nodes + leaves + 1];
        reached[slot(self.root)] = true;
        let mut is_sound = leaves == nodes + 1;
        for (index, node) in self.nodes.iter().enumerate() {
            is_sound &= reached[leaves + index] & ((node.pixel as usize) < pixels);
            (reached[slot(node.white)], reached[slot(node.black)]) = (true, true);
        }
        // There are as many branches as nodes and leaves, so if all are reached, none is reached twice.
        is_sound && !reached[..nodes + leaves].contains(&false)
    }

    fn check_branches(&self, pixels: usize) -> Result<(), String> {
        let mut node_seen = vec![false; self.nodes.len()];
        let mut leaf_seen = vec![false; self.leaves.len()];
        let mut pending = vec![self.root];
        while let Some(branch) = pending.pop() {
            let (kind, index, seen) = match branch {
                Branch::Node(index) => ("node", index as usize, &mut node_seen),
                Branch::Leaf(index) => ("leaf", index as usize, &mut leaf_seen),
            };
            match seen.get_mut(index) {
                None => return Err(format!("a branch leads to {kind} {index}, which does not exist")),
                Some(true) => return Err(format!("{kind} {index} is reached twice (a cycle or a join)")),
                Some(unseen) => *unseen = true,
            }
            if let Branch::Node(_) = branch {
                let Node { pixel, white, black } = self.nodes[index];
                if pixel as usize >= pixels {
                    return Err(format!("node {index} tests pixel {pixel}, outside the frame's {pixels}"));
                }
                pending.extend([white, black]);
            }
        }
        for (kind, seen) in [("node", node_seen), ("leaf", leaf_seen)] {
            if let Some(index) = seen.iter().position(|seen| !seen) {
                return Err(format!("no branch leads to {kind} {index}"));
            }
        }
        Ok(())
    }
}
