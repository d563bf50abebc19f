//! From nodes that point to each other, to a tree.

use std::collections::HashMap;
use std::hash::Hash;

use glyphwalk_model::ensemble::{Condition, FeatureTest, Score};
use glyphwalk_model::{Branch, DecisionTree, Leaf, LeafValue, Model, Node, Split, SplitNode, Tree};

/// The scores and categories that copying may add to a file's own. This bounds their memory, at 512 MiB.
const MOST_COPIED_VALUES: usize = 1 << 25;

/// What stands at a place of type `P`.
#[derive(Clone)]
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

/// Follows `step` from the root. Every path must end.
pub(super) fn unfold<P, T, L>(
    root: P,
    mut step: impl FnMut(P) -> Result<Step<P, T, L>, String>,
) -> Result<Unfolded<T, L>, String> {
    let mut tree = Tree { root: Branch::Leaf(0), nodes: Vec::new(), leaves: Vec::new() };
    let (mut tests, mut leaves) = (Vec::new(), Vec::new());
    let mut pending = vec![(root, None)];
    while let Some((place, parent)) = pending.pop() {
        let branch = match step(place)? {
            Step::Leaf(leaf) => {
                leaves.push(leaf);
                Branch::Leaf(leaves.len() as u32 - 1)
            }
            Step::Test { test, no, yes } => {
                let node = tests.len();
                tests.push(test);
                tree.nodes.push(Node { pixel: 0, white: Branch::Leaf(0), black: Branch::Leaf(0) });
                pending.extend([(yes, Some((node, true))), (no, Some((node, false)))]);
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
    unfold(root, step).map(DecisionTree::from)
}

/// What the trees of one file may still grow to.
pub(super) struct Budget {
    nodes: usize,
    values: usize,
}

impl Budget {
    /// For a file that holds so many scores and categories.
    pub(super) fn new(own_values: usize) -> Self {
        Self { nodes: Model::MAX_NODES, values: own_values + MOST_COPIED_VALUES }
    }

    fn less(&self, [nodes, values]: [usize; 2]) -> Result<Self, String> {
        match (self.nodes.checked_sub(nodes), self.values.checked_sub(values)) {
            (Some(nodes), Some(values)) => Ok(Self { nodes, values }),
            (None, _) => Err(format!("the trees pass the limit of {} nodes in all", Model::MAX_NODES)),
            _ => Err(format!("copies of shared subtrees pass the limit of {MOST_COPIED_VALUES} values")),
        }
    }
}

/// As [`unfold`], for a format whose branches may share a subtree, which is then copied. `values_in` counts a
/// place's scores or categories.
///
/// A few dozen places can stand for billions of nodes, so the tree is measured before anything is copied.
pub(super) fn unfold_shared<P: Copy + Eq + Hash, T: Clone, L: Clone>(
    root: P,
    budget: &mut Budget,
    values_in: fn(&Step<P, T, L>) -> usize,
    mut step: impl FnMut(P) -> Result<Step<P, T, L>, String>,
) -> Result<Unfolded<T, L>, String> {
    // Each place's step, and once its subtree is done, the nodes and values of that.
    let mut known = HashMap::<P, (Step<P, T, L>, Option<[usize; 2]>)>::new();
    let (mut pending, mut held) = (vec![(root, false)], 0);
    while let Some((place, is_leaving)) = pending.pop() {
        match known.get(&place) {
            None => {
                let own = step(place)?;
                held += values_in(&own);
                budget.less([0, held])?;
                pending.push((place, true));
                if let Step::Test { no, yes, .. } = own {
                    pending.extend([(yes, false), (no, false)]);
                }
                known.insert(place, (own, None));
            }
            Some((own, _)) if is_leaving => {
                let mut size = [0, values_in(own)];
                if let Step::Test { no, yes, .. } = own {
                    let [no, yes] = [no, yes].map(|child| known[child].1.unwrap_or_default());
                    size = [1 + no[0] + yes[0], size[1] + no[1] + yes[1]];
                }
                budget.less(size)?;
                known.entry(place).and_modify(|(_, own)| *own = Some(size));
            }
            Some((_, None)) => return Err("its branches form a cycle".into()),
            Some(_) => {}
        }
    }
    *budget = budget.less(known[&root].1.unwrap_or_default())?;
    unfold(root, |place| Ok(known[&place].0.clone()))
}

impl<P> Step<P, FeatureTest, Vec<Score>> {
    /// Its scores or categories.
    pub(super) fn values(&self) -> usize {
        match self {
            Self::Leaf(scores) => scores.len(),
            Self::Test { test: FeatureTest { condition: Condition::OneOf(members), .. }, .. } => {
                members.len()
            }
            Self::Test { .. } => 0,
        }
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Both branches of each place lead to the next, and the last place is a leaf of so many values.
    fn ladder(levels: u32, values: usize, budget: &mut Budget) -> Result<usize, String> {
        let step = |place: u32| match place == levels {
            true => Ok(Step::Leaf(values)),
            false => Ok(Step::Test { test: (), no: place + 1, yes: place + 1 }),
        };
        let values_in = |step: &Step<u32, (), usize>| if let Step::Leaf(own) = step { *own } else { 0 };
        unfold_shared(0, budget, values_in, step).map(|unfolded| unfolded.tests.len())
    }

    #[test]
    fn shared_subtrees_are_copied_within_one_budget_for_all_trees() {
        let budget = &mut Budget::new(0);
        assert_eq!(ladder(10, MOST_COPIED_VALUES >> 10, budget), Ok(1023));
        assert!(ladder(0, 1, budget).unwrap_err().contains("copies of shared subtrees"));
        assert!(ladder(200, 0, budget).unwrap_err().contains("nodes in all"));
    }

    #[test]
    fn a_cycle_is_found_after_one_step_for_each_place() {
        let mut steps = 0;
        let step = |place: u32| {
            steps += 1;
            Ok(if place == 9 { Step::Leaf(()) } else { Step::Test { test: (), no: 9, yes: (place + 1) % 5 } })
        };
        let error = unfold_shared(0, &mut Budget::new(0), |_| 0, step).err();
        assert_eq!((error.as_deref(), steps), (Some("its branches form a cycle"), 6));
    }
}
