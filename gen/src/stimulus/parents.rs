use glyphwalk_model::{Branch, Tree};

/// A node, and whether the way from it is black.
type Step = (u32, bool);

/// The way up from each leaf of a tree.
pub struct Parents {
    of_nodes: Vec<Option<Step>>,
    of_leaves: Vec<Option<Step>>,
}

impl Parents {
    /// Inverts the tree's links.
    pub fn new(tree: &Tree) -> Self {
        let (mut of_nodes, mut of_leaves) = (vec![None; tree.nodes.len()], vec![None; tree.leaves.len()]);
        for (parent, node) in (0..).zip(&tree.nodes) {
            for (child, black) in [(node.white, false), (node.black, true)] {
                match child {
                    Branch::Node(index) => of_nodes[index as usize] = Some((parent, black)),
                    Branch::Leaf(index) => of_leaves[index as usize] = Some((parent, black)),
                }
            }
        }
        Self { of_nodes, of_leaves }
    }

    /// The steps to a leaf, last first.
    pub fn above(&self, leaf: u32) -> impl Iterator<Item = Step> + '_ {
        std::iter::successors(self.of_leaves[leaf as usize], |&(node, _)| self.of_nodes[node as usize])
    }
}
