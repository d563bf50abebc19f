//! Moves thresholds to ones that read fewer bits, or that other splits have already.

use std::collections::{BTreeMap, HashMap};

use glyphwalk_model::ensemble::{InputType, IntegerCondition, IntegerTest};

use super::Errors;
use crate::cost::{coarser_bits, test_luts};
use crate::ensemble::{Ensemble, Node, Tree};
use crate::rows::{MISSING, holds};

/// Every test that the trees have had.
#[derive(Clone)]
pub(super) struct Tests {
    pub(super) all: Vec<IntegerTest>,
    /// For each test, the splits that ask it.
    pub(super) users: Vec<u32>,
    types: Vec<InputType>,
    /// The place of each threshold, by its feature, its way for a missing value, and its key.
    places: HashMap<(usize, bool), BTreeMap<i64, usize>>,
}

/// A key that a split might take, and the loss that it would add.
type Offer = (i64, f64);

impl Tests {
    pub(super) fn new(ensemble: &Ensemble) -> Self {
        let mut tests = Self {
            all: Vec::new(),
            users: Vec::new(),
            types: ensemble.types.clone(),
            places: HashMap::new(),
        };
        ensemble.tests.iter().for_each(|test| tests.push(test.clone()));
        ensemble.trees.iter().flat_map(Tree::tests).for_each(|test| tests.users[test] += 1);
        tests
    }

    fn push(&mut self, test: IntegerTest) {
        if let IntegerCondition::AtLeast(key) = test.condition {
            self.places.entry((test.feature, test.if_missing)).or_default().insert(key, self.all.len());
        }
        self.all.push(test);
        self.users.push(0);
    }

    /// The LUTs that one more split would bear, if all its users shared the test's evenly.
    pub(super) fn share(&self, test: usize) -> f64 {
        test_luts(&self.all[test], self.types[self.all[test].feature], 4) / f64::from(self.users[test] + 1)
    }

    /// The nearest keys on each side that are cheaper, and the nearest that are in use.
    fn offers(&self, test: &IntegerTest) -> Vec<Offer> {
        let IntegerCondition::AtLeast(key) = test.condition else { return Vec::new() };
        let (input_type, known) = (self.types[test.feature], &self.places[&(test.feature, test.if_missing)]);
        let in_use = |(&key, &test): (&i64, &usize)| (self.users[test] > 0).then_some(key);
        let mut keys = Vec::from_iter(known.range(..key).rev().find_map(in_use));
        keys.extend(known.range(key + 1..).find_map(in_use));
        if let Some(bits) = coarser_bits(input_type.bits().saturating_sub(key.trailing_zeros())) {
            let zeros = input_type.bits() - bits;
            keys.extend([key >> zeros << zeros, ((key >> zeros) + 1) << zeros]);
        }
        keys.retain(|key| key > input_type.keys().start() && key <= input_type.keys().end());
        keys.into_iter().map(|key| (key, 0.0)).collect()
    }

    /// `errors` are without the tree, and `leaves` has each row's leaf. Returns whether a threshold moved.
    /// Splits are weighed one by one, since few rows are near two thresholds.
    pub(super) fn coarsen(&mut self, tree: &mut Tree, leaves: &[usize], errors: &Errors, price: f64) -> bool {
        let offers = |node: &Node| {
            if let Node::Split { test, .. } = node { self.offers(&self.all[*test]) } else { Vec::new() }
        };
        let mut offers = Vec::from_iter(tree.nodes.iter().map(offers));
        for (index, (row, &leaf)) in errors.rows.iter().zip(leaves).enumerate() {
            let loss_at = |leaf: usize| -> f64 {
                let Node::Leaf(scores) = &tree.nodes[leaf] else { return 0.0 };
                let place = |total: usize| index * errors.width + total;
                let loss = |&(total, score): &(usize, f64)| {
                    errors.weights[place(total)] * score * (score + 2.0 * errors.errors[place(total)])
                };
                scores.iter().map(loss).sum()
            };
            let mut at = 0;
            while let Node::Split { test, no, yes } = tree.nodes[at] {
                let value = row[self.all[test].feature];
                let (outcome, mut added) = (holds(&self.all[test], value), None);
                let (taken, other) = if outcome { (yes, no) } else { (no, yes) };
                for (_, loss) in
                    offers[at].iter_mut().filter(|(key, _)| (value >= *key) != outcome && value != MISSING)
                {
                    *loss += *added.get_or_insert_with(|| {
                        loss_at(tree.leaf_from(other, &self.all, row)) - loss_at(leaf)
                    });
                }
                at = taken;
            }
        }
        let mut has_moved = false;
        for (node, offers) in tree.nodes.iter_mut().zip(offers) {
            let Node::Split { test, .. } = node else { continue };
            self.users[*test] -= 1;
            let mut best = (price * self.share(*test), *test);
            for (key, loss) in offers {
                let offered = self.with_key(*test, key);
                if loss + price * self.share(offered) < best.0 {
                    best = (loss + price * self.share(offered), offered);
                }
            }
            has_moved |= std::mem::replace(test, best.1) != best.1;
            self.users[*test] += 1;
        }
        has_moved
    }

    /// The place of a test like this one, but for its key.
    fn with_key(&mut self, test: usize, key: i64) -> usize {
        let IntegerTest { feature, if_missing, .. } = self.all[test];
        self.places[&(feature, if_missing)].get(&key).copied().unwrap_or_else(|| {
            self.push(IntegerTest { feature, condition: IntegerCondition::AtLeast(key), if_missing });
            self.all.len() - 1
        })
    }
}
