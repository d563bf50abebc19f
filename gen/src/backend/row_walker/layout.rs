//! Where each node and leaf stands in the table, whatever the widths of its words.
//!
//! Nodes are in depth-first order, so one child is the next node and a single link names the other.
//! A test of categories becomes several comparisons, which share the two subtrees.

use glyphwalk_model::Branch;
use glyphwalk_model::ensemble::{InputType, IntegerCondition, IntegerEnsemble, IntegerTest};

use super::values::share_bases;

/// Among more boundaries than this, a test of categories halves its search. Halving costs a node that only jumps,
/// so below this a plain chain is no slower.
const LONGEST_CHAIN: usize = 4;

/// Whether a feature's key reaches a threshold.
#[derive(Clone, Copy)]
pub(super) struct Comparison {
    pub feature: usize,
    pub least: i64,
    pub if_missing: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    /// Without one, the answer is always yes.
    pub comparison: Option<Comparison>,
    pub no_is_leaf: bool,
    pub yes_is_leaf: bool,
    pub link: usize,
}

#[derive(Clone, Copy, Default)]
pub(super) struct LeafWord {
    pub total: usize,
    pub value: i64,
    pub more: bool,
}

#[derive(Default)]
pub(super) struct Layout {
    pub nodes: Vec<Node>,
    /// The words at even addresses, and at odd ones. A leaf's list runs down one column.
    columns: [Vec<LeafWord>; 2],
    /// The addresses that were skipped to bring a pair of leaves into one row.
    gaps: Vec<usize>,
    pub roots: Vec<usize>,
}

/// One tree while it is laid out.
struct Source<'a> {
    model: &'a IntegerEnsemble<'a>,
    tree: usize,
    share: Option<(usize, i64)>,
}

impl Source<'_> {
    fn scores(&self, leaf: u32) -> Vec<(usize, i64)> {
        let scores = &self.model.leaves[self.tree][leaf as usize];
        match self.share {
            Some((total, gain)) => vec![(total, gain + scores.first().map_or(0, |&(_, value)| value))],
            None if scores.is_empty() => vec![(0, 0)],
            None => scores.clone(),
        }
    }

    /// Skips the tests that no value can pass, whose thresholds do not fit their type.
    fn settle(&self, mut branch: Branch) -> Branch {
        while let Branch::Node(index) = branch {
            let node = self.model.trees[self.tree].nodes[index as usize];
            let test = &self.model.tests[node.pixel as usize];
            let input_type = self.model.features[test.feature].encoding.input_type;
            match test.condition {
                IntegerCondition::AtLeast(least) if least > *input_type.keys().end() && !test.if_missing => {
                    branch = node.white;
                }
                _ => break,
            }
        }
        branch
    }
}

impl Layout {
    pub fn new(model: &IntegerEnsemble<'_>) -> Self {
        let (mut layout, shares) = (Self::default(), share_bases(model));
        for (tree, &share) in shares.of_trees.iter().enumerate() {
            layout.add_tree(&Source { model, tree, share });
        }
        for base in shares.left_over {
            layout.roots.push(layout.nodes.len());
            layout.add_lone_leaf(&[base]);
        }
        layout
    }

