//! The tests that a new tree may ask, and each row's outcomes in a form for histograms.

use std::cmp::Reverse;

use glyphwalk_model::ensemble::{InputType, IntegerCondition, IntegerTest};

use crate::ensemble::{Ensemble, Tree};
use crate::rows::{MISSING, Rows, holds};

/// Tests of one feature, each of which implies those before it. There are at most 255.
#[derive(Clone)]
pub(crate) struct Column(pub(crate) Vec<IntegerTest>);

impl Column {
    /// For each row, the number of tests that hold. So test `i` holds where this is above `i`.
    pub(crate) fn bins(&self, rows: &Rows) -> Vec<u8> {
        rows.column(self.0[0].feature)
            .map(|key| self.0.partition_point(|test| holds(test, key)) as u8)
            .collect()
    }
}

/// What an ensemble asks of one feature: each test, with the number of its splits.
struct Asked<'a>(Vec<(&'a IntegerTest, usize)>);

impl Asked<'_> {
    fn thresholds(&self) -> Vec<(i64, usize)> {
        let threshold = |&(test, splits): &(&IntegerTest, usize)| match test.condition {
            IntegerCondition::AtLeast(key) => Some((key, splits)),
            IntegerCondition::OneOf(_) => None,
        };
        let mut thresholds = Vec::from_iter(self.0.iter().filter_map(threshold));
        thresholds.sort_unstable();
        thresholds
    }
}

/// The sets of a feature that stay on offer, the most used first. A guess; each costs a histogram.
const MOST_SETS: usize = 24;
/// A feature's values are cut into so many equal shares, and so are its thresholds. Each share offers one test.
/// A guess, as is the next: with the 15 tests of four bits they make about 30 for a feature.
const SHARES: [usize; 2] = [20, 8];
/// So many of a feature's thresholds are offered as they are, in case the data have a sharp step there.
const MOST_USED: usize = 2;
/// With the test for a missing value, a bin must fit a byte.
const MOST_QUANTILES: usize = 254;

/// Tests at the quantiles of each feature that the ensemble reads, as a library would try them.
pub(crate) fn fine_tests(ensemble: &Ensemble, rows: &Rows) -> Vec<Column> {
    columns(ensemble, rows, |feature, asked| {
        let mut values = Vec::from_iter(rows.column(feature).filter(|&key| key != MISSING));
        values.sort_unstable();
        let mut distinct = values.clone();
        distinct.dedup();
        let keys = if distinct.len() <= MOST_QUANTILES { &distinct } else { &values };
        let keys = keys.iter().step_by(keys.len().div_ceil(MOST_QUANTILES).max(1));
        let has_thresholds = !asked.thresholds().is_empty();
        keys.copied().filter(|&key| has_thresholds && key > values[0]).collect()
    })
}

/// Tests that are spread over the values of each feature that the ensemble reads, and that read few bits.
pub(crate) fn cheap_tests(ensemble: &Ensemble, rows: &Rows) -> Vec<Column> {
    columns(ensemble, rows, |feature, asked| {
        let mut thresholds = asked.thresholds();
        let mut values = Vec::from_iter(rows.column(feature).filter(|&key| key != MISSING));
        values.sort_unstable();
        let (Some(&least), Some(&most), false) = (values.first(), values.last(), thresholds.is_empty())
        else {
            return Vec::new();
        };
        let repeated =
            Vec::from_iter(thresholds.iter().flat_map(|&(key, splits)| std::iter::repeat_n(key, splits)));
        let mut keys = Vec::new();
        for (sorted, shares) in [&values, &repeated].into_iter().zip(SHARES) {
            let edge = |share: usize| sorted[share * (sorted.len() - 1) / shares];
            for (low, high) in (0..shares).map(|share| (edge(share), edge(share + 1))) {
                // A value that fills a share is worth parting from both its neighbours.
                keys.extend(if low < high { [roundest(low + 1, high); 2] } else { [low, low + 1] });
            }
        }
        let input_type = ensemble.types[feature];
        if input_type != InputType::Float {
            keys.extend(input_type.keys().step_by(1 << input_type.bits().saturating_sub(4)));
        }
        thresholds.sort_by_key(|own| Reverse(own.1));
        keys.extend(thresholds.iter().take(MOST_USED).map(|own| own.0));
        keys.retain(|key| (least + 1..=most).contains(key));
        keys
    })
}

/// The key from `least` to `most` with the most trailing zeros.
fn roundest(least: i64, most: i64) -> i64 {
    (0..34).rev().map(|zeros| most >> zeros << zeros).find(|&key| key >= least).unwrap_or(most)
}

fn columns(ensemble: &Ensemble, rows: &Rows, keys_of: impl Fn(usize, &Asked) -> Vec<i64>) -> Vec<Column> {
    let mut splits = vec![0; ensemble.tests.len()];
    ensemble.trees.iter().flat_map(Tree::tests).for_each(|test| splits[test] += 1);
    let mut all = Vec::from_iter(ensemble.types.iter().map(|_| Asked(Vec::new())));
    for used in ensemble.tests.iter().zip(splits).filter(|used| used.1 > 0) {
        all[used.0.feature].0.push(used);
    }
    let mut columns = Vec::new();
    for (feature, asked) in all.iter_mut().enumerate().filter(|(_, asked)| !asked.0.is_empty()) {
        asked.0.sort_by_key(|own| Reverse(own.1));
        let is_set = |own: &&(&IntegerTest, usize)| matches!(own.0.condition, IntegerCondition::OneOf(_));
        columns.extend(asked.0.iter().filter(is_set).take(MOST_SETS).map(|own| Column(vec![own.0.clone()])));
        let mut keys = keys_of(feature, asked);
        keys.sort_unstable();
        keys.dedup();
        let column = |keys: &[i64], if_missing| {
            let test =
                |&key: &i64| IntegerTest { feature, condition: IntegerCondition::AtLeast(key), if_missing };
            Column(keys.iter().map(test).collect())
        };
        if rows.column(feature).any(|key| key == MISSING) {
            let beyond = ensemble.types[feature].keys().end() + 1;
            keys.retain(|&key| key < beyond);
            columns.extend([column(&keys, false), column(&[&keys[..], &[beyond]].concat(), true)]);
        } else {
            // The rows cannot say where a missing value should go, so it goes as at the most used split.
            columns.push(column(&keys, asked.0[0].0.if_missing));
        }
    }
    columns.retain(|column| !column.0.is_empty());
    columns
}
