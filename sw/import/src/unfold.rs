//! From nodes that point to each other, to a tree.

use glyphwalk_model::ensemble::{FeatureTest, Score};
use glyphwalk_model::{Branch, DecisionTree, Leaf, LeafValue, Model, Node, Split, SplitNode, Tree};

/// What stands at a place of type `P`.
pub(super) enum Step<P, T, L> {
    Test { test: T, no: P, yes: P },
    Leaf(L),
}

/// A tree whose pixels and leaves are yet to be filled in from `tests` and `leaves`.
pub(super) struct Unfolded<T, L> {
    pub(super) tree: Tree,
    pub(super) tests: Vec<T>,
    pub(super) leaves: Vec<L>,
}

/// Follows `step` from the root. A subtree that two branches share is copied, at the cost of `budget`.
/// The source has no more than `places` nodes, so a longer path is a cycle.
pub(super) fn unfold<P, T, L>(
    root: P,
    places: usize,
    budget: &mut usize,
    mut step: impl FnMut(P) -> Result<Step<P, T, L>, String>,
) -> Result<Unfolded<T, L>, String> {
    let mut tree = Tree { root: Branch::Leaf(0), nodes: Vec::new(), leaves: Vec::new() };
    let (mut tests, mut leaves) = (Vec::new(), Vec::new());
    let mut pending = vec![(root, 0, None)];
    while let Some((place, depth, parent)) = pending.pop() {
        if depth > places {
            return Err("its branches form a cycle".into());
        }
        let branch = match step(place)? {
            Step::Leaf(leaf) => {
                leaves.push(leaf);
                Branch::Leaf(leaves.len() as u32 - 1)
            }
            Step::Test { test, no, yes } => {
                let too_many = || format!("the trees pass the limit of {} nodes in all", Model::MAX_NODES);
                *budget = budget.checked_sub(1).ok_or_else(too_many)?;
                let node = tests.len();
                tests.push(test);
                tree.nodes.push(Node { pixel: 0, white: Branch::Leaf(0), black: Branch::Leaf(0) });
                pending.extend([(yes, depth + 1, Some((node, true))), (no, depth + 1, Some((node, false)))]);
                Branch::Node(node as u32)
            }
        };
        *match parent {
            None => &mut tree.root,
            Some((node, false)) => &mut tree.nodes[node].white,
            Some((node, true)) => &mut tree.nodes[node].black,
        } = branch;
    }
    tree.leaves = vec![Leaf::REJECT; leaves.len()];
    Ok(Unfolded { tree, tests, leaves })
}

/// As [`unfold`], for a format in which no two branches may lead to one place. Places count from 0.
pub(super) fn unfold_strictly(
    root: usize,
    places: usize,
    mut step: impl FnMut(usize) -> Result<Step<usize, FeatureTest, Vec<Score>>, String>,
) -> Result<DecisionTree, String> {
    let mut reached = vec![false; places];
    let step = |place: usize| match reached.get_mut(place).map(|reached| std::mem::replace(reached, true)) {
        None => Err(format!("node {place} does not exist")),
        Some(true) => Err(format!("node {place} is reached twice: its branches form a cycle or a join")),
        Some(false) => step(place),
    };
    unfold(root, places, &mut { Model::MAX_NODES }, step).map(DecisionTree::from)
}

impl From<Unfolded<FeatureTest, Vec<Score>>> for DecisionTree {
    fn from(Unfolded { tree, tests, leaves }: Unfolded<FeatureTest, Vec<Score>>) -> Self {
        let node = |(node, test): (&Node, _)| SplitNode {
            split: Split::Feature(test),
            no: node.white,
            yes: node.black,
        };
        Self {
            root: tree.root,
            nodes: tree.nodes.iter().zip(tests).map(node).collect(),
            leaves: leaves.into_iter().map(LeafValue::Scores).collect(),
        }
    }
}