    /// The words of the leaves, by address.
    pub fn leaves(&self) -> impl ExactSizeIterator<Item = LeafWord> + '_ {
        let count = (2 * self.columns[0].len()).saturating_sub(1).max(2 * self.columns[1].len());
        (0..count).map(|address| self.columns[address % 2].get(address / 2).copied().unwrap_or_default())
    }

    fn add_tree(&mut self, source: &Source<'_>) {
        let tree = &source.model.trees[source.tree];
        self.roots.push(self.nodes.len());
        // Each subtree waits with the nodes that must link to it.
        let mut pending = vec![(source.settle(tree.root), Vec::<usize>::new())];
        while let Some((branch, linking)) = pending.pop() {
            let here = self.nodes.len();
            linking.into_iter().for_each(|node| self.nodes[node].link = here);
            let node = match branch {
                Branch::Node(index) => tree.nodes[index as usize],
                Branch::Leaf(leaf) => {
                    self.add_lone_leaf(&source.scores(leaf));
                    continue;
                }
            };
            let (test, children) = (&source.model.tests[node.pixel as usize], [node.white, node.black]);
            let children = children.map(|child| source.settle(child));
            match &test.condition {
                &IntegerCondition::AtLeast(least) => {
                    let comparison = Comparison { feature: test.feature, least, if_missing: test.if_missing };
                    self.add_comparison(source, comparison, children, &mut pending);
                }
                IntegerCondition::OneOf(members) => {
                    let input_type = source.model.features[test.feature].encoding.input_type;
                    let mut exits = [Vec::new(), Vec::new()];
                    self.add_search(test, &boundaries(members, input_type), false, &mut exits);
                    for (child, exits) in
                        children.into_iter().zip(exits).filter(|(_, exits)| !exits.is_empty())
                    {
                        let Branch::Leaf(leaf) = child else {
                            pending.push((child, exits));
                            continue;
                        };
                        let link = self.add_leaf(&source.scores(leaf));
                        for exit in exits {
                            self.nodes[exit] = Node { yes_is_leaf: true, link, ..self.nodes[exit] };
                        }
                    }
                }
            }
        }
    }

    fn add_comparison(
        &mut self,
        source: &Source<'_>,
        comparison: Comparison,
        children: [Branch; 2],
        pending: &mut Vec<(Branch, Vec<usize>)>,
    ) {
        let link = match children {
            [Branch::Leaf(no), Branch::Leaf(yes)] => self.add_pair([&source.scores(no), &source.scores(yes)]),
            [Branch::Leaf(leaf), next] | [next, Branch::Leaf(leaf)] => {
                pending.push((next, Vec::new()));
                self.add_leaf(&source.scores(leaf))
            }
            [no, yes] => {
                pending.extend([(yes, vec![self.nodes.len()]), (no, Vec::new())]);
                0
            }
        };
        let [no_is_leaf, yes_is_leaf] = children.map(|child| matches!(child, Branch::Leaf(_)));
        self.nodes.push(Node { comparison: Some(comparison), no_is_leaf, yes_is_leaf, link });
    }

    /// Nodes that find a key's place among rising boundaries, at each of which the test's outcome turns.
    /// `below` is the outcome below the first. `exits` gets the nodes whose "yes" must lead to each outcome.
    fn add_search(
        &mut self,
        test: &IntegerTest,
        boundaries: &[i64],
        below: bool,
        exits: &mut [Vec<usize>; 2],
    ) {
        let compare = |least, if_missing| Node {
            comparison: Some(Comparison { feature: test.feature, least, if_missing }),
            ..Node::default()
        };
        let from = |index: usize| below != index.is_multiple_of(2);
        if boundaries.len() > LONGEST_CHAIN {
            let (middle, fork) = (boundaries.len() / 2, self.nodes.len());
            self.nodes.push(compare(boundaries[middle], false));
            self.add_search(test, &boundaries[..middle], below, exits);
            self.nodes[fork].link = self.nodes.len();
            return self.add_search(test, &boundaries[middle + 1..], from(middle), exits);
        }
        // NaN takes the lower half of every fork, and there the first exit that suits it.
        for (index, &least) in boundaries.iter().enumerate().rev() {
            exits[usize::from(from(index))].push(self.nodes.len());
            self.nodes.push(compare(least, test.if_missing == from(index)));
        }
        exits[usize::from(below)].push(self.nodes.len());
        self.nodes.push(Node::default());
    }

    /// A walk starts at a node, so a tree that is one leaf gets a node that leads there.
    fn add_lone_leaf(&mut self, scores: &[(usize, i64)]) {
        let link = self.add_leaf(scores);
        self.nodes.push(Node { yes_is_leaf: true, link, ..Node::default() });
    }

    fn add_leaf(&mut self, scores: &[(usize, i64)]) -> usize {
        if let (&[(total, value)], Some(&gap)) = (scores, self.gaps.last()) {
            self.gaps.pop();
            self.columns[gap % 2][gap / 2] = LeafWord { total, value, more: false };
            return gap;
        }
        let column = usize::from(self.columns[1].len() < self.columns[0].len());
        self.add_list(column, scores)
    }

    fn add_pair(&mut self, [no, yes]: [&[(usize, i64)]; 2]) -> usize {
        let row = self.columns[0].len().max(self.columns[1].len());
        for (side, column) in self.columns.iter_mut().enumerate() {
            self.gaps.extend((column.len()..row).map(|skipped| 2 * skipped + side));
            column.resize(row, LeafWord::default());
        }
        self.add_list(1, yes);
        self.add_list(0, no)
    }

    fn add_list(&mut self, column: usize, scores: &[(usize, i64)]) -> usize {
        let address = 2 * self.columns[column].len() + column;
        let word = |(index, &(total, value))| LeafWord { total, value, more: index + 1 < scores.len() };
        self.columns[column].extend(scores.iter().enumerate().map(word));
        address
    }
}

/// The keys at which a run of members starts, or has just ended. A float always has one, for NaN to leave by.
fn boundaries(members: &[i64], input_type: InputType) -> Vec<i64> {
    let runs = members.chunk_by(|a, b| a + 1 == *b).flat_map(|run| [run[0], run[run.len() - 1] + 1]);
    let (mut boundaries, past_end) = (Vec::from_iter(runs), input_type.keys().end() + 1);
    if input_type != InputType::Float {
        boundaries.retain(|&key| key != past_end);
    } else if boundaries.is_empty() {
        boundaries.push(past_end);
    }
    boundaries
}
