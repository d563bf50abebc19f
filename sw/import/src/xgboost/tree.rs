//! One of XGBoost's trees: parallel lists with an entry for each node and leaf.

use std::collections::HashMap;

use glyphwalk_model::ensemble::Precision;
use glyphwalk_model::{ClassId, DecisionTree};

use crate::comparison::{Comparison, Mode};
use crate::converted::scores_from;
use crate::document::{Value, index};
use crate::unfold::{Step, unfold_strictly};

/// The tree scores `class`, or all `totals` if its leaves are vectors. Its scores are multiplied by `weight`.
pub(super) fn read(tree: &Value, class: ClassId, totals: usize, weight: f32) -> Result<DecisionTree, String> {
    let left = tree.get("left_children", Value::numbers)?;
    let list = |key| match tree.get(key, Value::numbers)? {
        list if list.len() == left.len() => Ok(list),
        list => Err(format!("{key} has {} entries for {} nodes", list.len(), left.len())),
    };
    let (right, features) = (list("right_children")?, list("split_indices")?);
    let (conditions, default_left) = (list("split_conditions")?, list("default_left")?);
    let (kinds, sets) =
        (tree.optional("split_type", Value::numbers)?.unwrap_or_default(), category_sets(tree)?);

    let width = tree.get("tree_param", Ok)?.optional("size_leaf_vector", Value::count)?.unwrap_or(1).max(1);
    if ![1, totals].contains(&width) {
        return Err(format!("its leaves have {width} values for {totals} outputs"));
    }
    // From version 3.2 on, vectors have a list of their own, and a leaf's right child is its place there.
    let apart = tree.optional("leaf_weights", Value::numbers)?;
    let vectors = apart.or(tree.optional("base_weights", Value::numbers)?).unwrap_or_default();
    if width > 1 && vectors.len() / width < left.iter().filter(|&&child| child == -1.0).count() {
        return Err("it has too few values for its leaves".into());
    }
    let values = |node: usize| match width {
        1 => Some(&conditions[node..=node]),
        _ => vectors.chunks_exact(width).nth(if apart.is_some() { index(right[node])? } else { node }),
    };

    let step = |node: usize| {
        if left[node] == -1.0 {
            let values = values(node).ok_or_else(|| format!("leaf {node} has no values"))?;
            return Ok(Step::Leaf(scores_from(
                class,
                values.iter().map(|&value| (value as f32 * weight).into()),
            )));
        }
        let child = |child: f64| index(child).ok_or_else(|| format!("node {child} does not exist"));
        let (left, right, goes_left) = (child(left[node])?, child(right[node])?, default_left[node] != 0.0);
        let feature = features[node] as i64;
        let comparison = if kinds.get(node).is_some_and(|&kind| kind != 0.0) {
            let values = sets.get(&node).ok_or_else(|| format!("node {node} has no categories"))?.to_vec();
            let mode = Mode::Member;
            Comparison { mode, feature, values, missing_is_true: !goes_left, if_true: right, if_false: left }
        } else {
            let (mode, values) = (Mode::Below, vec![Precision::Single.round(conditions[node])]);
            Comparison { mode, feature, values, missing_is_true: goes_left, if_true: left, if_false: right }
        };
        comparison.step(Precision::Single)
    };
    unfold_strictly(0, left.len(), step)
}

/// For each node that tests a category: the codes that go right.
fn category_sets(tree: &Value) -> Result<HashMap<usize, &[f64]>, String> {
    let list = |key| tree.optional(key, Value::numbers).map(Option::unwrap_or_default);
    let (codes, nodes) = (list("categories")?, list("categories_nodes")?);
    let (starts, sizes) = (list("categories_segments")?, list("categories_sizes")?);
    // Sets that overlap could be far larger than the file.
    let are_apart = sizes.iter().sum::<f64>() <= codes.len() as f64;
    let set =
        |((&node, &start), &size)| Some((index(node)?, codes.get(index(start)?..)?.get(..index(size)?)?));
    let sets: Option<_> = nodes.iter().zip(starts).zip(sizes).map(set).collect();
    sets.filter(|_| are_apart).ok_or_else(|| "its lists of categories do not agree".into())
}
