//! The greedy tree, stopped at a pruning factor.

use std::collections::BTreeSet;

use glyphwalk_model::{Branch, ClassId, Leaf, Node, Tree};

use crate::Progress;
use crate::design::{Growth, Samples, grow_sampled};

/// The smallest greedy tree that leaves its own samples, on average, one in `factor` of their
/// classes; or the largest that `growth` allows. Its leaves are blank.
pub(super) fn grow_to_factor(
    samples: &Samples,
    factor: f64,
    growth: &Growth,
    progress: &dyn Progress,
) -> Tree {
    let tree = grow_sampled(samples, &Growth { trees: 1, ..*growth }, progress).remove(0);
    let mut leaves = vec![Visitors::default(); tree.leaves.len()];
    for (frame, &label) in samples.frames.iter().zip(&samples.labels) {
        let visitors = &mut leaves[tree.leaf_of(frame, (0, 0)) as usize];
        visitors.count += 1;
        visitors.classes.insert(label);
    }
    // Nodes stand in the order that they were grown, so children follow their parents.
    let mut nodes = vec![Visitors::default(); tree.nodes.len()];
    let mut savings = vec![0; tree.nodes.len()];
    let mut take = |branch, nodes: &mut [Visitors]| match branch {
        Branch::Node(node) => std::mem::take(&mut nodes[node as usize]),
        Branch::Leaf(leaf) => std::mem::take(&mut leaves[leaf as usize]),
    };
    for (index, node) in tree.nodes.iter().enumerate().rev() {
        let [white, black] = [node.white, node.black].map(|branch| take(branch, &mut nodes));
        nodes[index] =
            Visitors { count: white.count + black.count, classes: &white.classes | &black.classes };
        savings[index] = nodes[index].work() - white.work() - black.work();
    }
    let unpruned = take(tree.root, &mut nodes).work();
    let mut work = unpruned;
    let needed = savings.iter().take_while(|&saving| {
        let short = work as f64 * factor > unpruned as f64;
        work -= saving;
        short
    });
    first_nodes(&tree, needed.count())
}

#[derive(Clone, Default)]
struct Visitors {
    count: usize,
    classes: BTreeSet<ClassId>,
}

impl Visitors {
    /// The templates that would be scored for them all.
    fn work(&self) -> usize {
        self.count * self.classes.len()
    }
}

/// The tree as it was when it had `count` nodes.
fn first_nodes(tree: &Tree, count: usize) -> Tree {
    let mut leaves = Vec::new();
    let mut cut = |branch| match branch {
        Branch::Node(node) if (node as usize) < count => branch,
        _ => {
            leaves.push(Leaf::REJECT);
            Branch::Leaf(leaves.len() as u32 - 1)
        }
    };
    let root = cut(tree.root);
    let shortened = |node: &Node| Node { pixel: node.pixel, white: cut(node.white), black: cut(node.black) };
    let nodes = tree.nodes[..count].iter().map(shortened).collect();
    Tree { root, nodes, leaves }
}
