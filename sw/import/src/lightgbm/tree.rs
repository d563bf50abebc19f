//! One of LightGBM's trees: parallel lists with an entry for each node. A negative child is the complement of a
//! leaf's number.

use glyphwalk_model::ensemble::Precision;
use glyphwalk_model::{ClassId, DecisionTree};

use super::Section;
use crate::comparison::{Comparison, Mode};
use crate::converted::scores_from;
use crate::document::index;
use crate::unfold::{Step, unfold_strictly};

/// LightGBM takes a value no larger than this for 0 (its `kZeroThreshold`, a float).
pub(super) const ZERO: f64 = 1e-35f32 as f64;

// The fields of a node's `decision_type`.
const IS_CATEGORICAL: u8 = 1;
const DEFAULT_IS_LEFT: u8 = 2;
const MISSING_KIND: u8 = 12;
const ZERO_IS_MISSING: u8 = 4;
const NAN_IS_MISSING: u8 = 8;

/// What the nodes of one feature send their default way.
#[derive(Clone, Copy, Default)]
pub(super) struct MissingKinds {
    /// Both 0 and NaN.
    pub(super) zero: bool,
    /// NaN alone.
    pub(super) nan: bool,
}

pub(super) fn read(
    tree: &Section<'_>,
    class: ClassId,
    kinds: &mut [MissingKinds],
) -> Result<DecisionTree, String> {
    if tree.text("is_linear").is_some_and(|flag| flag != "0") {
        return Err("it is a linear tree, whose leaves hold formulas and not constants: \
                    train with linear_tree=False"
            .into());
    }
    let leaves = tree.count("num_leaves")?;
    let nodes = leaves.checked_sub(1).ok_or("it has no leaves")?;
    let (values, thresholds) =
        (tree.list::<f64>("leaf_value", leaves)?, tree.list::<f64>("threshold", nodes)?);
    let (features, types) =
        (tree.list::<u32>("split_feature", nodes)?, tree.list::<u8>("decision_type", nodes)?);
    let (left, right) = (tree.list::<i32>("left_child", nodes)?, tree.list::<i32>("right_child", nodes)?);
    let mut sets = category_sets(tree)?;

    // Places count the nodes, and then the leaves.
    let place = |child: i32| match usize::try_from(child) {
        Ok(node) if node < nodes => Ok(node),
        Ok(node) => Err(format!("node {node} does not exist")),
        Err(_) => Ok(nodes + !child as usize),
    };
    let step = |node: usize| {
        if node >= nodes {
            return Ok(Step::Leaf(scores_from(class, [values[node - nodes]])));
        }
        let (feature, threshold, flags) = (features[node], thresholds[node], types[node]);
        let kinds =
            kinds.get_mut(feature as usize).ok_or_else(|| format!("feature {feature} does not exist"))?;
        let (mode, values, missing_is_true) = if flags & IS_CATEGORICAL != 0 {
            let set = index(threshold).and_then(|set| sets.get_mut(set)?.take());
            (Mode::Member, set.ok_or_else(|| format!("node {node} has no categories of its own"))?, false)
        } else {
            kinds.zero |= flags & MISSING_KIND == ZERO_IS_MISSING;
            kinds.nan |= flags & MISSING_KIND == NAN_IS_MISSING;
            // A node that knows no missing values takes NaN for 0.
            let goes_left =
                if flags & MISSING_KIND == 0 { threshold >= 0.0 } else { flags & DEFAULT_IS_LEFT != 0 };
            (Mode::AtMost, vec![beside_zero(threshold)], goes_left)
        };
        let (if_true, if_false) = (place(left[node])?, place(right[node])?);
        Comparison { mode, feature: feature.into(), values, missing_is_true, if_true, if_false }
            .step(Precision::Double)
    };
    unfold_strictly(0, nodes + leaves, step)
}

/// Moves a threshold so that all the values which are taken for 0 go the way of 0.
fn beside_zero(threshold: f64) -> f64 {
    match threshold.abs() <= ZERO {
        true if threshold < 0.0 => (-ZERO).next_down(),
        true => ZERO,
        false => threshold,
    }
}

/// The codes that go left at each categorical node. The file holds them as bits, in words of 32.
fn category_sets(tree: &Section<'_>) -> Result<Vec<Option<Vec<f64>>>, String> {
    let count = tree.count("num_cat")?;
    if count == 0 {
        return Ok(Vec::new());
    }
    let bounds = tree.list::<usize>("cat_boundaries", count + 1)?;
    let words = tree.list::<u32>("cat_threshold", bounds[count])?;
    if !bounds.is_sorted() {
        return Err("cat_boundaries is out of order".into());
    }
    let codes = |ends: &[usize]| {
        let words = &words[ends[0]..ends[1]];
        let is_set = |&code: &usize| words[code / 32] >> (code % 32) & 1 == 1;
        Some((0..32 * words.len()).filter(is_set).map(|code| code as f64).collect())
    };
    Ok(bounds.windows(2).map(codes).collect())
}
