//! The working form of an ensemble: tests on keys, and scores that are easy to change.

use glyphwalk_model::ensemble::{InputType, IntegerCondition, IntegerRule, IntegerTest};

/// What a leaf adds: totals in rising order, each with its score.
pub(crate) type Scores = Vec<(usize, f64)>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Node {
    /// A place among the ensemble's tests, and two among the tree's nodes.
    Split {
        test: usize,
        no: usize,
        yes: usize,
    },
    Leaf(Scores),
}

/// The root is first, and parents come before their children.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tree {
    pub(crate) nodes: Vec<Node>,
}

/// With two classes there is one total: the second's lead over its limit.
#[derive(Clone, Debug)]
pub(crate) struct Ensemble {
    pub(crate) types: Vec<InputType>,
    /// Distinct, though not all need be in use.
    pub(crate) tests: Vec<IntegerTest>,
    pub(crate) trees: Vec<Tree>,
    pub(crate) base: Vec<f64>,
    pub(crate) rule: IntegerRule,
    /// What a score of 1 is worth. It is 1 until the scores are rounded.
    pub(crate) unit: f64,
}

/// The values of one feature that can reach a node.
#[derive(Clone, Copy)]
struct Reach {
    least: i64,
    most: i64,
    missing: bool,
}

impl Reach {
    /// What goes on if the test fails and if it holds; `None` if nothing does.
    fn split(self, test: &IntegerTest) -> [Option<Self>; 2] {
        let none = Self { least: 1, most: 0, ..self };
        let [no, yes] = match &test.condition {
            IntegerCondition::AtLeast(key) => {
                [Self { most: self.most.min(key - 1), ..self }, Self { least: self.least.max(*key), ..self }]
            }
            IntegerCondition::OneOf(members) => {
                let inside =
                    members.iter().filter(|key| (self.least..=self.most).contains(key)).count() as i64;
                [inside <= self.most - self.least, inside > 0].map(|some| if some { self } else { none })
            }
        };
        [(no, false), (yes, true)].map(|(reach, outcome)| {
            let missing = self.missing && test.if_missing == outcome;
            (missing || reach.least <= reach.most).then_some(Self { missing, ..reach })
        })
    }
}

impl Tree {
    pub(crate) fn leaves(&self) -> impl Iterator<Item = &Scores> {
        self.nodes.iter().filter_map(|node| if let Node::Leaf(scores) = node { Some(scores) } else { None })
    }

    pub(crate) fn leaves_mut(&mut self) -> impl Iterator<Item = &mut Scores> {
        self.nodes
            .iter_mut()
            .filter_map(|node| if let Node::Leaf(scores) = node { Some(scores) } else { None })
    }

    /// The test of each split.
    pub(crate) fn tests(&self) -> impl Iterator<Item = usize> {
        self.nodes
            .iter()
            .filter_map(|node| if let Node::Split { test, .. } = node { Some(*test) } else { None })
    }

    /// The most splits on the way to a leaf.
    pub(crate) fn depth(&self) -> usize {
        let mut depths = vec![0; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            if let Node::Split { no, yes, .. } = *node {
                (depths[no], depths[yes]) = (depths[index] + 1, depths[index] + 1);
            }
        }
        depths.into_iter().fold(0, usize::max)
    }

    /// Each total that a leaf names, with the least and the most that the tree adds to it.
    pub(crate) fn ranges(&self) -> Vec<(usize, f64, f64)> {
        let mut scores = Vec::from_iter(self.leaves().flatten().copied());
        scores.sort_by_key(|score| score.0);
        let leaves = self.leaves().count();
        let range = |own: &[(usize, f64)]| {
            // A leaf that does not name the total adds 0 to it.
            let first = if own.len() < leaves { 0.0 } else { own[0].1 };
            let values = || own.iter().map(|score| score.1);
            (own[0].0, values().fold(first, f64::min), values().fold(first, f64::max))
        };
        scores.chunk_by(|a, b| a.0 == b.0).map(range).collect()
    }

