//! Rows on which to compare a converted model with the library that trained it.

use glyphwalk_model::ensemble::{Condition, FeatureTest, Precision};
use glyphwalk_model::{Branch, Input, Model};
use rand::rngs::StdRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};

/// Libraries refuse infinities, and a threshold this large only parts the missing values from the rest.
const LARGEST: f64 = 1e30;

/// `count` rows for a model of features, one after another. They are the same each time.
///
/// In every other row, each feature goes through its values in turn: those on both sides of each threshold, and
/// each member of a set. The rest are steered down one tree each, and lie right beside the thresholds on their way.
///
/// `values` has a list for each feature. One that is not empty holds all that the feature may take. NaN is added
/// to the others if `with_missing`.
pub fn probe_rows(model: &Model, mut values: Vec<Vec<f64>>, with_missing: bool, count: usize) -> Vec<f64> {
    let Input::Features(tests) = model.input() else { return Vec::new() };
    let (mut random, precision) = (StdRng::seed_from_u64(1), tests.precision());
    values.resize(tests.features(), Vec::new());
    let is_free = Vec::from_iter(values.iter().map(Vec::is_empty));
    for test in tests.tests().iter().filter(|test| is_free[test.feature as usize]) {
        values[test.feature as usize].extend(edges(test, precision));
    }
    for (feature, own) in values.iter_mut().enumerate() {
        if is_free[feature] {
            own.extend(tests.missing(feature).iter().map(|&[low, high]| low.midpoint(high)));
            own.push(0.0);
            own.extend(with_missing.then_some(f64::NAN));
            own.sort_by(f64::total_cmp);
            own.dedup();
        }
        own.shuffle(&mut random);
    }

    let mut rows = Vec::with_capacity(count * values.len());
    for index in 0..count {
        let start = rows.len();
        if index % 2 == 0 {
            rows.extend(values.iter().map(|own| own[index / 2 % own.len()]));
            continue;
        }
        rows.extend(values.iter().flat_map(|own| own.choose(&mut random)));
        let (row, tree) = (&mut rows[start..], &model.trees()[random.random_range(0..model.trees().len())]);
        let (mut at, mut path) = (tree.root, Vec::<(&FeatureTest, bool)>::new());
        while let Branch::Node(node) = at {
            let node = &tree.nodes[node as usize];
            let test = &tests.tests()[node.pixel as usize];
            let feature = test.feature as usize;
            let holds = |test: &FeatureTest, value: f64| test.holds(tests.tested(feature, value));
            let stays = |value: &f64| {
                path.iter().all(|&(own, side)| own.feature != test.feature || holds(own, *value) == side)
            };
            let near = if is_free[feature] { edges(test, precision) } else { Vec::new() };
            let choices = if near.is_empty() { &values[feature] } else { &near };
            row[feature] = choices.choose(&mut random).copied().filter(stays).unwrap_or(row[feature]);
            let side = holds(test, row[feature]);
            path.push((test, side));
            at = if side { node.black } else { node.white };
        }
    }
    rows
}

/// The last value that a threshold does not pass and the first that it does, or the members of a set.
fn edges(test: &FeatureTest, precision: Precision) -> Vec<f64> {
    let mut edges = match test.condition {
        Condition::Above(threshold) if precision == Precision::Single => {
            let near = threshold as f32;
            let low = if f64::from(near) > threshold { near.next_down() } else { near };
            vec![low.into(), low.next_up().into()]
        }
        Condition::Above(threshold) => vec![threshold, threshold.next_up()],
        Condition::OneOf(ref members) => members.clone(),
        _ => Vec::new(),
    };
    edges.retain(|edge| edge.abs() < LARGEST);
    edges
}
