use glyphwalk_model::{Branch, Tree};

use super::canvas::Canvas;
use super::parents::Parents;

/// The reachable leaves of a tree that no frame has reached yet.
pub(super) struct Unseen<'t> {
    tree: &'t Tree,
    leaves: Vec<bool>,
    below_nodes: Vec<usize>,
}

impl<'t> Unseen<'t> {
    /// Borrows a blank canvas, and leaves it blank.
    pub fn new(tree: &'t Tree, canvas: &mut Canvas) -> Self {
        let mut unseen =
            Self { tree, leaves: vec![false; tree.leaves.len()], below_nodes: vec![0; tree.nodes.len()] };
        let (mut pending, mut visited) = (vec![(tree.root, 0, None)], Vec::new());
        while let Some((branch, mark, step)) = pending.pop() {
            canvas.undo_to(mark);
            if !canvas.paint_all(step.into_iter()) {
                continue;
            }
            match branch {
                Branch::Leaf(leaf) => unseen.leaves[leaf as usize] = true,
                Branch::Node(index) => {
                    let (node, mark) = (tree.nodes[index as usize], canvas.mark());
                    pending.push((node.white, mark, Some((node.pixel, false))));
                    pending.push((node.black, mark, Some((node.pixel, true))));
                    visited.push(index as usize);
                }
            }
        }
        canvas.undo_to(0);
        for index in visited.into_iter().rev() {
            unseen.below_nodes[index] =
                unseen.below(tree.nodes[index].white) + unseen.below(tree.nodes[index].black);
        }
        unseen
    }

    pub fn count(&self) -> usize {
        self.below(self.tree.root)
    }

    fn below(&self, branch: Branch) -> usize {
        match branch {
            Branch::Node(node) => self.below_nodes[node as usize],
            Branch::Leaf(leaf) => self.leaves[leaf as usize].into(),
        }
    }

    /// Paints the way to an unseen leaf, as far as the canvas allows.
    pub fn reach_one(&mut self, parents: &Parents, canvas: &mut Canvas) {
        let mut at = self.tree.root;
        while self.below(at) > 0 {
            match at {
                Branch::Node(index) => {
                    let node = self.tree.nodes[index as usize];
                    let black =
                        canvas.colour(node.pixel).unwrap_or(self.below(node.black) > self.below(node.white));
                    canvas.paint(node.pixel, black);
                    at = if black { node.black } else { node.white };
                }
                Branch::Leaf(leaf) => {
                    self.leaves[leaf as usize] = false;
                    parents.above(leaf).for_each(|(node, _)| self.below_nodes[node as usize] -= 1);
                }
            }
        }
    }
}
