//! A tree with a number at each leaf, cut down to the tests that can change that number.

use std::collections::HashMap;

use glyphwalk_model::ensemble::{IntegerCondition, IntegerEnsemble, IntegerTest};
use glyphwalk_model::{Branch, Tree};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Edge {
    Value(i64),
    Node(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Node {
    /// A pixel, or a place in [`IntegerEnsemble::tests`].
    pub test: usize,
    pub no: Edge,
    pub yes: Edge,
}

/// Children stand before their parents, and equal subtrees are stored once.
#[derive(Clone, Debug)]
pub(super) struct Diagram {
    pub nodes: Vec<Node>,
    pub root: Edge,
}

/// What stands at some place of a tree that is being simplified.
enum Step<P> {
    Value(i64),
    /// A test, and the places for no and for yes.
    Split(usize, P, P),
}

impl Diagram {
    /// The values at the leaves, some of them more than once.
    pub fn values(&self) -> impl Iterator<Item = i64> + '_ {
        let edges = self.nodes.iter().flat_map(|node| [node.no, node.yes]).chain([self.root]);
        edges.filter_map(|edge| if let Edge::Value(value) = edge { Some(value) } else { None })
    }

    /// The distinct tests, in rising order.
    pub fn tests(&self) -> Vec<usize> {
        let mut tests = Vec::from_iter(self.nodes.iter().map(|node| node.test));
        tests.sort_unstable();
        tests.dedup();
        tests
    }

    /// The value where each test comes out as `outcome` says.
    pub fn value(&self, outcome: impl Fn(usize) -> bool) -> i64 {
        let mut edge = self.root;
        loop {
            match self.step(edge) {
                Step::Value(value) => return value,
                Step::Split(test, no, yes) => edge = if outcome(test) { yes } else { no },
            }
        }
    }

    fn step(&self, edge: Edge) -> Step<Edge> {
        match edge {
            Edge::Value(value) => Step::Value(value),
            Edge::Node(node) => Step::Split(self.nodes[node].test, self.nodes[node].no, self.nodes[node].yes),
        }
    }
}

/// The keys that a feature can still have, given the answers on the way to a node.
#[derive(Clone, Copy)]
struct Bounds {
    least: i64,
    most: i64,
    missing: bool,
}

impl Bounds {
    fn after(self, test: &IntegerTest, answer: bool) -> Option<Self> {
        let (least, most) = match (&test.condition, answer) {
            (IntegerCondition::AtLeast(key), true) => (*key, i64::MAX),
            (IntegerCondition::AtLeast(key), false) => (i64::MIN, key - 1),
            (IntegerCondition::OneOf(keys), true) => {
                (keys.first().copied().unwrap_or(i64::MAX), keys.last().copied().unwrap_or(i64::MIN))
            }
            (IntegerCondition::OneOf(_), false) => (i64::MIN, i64::MAX),
        };
        let missing = self.missing && test.if_missing == answer;
        let bounds = Self { least: self.least.max(least), most: self.most.min(most), missing };
        (bounds.least <= bounds.most || missing).then_some(bounds)
    }
}

/// Makes diagrams. It drops branches that no input can take, and tests whose two answers lead to the same values.
pub(super) struct Simplifier<'m> {
    /// Empty for pixels, which say nothing of each other.
    tests: &'m [IntegerTest],
    /// For each feature, on the way to the present node.
    bounds: Vec<Bounds>,
    /// For each test, on the way to the present node.
    answers: Vec<Option<bool>>,
}

enum Task<P> {
    Visit(P),
    Assume(usize, bool),
    Forget(usize, Option<Bounds>),
    Join(usize),
}

impl<'m> Simplifier<'m> {
    pub fn of_features(model: &'m IntegerEnsemble) -> Self {
        let bounds = model.features.iter().map(|feature| {
            let input_type = feature.encoding.input_type;
            let missing = input_type.key(f32::NAN.to_bits().into()).is_none();
            Bounds { least: *input_type.keys().start(), most: *input_type.keys().end(), missing }
        });
        Self { tests: &model.tests, bounds: bounds.collect(), answers: vec![None; model.tests.len()] }
    }

    pub fn of_pixels(pixels: usize) -> Self {
        Self { tests: &[], bounds: Vec::new(), answers: vec![None; pixels] }
    }

    /// `value` is asked once about each leaf that can be reached, from left to right.
    pub fn tree(&mut self, tree: &Tree, mut value: impl FnMut(usize) -> i64) -> Diagram {
        self.simplify(tree.root, |branch| match branch {
            Branch::Leaf(leaf) => Step::Value(value(leaf as usize)),
            Branch::Node(node) => {
                let node = tree.nodes[node as usize];
                Step::Split(node.pixel as usize, node.white, node.black)
            }
        })
    }

    /// The sum of two diagrams. It can have as many leaves as the product of theirs.
    pub fn sum(&mut self, first: &Diagram, second: &Diagram) -> Diagram {
        self.simplify((first.root, second.root), |(a, b)| match (first.step(a), second.step(b)) {
            (Step::Split(test, no, yes), _) => Step::Split(test, (no, b), (yes, b)),
            (_, Step::Split(test, no, yes)) => Step::Split(test, (a, no), (a, yes)),
            (Step::Value(a), Step::Value(b)) => Step::Value(a + b),
        })
    }

    fn is_possible(&self, test: usize, answer: bool) -> bool {
        self.answers[test] != Some(!answer)
            && self.tests.get(test).is_none_or(|test| self.bounds[test.feature].after(test, answer).is_some())
    }

    /// Without recursion, since a tree can be as deep as it has nodes.
    fn simplify<P>(&mut self, root: P, mut step: impl FnMut(P) -> Step<P>) -> Diagram {
        let (mut nodes, mut numbers, mut edges) = (Vec::new(), HashMap::new(), Vec::new());
        let mut tasks = vec![Task::Visit(root)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(place) => match step(place) {
                    Step::Value(value) => edges.push(Edge::Value(value)),
                    Step::Split(test, no, _) if !self.is_possible(test, true) => tasks.push(Task::Visit(no)),
                    Step::Split(test, _, yes) if !self.is_possible(test, false) => {
                        tasks.push(Task::Visit(yes))
                    }
                    Step::Split(test, no, yes) => {
                        let before = self.tests.get(test).map(|test| self.bounds[test.feature]);
                        tasks.push(Task::Join(test));
                        for (answer, place) in [(true, yes), (false, no)] {
                            tasks.extend([
                                Task::Forget(test, before),
                                Task::Visit(place),
                                Task::Assume(test, answer),
                            ]);
                        }
                    }
                },
                Task::Assume(test, answer) => {
                    self.answers[test] = Some(answer);
                    if let Some(test) = self.tests.get(test) {
                        let bounds = &mut self.bounds[test.feature];
                        *bounds = bounds.after(test, answer).expect("only a possible answer is assumed");
                    }
                }
                Task::Forget(test, before) => {
                    self.answers[test] = None;
                    if let Some(before) = before {
                        self.bounds[self.tests[test].feature] = before;
                    }
                }
                Task::Join(test) => {
                    let [no, yes] = [edges[edges.len() - 2], edges[edges.len() - 1]];
                    edges.truncate(edges.len() - 2);
                    let node = Node { test, no, yes };
                    let add = || {
                        nodes.push(node);
                        nodes.len() - 1
                    };
                    edges.push(if no == yes {
                        no
                    } else {
                        Edge::Node(*numbers.entry(node).or_insert_with(add))
                    });
                }
            }
        }
        Diagram { nodes, root: edges[0] }
    }
}
