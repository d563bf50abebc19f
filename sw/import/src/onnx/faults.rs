//! What the exporters are known to get wrong, as far as a file can show it.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use glyphwalk_model::ensemble::{Condition, FeatureTest};
use glyphwalk_model::{Branch, DecisionTree, LeafValue, Split};

use super::proto::{Model, Node};
use crate::converted::Converted;

/// The rows that trees are compared on. They bring a correlation's noise down to about 0.06.
const PROBES: u32 = 256;
/// Neighbouring trees that correlate more than this are taken for one class's. Trees of two classes are fitted
/// to gradients that oppose each other.
const LEAST_LIKENESS: f64 = 0.08;
/// But classes that are steps of one quantity have like trees too, so neighbours must also reach this share of the
/// likeness within a class. Both limits lie amid those that told 80 parallel models of random settings from 80 others.
const LEAST_SHARE: f64 = 0.6;
/// The pairs of trees that are compared. Later trees fit noise, and are like no others.
const PAIRS: usize = 12;

pub(super) fn report(file: &Model, node: &Node, forest: &mut Converted) {
    if file.producer_name == "CatBoost" && super::catboost::model_info(file).is_none() {
        let warning = "it has lost the name of its loss, and CatBoost's graphs lack the link of some, such as Poisson: \
                       import CatBoost's own file, from save_model(format=\"json\")";
        forest.warnings.push(warning.into());
    }
    if !file.producer_name.eq_ignore_ascii_case("OnnxMLTools") {
        return;
    }
    // The exporter writes XGBoost's `<`, and LightGBM's `<=`.
    let modes = node.attribute("nodes_modes").map_or(&[][..], |modes| &modes.strings);
    let has_mode = |name: &str| modes.iter().any(|mode| mode == name);
    let way_out = "import the library's own file from save_model";
    if has_mode("BRANCH_LT") && has_parallel_trees(forest) {
        forest.warnings.push(format!(
            "its trees seem to have grown side by side (XGBRFClassifier, or num_parallel_tree), and onnxmltools \
             gives such trees to the wrong classes, so its labels are not XGBoost's: {way_out}"
        ));
    }
    if has_mode("BRANCH_EQ") && !has_mode("BRANCH_LEQ") {
        forest.warnings.push(format!(
            "onnxmltools drops a data frame's categories, so rows must hold their codes from 0, \
             unless --categories gives their values: {way_out}"
        ));
    }
    forest.notes.push(format!(
        "onnxmltools loses categories, missing values other than NaN and linear leaves without a trace: \
         {way_out}, or compare with --check"
    ));
}

/// The exporter deals trees out to the classes in turn, though parallel trees of one class stand together.
/// In a sound file a tree is much more like its class's next tree than like its neighbour. The file does not say
/// how many trees grew side by side, so each number that divides a class's trees is tried.
fn has_parallel_trees(forest: &Converted) -> bool {
    let (classes, trees) = (forest.classes.len(), &forest.trees);
    let each = trees.len() / classes;
    if classes <= 2 || each < 2 {
        return false;
    }
    let known = |apart: usize, count: usize| {
        let pairs = trees.iter().zip(&trees[apart..]).take(count);
        Vec::from_iter(pairs.map(|(one, other)| likeness(one, other)))
    };
    let (neighbours, within_class) = (known(1, 2 * PAIRS), known(classes, PAIRS.min(classes)));
    let least = LEAST_LIKENESS.max(LEAST_SHARE * mean(within_class.into_iter()));
    (2..=each).filter(|parallel| each % parallel == 0).any(|parallel| {
        let first_round = neighbours.iter().zip(1..parallel * classes);
        let in_one_group = first_round.filter(|(_, second)| second % parallel != 0);
        mean(in_one_group.map(|(&likeness, _)| likeness).take(PAIRS)) > least
    })
}

fn mean(likenesses: impl Iterator<Item = Option<f64>>) -> f64 {
    let known = Vec::from_iter(likenesses.flatten());
    known.iter().sum::<f64>() / known.len().max(1) as f64
}

/// The correlation of two trees' scores, on rows that fall at random among their thresholds.
/// `None` if either is constant.
fn likeness(one: &DecisionTree, other: &DecisionTree) -> Option<f64> {
    let mut thresholds: HashMap<u32, Vec<f64>> = HashMap::new();
    for node in one.nodes.iter().chain(&other.nodes) {
        if let Split::Feature(FeatureTest { feature, condition: Condition::Above(threshold), .. }) =
            node.split
        {
            thresholds.entry(feature).or_default().extend([threshold, threshold.next_up()]);
        }
    }
    let value = |probe: u32, feature: u32| {
        let mut hasher = DefaultHasher::new();
        (probe, feature).hash(&mut hasher);
        thresholds.get(&feature).map_or(0.0, |own| own[hasher.finish() as usize % own.len()])
    };
    let score = |tree: &DecisionTree, probe: u32| {
        let mut at = tree.root;
        while let Branch::Node(node) = at {
            let node = &tree.nodes[node as usize];
            let Split::Feature(test) = &node.split else { return None };
            at = if test.holds(value(probe, test.feature)) { node.yes } else { node.no };
        }
        let Branch::Leaf(leaf) = at else { return None };
        let LeafValue::Scores(scores) = &tree.leaves[leaf as usize] else { return None };
        scores.first().map(|score| score.weight)
    };
    let centred = |tree| {
        let weights: Vec<f64> = (0..PROBES).map(|probe| score(tree, probe)).collect::<Option<_>>()?;
        let mean = weights.iter().sum::<f64>() / f64::from(PROBES);
        let varies = weights.iter().any(|&weight| weight != weights[0]);
        varies.then(|| Vec::from_iter(weights.iter().map(|weight| weight - mean)))
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (a, b) = (centred(one)?, centred(other)?);
    Some(dot(&a, &b) / (dot(&a, &a) * dot(&b, &b)).sqrt())
}