    /// Drops the splits that the types or the splits above them decide. `reach` is left as it was.
    fn keep_reachable(&mut self, tests: &[IntegerTest], reach: &mut [Reach]) {
        enum Step {
            /// An old node, and its new place.
            Copy(usize, usize),
            Set(usize, Reach),
        }
        let blank = || Node::Leaf(Vec::new());
        let (mut nodes, mut steps) = (vec![blank()], vec![Step::Copy(0, 0)]);
        while let Some(step) = steps.pop() {
            match step {
                Step::Set(feature, values) => reach[feature] = values,
                Step::Copy(old, new) => match std::mem::replace(&mut self.nodes[old], blank()) {
                    Node::Split { test, no, yes } => {
                        let (feature, next) = (tests[test].feature, nodes.len());
                        match reach[feature].split(&tests[test]) {
                            [Some(failing), Some(holding)] => {
                                nodes[new] = Node::Split { test, no: next, yes: next + 1 };
                                nodes.extend([blank(), blank()]);
                                steps.extend([
                                    Step::Set(feature, reach[feature]),
                                    Step::Copy(yes, next + 1),
                                    Step::Set(feature, holding),
                                    Step::Copy(no, next),
                                    Step::Set(feature, failing),
                                ]);
                            }
                            [failing, _] => {
                                steps.push(Step::Copy(if failing.is_some() { no } else { yes }, new))
                            }
                        }
                    }
                    leaf => nodes[new] = leaf,
                },
            }
        }
        self.nodes = nodes;
    }

    /// Makes a leaf of each split between equal leaves. The nodes below it stay, out of reach.
    fn join_equal_leaves(&mut self) {
        for index in (0..self.nodes.len()).rev() {
            if let Node::Split { no, yes, .. } = self.nodes[index]
                && matches!(self.nodes[no], Node::Leaf(_))
                && self.nodes[no] == self.nodes[yes]
            {
                self.nodes[index] = self.nodes[no].clone();
            }
        }
    }
}

impl Ensemble {
    /// Drops every split and tree that changes no total. One tree always stays, since a model needs one.
    pub(crate) fn simplify(&mut self) {
        let everything = |input_type: &InputType| Reach {
            least: *input_type.keys().start(),
            most: *input_type.keys().end(),
            missing: *input_type == InputType::Float,
        };
        let mut reach = Vec::from_iter(self.types.iter().map(everything));
        self.trees.retain_mut(|tree| {
            tree.keep_reachable(&self.tests, &mut reach);
            tree.join_equal_leaves();
            tree.keep_reachable(&self.tests, &mut reach);
            let Node::Leaf(scores) = &tree.nodes[0] else { return true };
            scores.iter().for_each(|&(total, score)| self.base[total] += score);
            false
        });
        if self.trees.is_empty() {
            self.trees.push(Tree { nodes: vec![Node::Leaf(Vec::new())] });
        }
    }

    /// Moves each tree's least score for each total into the base, so that no score is negative.
    pub(crate) fn lift(&mut self) {
        for tree in &mut self.trees {
            let ranges = tree.ranges();
            ranges.iter().for_each(|&(total, least, _)| self.base[total] += least);
            let negative = Vec::from_iter(ranges.iter().filter(|range| range.1 < 0.0).map(|range| range.0));
            let least = |total| ranges[ranges.partition_point(|range| range.0 < total)].1;
            for scores in tree.leaves_mut() {
                scores.extend(negative.iter().map(|&total| (total, 0.0)));
                scores.sort_by_key(|score| score.0);
                scores.dedup_by_key(|score| score.0);
                scores.iter_mut().for_each(|(total, score)| *score -= least(*total));
                scores.retain(|score| score.1 != 0.0);
            }
        }
    }

    /// Two classes that each have a total get one: `factor` times the second's lead.
    pub(crate) fn with_one_total_for_two_classes(mut self, factor: f64) -> Self {
        if let (IntegerRule::Highest, &[first, second]) = (self.rule, &self.base[..]) {
            for scores in self.trees.iter_mut().flat_map(Tree::leaves_mut) {
                let lead: f64 =
                    scores.iter().map(|&(total, score)| if total == 0 { -score } else { score }).sum();
                *scores = vec![(0, factor * lead)];
            }
            (self.base, self.rule) = (vec![factor * (second - first)], IntegerRule::Sign);
        }
        self
    }

    pub(crate) fn scores(&self) -> impl Iterator<Item = f64> {
        self.trees.iter().flat_map(Tree::leaves).flatten().map(|score| score.1)
    }
}
