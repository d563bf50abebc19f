//! What rows should still do in one tree.

use glyphwalk_model::ensemble::{InputType, IntegerCondition, IntegerEnsemble, IntegerTest};
use glyphwalk_model::{Branch, Tree};

use super::domain::{Domain, Key};

/// The values at which a test's outcome turns, on both sides, and NaN if the type has it.
pub(super) fn sides(test: &IntegerTest, input_type: InputType) -> Vec<Key> {
    let mut keys = match &test.condition {
        IntegerCondition::AtLeast(least) => vec![least - 1, *least],
        IntegerCondition::OneOf(members) => members.iter().flat_map(|key| [key - 1, *key, key + 1]).collect(),
    };
    keys.sort_unstable();
    keys.dedup();
    keys.retain(|key| input_type.keys().contains(key));
    keys.into_iter().map(Some).chain((input_type == InputType::Float).then_some(None)).collect()
}

/// The leaves that no row has reached, and the sides of thresholds that none has driven. Only possible ones count.
pub(super) struct Goals<'m> {
    tree: &'m Tree,
    tests: &'m [IntegerTest],
    leaves: Vec<bool>,
    sides: Vec<Vec<Key>>,
    /// For each node: the goals at it and below it.
    open: Vec<usize>,
}

enum Step {
    Enter(Branch),
    /// Gives a feature this domain, on the way down or back.
    Set(usize, Domain),
}

impl<'m> Goals<'m> {
    /// Borrows domains that are not narrowed, and leaves them so.
    pub fn new(model: &'m IntegerEnsemble<'_>, tree: &'m Tree, domains: &mut [Domain]) -> Self {
        let mut goals = Self {
            tree,
            tests: &model.tests,
            leaves: vec![false; tree.leaves.len()],
            sides: vec![Vec::new(); tree.nodes.len()],
            open: vec![0; tree.nodes.len()],
        };
        let (mut steps, mut visited) = (vec![Step::Enter(tree.root)], Vec::new());
        while let Some(step) = steps.pop() {
            match step {
                Step::Set(feature, domain) => domains[feature] = domain,
                Step::Enter(Branch::Leaf(leaf)) => goals.leaves[leaf as usize] = true,
                Step::Enter(Branch::Node(index)) => {
                    let node = tree.nodes[index as usize];
                    let test = &model.tests[node.pixel as usize];
                    let domain = &domains[test.feature];
                    let mut sides = sides(test, model.features[test.feature].encoding.input_type);
                    sides.retain(|&key| domain.contains(key));
                    goals.sides[index as usize] = sides;
                    visited.push(index as usize);
                    steps.push(Step::Set(test.feature, domain.clone()));
                    for (child, holds) in [(node.white, false), (node.black, true)] {
                        let narrowed =
                            domain.after(test, holds).map(|domain| Step::Set(test.feature, domain));
                        steps.extend(narrowed.into_iter().flat_map(|set| [Step::Enter(child), set]));
                    }
                }
            }
        }
        visited.into_iter().rev().for_each(|index| goals.recount(index));
        goals
    }

    pub fn count(&self) -> usize {
        self.below(self.tree.root)
    }

    pub fn leaves(&self) -> usize {
        self.leaves.iter().filter(|&&open| open).count()
    }

    fn below(&self, branch: Branch) -> usize {
        match branch {
            Branch::Node(node) => self.open[node as usize],
            Branch::Leaf(leaf) => self.leaves[leaf as usize].into(),
        }
    }

    fn recount(&mut self, index: usize) {
        let node = self.tree.nodes[index];
        self.open[index] = self.sides[index].len() + self.below(node.white) + self.below(node.black);
    }

    /// Narrows the domains towards open goals, as far as they allow, and strikes out those that are met.
    pub fn pursue(&mut self, domains: &mut [Domain]) {
        let (mut at, mut path) = (self.tree.root, Vec::new());
        while let (Branch::Node(index), 1..) = (at, self.below(at)) {
            let (node, sides) = (self.tree.nodes[index as usize], &mut self.sides[index as usize]);
            let test = &self.tests[node.pixel as usize];
            let domain = &mut domains[test.feature];
            if let Some(side) = sides.iter().position(|&key| domain.contains(key)) {
                *domain = Domain::just(sides.swap_remove(side));
            }
            let rather = self.below(node.black) > self.below(node.white);
            let way =
                [rather, !rather].into_iter().find_map(|holds| Some((holds, domain.after(test, holds)?)));
            let (holds, narrowed) = way.expect("every value takes one of the branches");
            path.push(index as usize);
            at = if holds { node.black } else { node.white };
            if self.below(at) > 0 {
                *domain = narrowed;
            }
        }
        if let Branch::Leaf(leaf) = at {
            self.leaves[leaf as usize] = false;
        }
        path.into_iter().rev().for_each(|index| self.recount(index));
    }

    /// Strikes out what a row meets, and gives the nodes that it visits.
    pub fn record(&mut self, keys: &[Key]) -> u64 {
        let (mut at, mut visits) = (self.tree.root, 0);
        loop {
            match at {
                Branch::Leaf(leaf) => {
                    self.leaves[leaf as usize] = false;
                    return visits;
                }
                Branch::Node(index) => {
                    let node = self.tree.nodes[index as usize];
                    let test = &self.tests[node.pixel as usize];
                    self.sides[index as usize].retain(|&side| side != keys[test.feature]);
                    at = if test.holds(keys[test.feature]) { node.black } else { node.white };
                    visits += 1;
                }
            }
        }
    }

    pub fn sides(&self) -> usize {
        self.sides.iter().map(Vec::len).sum()
    }
}
