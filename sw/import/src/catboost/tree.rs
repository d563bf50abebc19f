//! CatBoost's two kinds of tree: oblivious ones, with one split for each level, and nested ones.

use glyphwalk_model::{ClassId, DecisionTree};

use super::splits::Splits;
use crate::converted::scores_from;
use crate::document::Value;
use crate::unfold::{Step, unfold};

/// CatBoost's own limit on the levels of an oblivious tree.
const DEEPEST: usize = 16;

/// How a leaf's values become scores.
#[derive(Clone, Copy)]
pub(super) struct Leaves {
    pub(super) first: ClassId,
    pub(super) totals: usize,
    pub(super) scale: f64,
}

/// The values at each leaf of a tree of either kind.
pub(super) fn totals(mut tree: &Value) -> Result<usize, String> {
    if let Some(values) = tree.optional("leaf_values", Value::numbers)? {
        return Ok(values.len() >> levels(tree)?.len());
    }
    while let Some(left) = tree.find("left") {
        tree = left;
    }
    leaf_values(tree).map(<[f64]>::len)
}

fn levels(tree: &Value) -> Result<&[Value], String> {
    let levels = tree.optional("splits", Value::list)?.unwrap_or_default();
    if levels.len() <= DEEPEST { Ok(levels) } else { Err(format!("it has more than {DEEPEST} levels")) }
}

fn leaf_values(leaf: &Value) -> Result<&[f64], String> {
    match leaf.get("value", Ok)? {
        Value::Number(value) | Value::Long(value, _) => Ok(std::slice::from_ref(value)),
        _ => leaf.get("value", Value::numbers),
    }
}

/// Split `i` gives bit `i` of the leaf's number.
pub(super) fn oblivious(tree: &Value, splits: &Splits, leaves: Leaves) -> Result<DecisionTree, String> {
    let tests = levels(tree)?.iter().map(|split| splits.test(split)).collect::<Result<Vec<_>, _>>()?;
    let values = tree.get("leaf_values", Value::numbers)?;
    if values.len() != leaves.totals << tests.len() {
        return Err(format!("it has {} leaf_values for {} levels", values.len(), tests.len()));
    }
    // A place is the splits that are left, and the bits so far.
    let step = |(left, leaf): (usize, usize)| {
        Ok(match left.checked_sub(1) {
            Some(bit) => {
                Step::Test { test: tests[bit].clone(), no: (bit, leaf), yes: (bit, leaf | 1 << bit) }
            }
            None => {
                let values = &values[leaf * leaves.totals..][..leaves.totals];
                Step::Leaf(scores_from(leaves.first, values.iter().map(|value| value * leaves.scale)))
            }
        })
    };
    Ok(unfold((tests.len(), 0), step)?.into())
}

pub(super) fn nested<'v>(tree: &'v Value, splits: &Splits, leaves: Leaves) -> Result<DecisionTree, String> {
    let step = |node: &'v Value| match node.find("split") {
        Some(split) => Ok(Step::Test {
            test: splits.test(split)?,
            no: node.get("left", Ok)?,
            yes: node.get("right", Ok)?,
        }),
        None => match leaf_values(node)? {
            values if values.len() == leaves.totals => {
                Ok(Step::Leaf(scores_from(leaves.first, values.iter().map(|value| value * leaves.scale))))
            }
            values => Err(format!("a leaf has {} values for {} outputs", values.len(), leaves.totals)),
        },
    };
    Ok(unfold(tree, step)?.into())
}
