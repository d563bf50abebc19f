//! The tests that a new tree may ask, and each row's outcomes in a form for histograms.

use std::cmp::Reverse;

use glyphwalk_model::ensemble::{Encoding, InputType, IntegerCondition, IntegerTest};

use crate::ensemble::{Ensemble, Tree};
use crate::rows::{MISSING, Rows, holds};

/// Tests of one feature, each of which implies those before it. There are at most 255.
#[derive(Clone)]
pub(crate) struct Column(pub(crate) Vec<IntegerTest>);

impl Column {
    /// `keys` rise.
    pub(crate) fn of_thresholds(feature: usize, keys: &[i64], if_missing: bool) -> Self {
        let test =
            |&key: &i64| IntegerTest { feature, condition: IntegerCondition::AtLeast(key), if_missing };
        Self(keys.iter().map(test).collect())
    }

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
    columns(ensemble, rows, |feature, asked| match asked.thresholds() {
        thresholds if thresholds.is_empty() => Vec::new(),
        thresholds => cheap_keys(rows, feature, ensemble.types[feature], thresholds),
    })
}

/// The same for every feature, where there is no ensemble.
pub(crate) fn cheap_thresholds(encodings: &[Encoding], rows: &Rows) -> Vec<Column> {
    let of_feature = |(feature, own): (usize, &Encoding)| {
        let keys = cheap_keys(rows, feature, own.input_type, Vec::new());
        columns_of_keys(rows, feature, own.input_type, keys, false)
    };
    encodings.iter().enumerate().flat_map(of_feature).collect()
}

/// `thresholds` are an ensemble's, each with the number of its splits.
fn cheap_keys(
    rows: &Rows,
    feature: usize,
    input_type: InputType,
    mut thresholds: Vec<(i64, usize)>,
) -> Vec<i64> {
    let mut values = Vec::from_iter(rows.column(feature).filter(|&key| key != MISSING));
    values.sort_unstable();
    let (Some(&least), Some(&most)) = (values.first(), values.last()) else { return Vec::new() };
    let repeated =
        Vec::from_iter(thresholds.iter().flat_map(|&(key, splits)| std::iter::repeat_n(key, splits)));
    let mut keys = Vec::new();
    for (sorted, shares) in [&values, &repeated].into_iter().zip(SHARES).filter(|own| !own.0.is_empty()) {
        let edge = |share: usize| sorted[share * (sorted.len() - 1) / shares];
        for (low, high) in (0..shares).map(|share| (edge(share), edge(share + 1))) {
            // A value that fills a share is worth parting from both its neighbours.
            keys.extend(if low < high { [roundest(low + 1, high); 2] } else { [low, low + 1] });
        }
    }
    if input_type != InputType::Float {
        keys.extend(input_type.keys().step_by(1 << input_type.bits().saturating_sub(4)));
    }
    thresholds.sort_by_key(|own| Reverse(own.1));
    keys.extend(thresholds.iter().take(MOST_USED).map(|own| own.0));
    keys.retain(|key| (least + 1..=most).contains(key));
    keys
}

/// The key from `least` to `most` with the most trailing zeros.
pub(crate) fn roundest(least: i64, most: i64) -> i64 {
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
        // Where the rows cannot say where a missing value should go, it goes as at the most used split.
        let (keys, if_missing) = (keys_of(feature, asked), asked.0[0].0.if_missing);
        columns.extend(columns_of_keys(rows, feature, ensemble.types[feature], keys, if_missing));
    }
    columns
}

/// If some rows lack the feature, there is a column for each way that those can go. If none does, they go by `if_missing`.
fn columns_of_keys(
    rows: &Rows,
    feature: usize,
    input_type: InputType,
    mut keys: Vec<i64>,
    if_missing: bool,
) -> Vec<Column> {
    keys.sort_unstable();
    keys.dedup();
    let column = |keys: &[i64], if_missing| Column::of_thresholds(feature, keys, if_missing);
    let mut columns = if rows.column(feature).any(|key| key == MISSING) {
        let beyond = input_type.keys().end() + 1;
        keys.retain(|&key| key < beyond);
        vec![column(&keys, false), column(&[&keys[..], &[beyond]].concat(), true)]
    } else {
        vec![column(&keys, if_missing)]
    };
    columns.retain(|column| !column.0.is_empty());
    columns
}
