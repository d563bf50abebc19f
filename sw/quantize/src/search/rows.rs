//! Rows of keys, and what an ensemble answers for them.

use glyphwalk_model::ClassId;
use glyphwalk_model::ensemble::{Encoding, IntegerCondition, IntegerRule, IntegerTest};

use crate::Calibration;
use crate::ensemble::{Ensemble, Node, Tree};
use crate::loss::Answers;

/// Stands for NaN. No type has this key.
pub(super) const MISSING: i64 = i64::MIN;

#[derive(Clone)]
pub(super) struct Rows {
    /// One row after another.
    pub(super) keys: Vec<i64>,
    pub(super) features: usize,
}

pub(super) fn holds(test: &IntegerTest, key: i64) -> bool {
    match test.condition {
        // The usual case, in a form that the search's inner loops can inline.
        IntegerCondition::AtLeast(least) if key != MISSING => key >= least,
        _ => test.holds((key != MISSING).then_some(key)),
    }
}

/// A value's key. It must fit the encoding.
pub(super) fn key_of(encoding: Encoding, value: f64) -> i64 {
    encoding.encode(value).ok().and_then(|code| encoding.input_type.key(code)).unwrap_or(MISSING)
}

impl Rows {
    /// These rows of the calibration set, in this order.
    pub(super) fn new(calibration: &Calibration, encodings: &[Encoding], chosen: &[usize]) -> Self {
        let rows = Vec::from_iter(calibration.rows());
        let keys =
            |&row: &usize| encodings.iter().zip(rows[row]).map(|(encoding, value)| key_of(*encoding, *value));
        Self { keys: chosen.iter().flat_map(keys).collect(), features: encodings.len() }
    }

    pub(super) fn len(&self) -> usize {
        self.keys.len() / self.features
    }

    pub(super) fn row(&self, row: usize) -> &[i64] {
        &self.keys[row * self.features..][..self.features]
    }

    pub(super) fn iter(&self) -> std::slice::ChunksExact<'_, i64> {
        self.keys.chunks_exact(self.features)
    }

    pub(super) fn column(&self, feature: usize) -> impl Iterator<Item = i64> {
        self.iter().map(move |row| row[feature])
    }

    pub(super) fn select(&self, chosen: &[usize]) -> Self {
        Self {
            keys: chosen.iter().flat_map(|&row| self.row(row)).copied().collect(),
            features: self.features,
        }
    }
}

impl Tree {
    /// The leaf that a row reaches from a node.
    pub(super) fn leaf_from(&self, mut node: usize, tests: &[IntegerTest], row: &[i64]) -> usize {
        while let Node::Split { test, no, yes } = self.nodes[node] {
            node = std::hint::select_unpredictable(holds(&tests[test], row[tests[test].feature]), yes, no);
        }
        node
    }

    /// Adds the tree's scores to each row's totals.
    pub(super) fn add_to(&self, totals: &mut [f64], tests: &[IntegerTest], rows: &Rows) {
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
    pub(super) fn totals(&self, rows: &Rows) -> Vec<f64> {
        let mut totals = self.base.repeat(rows.len());
        self.trees.iter().for_each(|tree| tree.add_to(&mut totals, &self.tests, rows));
        totals.iter_mut().for_each(|total| *total *= self.unit);
        totals
    }

    pub(super) fn answers(&self, rows: &Rows) -> Answers {
        let totals = self.totals(rows);
        let highest = |own: &[f64]| {
            (0..own.len()).fold(0, |best, class| if own[class] > own[best] { class } else { best })
        };
        match self.rule {
            IntegerRule::Sign => Answers::Classes(totals.iter().map(|&lead| (lead > 0.0).into()).collect()),
            IntegerRule::Highest => {
                Answers::Classes(totals.chunks(self.base.len()).map(|own| highest(own) as ClassId).collect())
            }
            IntegerRule::Values => Answers::Values(totals),
        }
    }
}
