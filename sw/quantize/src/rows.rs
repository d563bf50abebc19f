//! Rows of keys, and an ensemble's totals for them.

use glyphwalk_model::ensemble::{Encoding, IntegerCondition, IntegerTest};

use crate::ensemble::{Ensemble, Node, Tree};
use crate::matrix::Matrix;

/// Stands for NaN. No type has this key.
pub(crate) const MISSING: i64 = i64::MIN;

#[derive(Clone)]
pub(crate) struct Rows {
    /// One row after another.
    keys: Vec<i64>,
    pub(crate) features: usize,
}

pub(crate) fn holds(test: &IntegerTest, key: i64) -> bool {
    match test.condition {
        // The usual case, in a form that the search's inner loops can inline.
        IntegerCondition::AtLeast(least) if key != MISSING => key >= least,
        _ => test.holds((key != MISSING).then_some(key)),
    }
}

/// A value's key. It must fit the encoding.
pub(crate) fn key_of(encoding: Encoding, value: f64) -> i64 {
    encoding.encode(value).ok().and_then(|code| encoding.input_type.key(code)).unwrap_or(MISSING)
}

impl Rows {
    pub(crate) fn new(rows: &Matrix, encodings: &[Encoding]) -> Self {
        let keys = rows
            .values
            .iter()
            .zip(encodings.iter().cycle())
            .map(|(value, encoding)| key_of(*encoding, *value));
        Self { keys: keys.collect(), features: encodings.len() }
    }

    pub(crate) fn len(&self) -> usize {
        self.keys.len() / self.features
    }

    pub(crate) fn iter(&self) -> std::slice::ChunksExact<'_, i64> {
        self.keys.chunks_exact(self.features)
    }

    pub(crate) fn column(&self, feature: usize) -> impl Iterator<Item = i64> {
        self.iter().map(move |row| row[feature])
    }
}

impl Tree {
    /// The leaf that a row reaches from a node.
    pub(crate) fn leaf_from(&self, mut node: usize, tests: &[IntegerTest], row: &[i64]) -> usize {
        while let Node::Split { test, no, yes } = self.nodes[node] {
            node = std::hint::select_unpredictable(holds(&tests[test], row[tests[test].feature]), yes, no);
        }
        node
    }

    /// Adds the tree's scores to each row's totals.
    pub(crate) fn add_to(&self, totals: &mut [f64], tests: &[IntegerTest], rows: &Rows) {
        let width = totals.len() / rows.len().max(1);
        for (row, totals) in rows.iter().zip(totals.chunks_mut(width.max(1))) {
            if let Node::Leaf(scores) = &self.nodes[self.leaf_from(0, tests, row)] {
                scores.iter().for_each(|&(total, score)| totals[total] += score);
            }
        }
    }
}

impl Ensemble {
    /// Each row's totals, in the float model's terms.
    pub(crate) fn totals(&self, rows: &Rows) -> Matrix {
        let mut totals = self.base.repeat(rows.len());
        self.trees.iter().for_each(|tree| tree.add_to(&mut totals, &self.tests, rows));
        totals.iter_mut().for_each(|total| *total *= self.unit);
        Matrix { values: totals, width: self.base.len() }
    }
}
