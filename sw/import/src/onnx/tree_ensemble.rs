//! `TreeEnsemble`, of opset 5. It gives scores, and the operators after it choose the label.

use glyphwalk_model::ensemble::{Choice, Link, Precision, Score};
use glyphwalk_model::{ClassId, DecisionTree, Model};

use super::proto::{Graph, Node};
use super::{regressor, same_lengths};
use crate::comparison::{Comparison, Mode};
use crate::converted::Converted;
use crate::unfold::{Budget, Step, unfold_shared};

const MEMBER_MODE: f64 = 6.0;
const LOGISTIC: i64 = 2;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Node(i64),
    Leaf(i64),
}

pub(super) fn read(graph: &Graph, node: &Node, precision: Precision) -> Result<Converted, String> {
    let (targets, weights) = (node.ints("leaf_targetids"), node.numbers("leaf_weights")?);
    let count = node
        .int("n_targets")
        .unwrap_or_else(|| targets.iter().max().map_or(0, |last| last.saturating_add(1)));
    if !(1..=Model::MAX_CLASSES as i64).contains(&count) {
        return Err(format!("it has {count} targets; 1 to {} are allowed", Model::MAX_CLASSES));
    }
    let mut forest = after_the_trees(graph, node, count as usize, precision)?;
    let first = forest.first_class();
    let is_mean = match node.int("aggregate_function").unwrap_or(1) {
        0 => true,
        1 => false,
        2 => return Err("the aggregate_function MIN is not supported".into()),
        3 => return Err("the aggregate_function MAX is not supported".into()),
        other => return Err(format!("the aggregate_function {other} is not supported")),
    };

    let [features, if_true, true_leaves, if_false, false_leaves, missing] =
        ["featureids", "truenodeids", "trueleafs", "falsenodeids", "falseleafs", "missing_value_tracks_true"]
            .map(|name| node.ints(&format!("nodes_{name}")));
    let (modes, splits) = (node.numbers("nodes_modes")?, node.numbers("nodes_splits")?);
    let lengths = [features, if_true, true_leaves, if_false, false_leaves].map(<[i64]>::len).into_iter();
    same_lengths(
        "nodes",
        lengths.chain([modes.len(), splits.len()]).chain((!missing.is_empty()).then_some(missing.len())),
    )?;
    same_lengths("leaf", [targets.len(), weights.len()])?;
    let members = node.numbers("membership_values")?;
    let mut sets = members.split(|member| member.is_nan());
    let values =
        |(&mode, split)| if mode == MEMBER_MODE { sets.next() } else { Some(std::slice::from_ref(split)) };
    let values: Option<Vec<&[f64]>> = modes.iter().zip(&splits).map(values).collect();
    let values = values.ok_or("membership_values has fewer sets than there are BRANCH_MEMBER nodes")?;

    let leaf = |id: i64| {
        let target = targets.get(id as usize).ok_or_else(|| format!("leaf {id} does not exist"))?;
        if !(0..count).contains(target) {
            return Err(format!("leaf {id} names target {target}, and there are {count}"));
        }
        let class = first + *target as ClassId;
        Ok(Step::Leaf(vec![Score { class, weight: weights[id as usize] }]))
    };
    let step = |place: Place| match place {
        Place::Leaf(id) => leaf(id),
        Place::Node(id) => {
            let (at, &feature) =
                (id as usize, features.get(id as usize).ok_or_else(|| format!("node {id} does not exist"))?);
            let [if_true, if_false] =
                [(true_leaves, if_true), (false_leaves, if_false)].map(|(is_leaf, ids)| {
                    if is_leaf[at] != 0 { Place::Leaf(ids[at]) } else { Place::Node(ids[at]) }
                });
            match if_true {
                // This is how a tree of one leaf is written.
                Place::Leaf(id) if if_true == if_false => leaf(id),
                _ => {
                    let missing_is_true = missing.get(at).is_some_and(|&flag| flag != 0);
                    let (mode, values) = (Mode::numbered(modes[at])?, values[at].to_vec());
                    Comparison { mode, feature, values, missing_is_true, if_true, if_false }.step(precision)
                }
            }
        }
    };
    let mut budget = Budget::new(weights.len() + modes.len() + members.len());
    for &root in node.ints("tree_roots") {
        let tree = unfold_shared(Place::Node(root), &mut budget, Step::values, step);
        forest.add_tree(tree.map(DecisionTree::from))?;
    }
    if is_mean {
        forest.sum.divisor = forest.sum.divisor.saturating_mul(forest.trees.len() as u32);
    }
    Ok(forest)
}

/// Follows the scores through any base values and squashing to the operator that chooses.
fn after_the_trees(
    graph: &Graph,
    trees: &Node,
    targets: usize,
    precision: Precision,
) -> Result<Converted, String> {
    let transform = trees.int("post_transform").unwrap_or(0);
    if transform > LOGISTIC {
        return Err("the post_transforms SOFTMAX_ZERO and PROBIT of TreeEnsemble are not supported".into());
    }
    if targets == 1 && transform == 0 && !graph.nodes.iter().any(|node| node.operator == "Sigmoid") {
        let mut forest = Converted::new(1, Choice::Values, Link::Identity, precision)?;
        return regressor::follow_values(graph, trees.output(), &mut forest).map(|()| forest);
    }
    let link = if transform == 0 { Link::Shares } else { Link::LogOdds };
    let mut forest = Converted::new(targets.max(2), Choice::Highest, link, precision)?;
    let (mut value, mut has_base, mut is_logistic) = (trees.output(), false, transform == LOGISTIC);
    for _ in &graph.nodes {
        let chooser = graph.consumers(value).find(|node| node.operator == "ArgMax");
        let Some(node) = chooser.or_else(|| graph.consumers(value).find(|node| node.operator != "ZipMap"))
        else {
            break;
        };
        let addend = node.inputs.iter().find_map(|input| graph.constant(input));
        match (&*node.operator, addend) {
            ("ArgMax", _) if targets > 1 && matches!(node.int("axis"), Some(1 | -1)) => {
                if node.int("select_last_index").is_some_and(|last| last != 0) {
                    return Err("ArgMax with select_last_index is not supported".into());
                }
                forest.classes = graph.labels_at_output(node.output(), forest.classes.clone())?;
                return Ok(forest);
            }
            ("Identity", _) => {}
            ("Softmax", _) if targets > 1 && matches!(node.int("axis"), None | Some(1 | -1)) => {
                forest.sum.link = Link::LogOdds
            }
            ("Sigmoid", _) if forest.sum.link == Link::Shares => {
                (forest.sum.link, is_logistic) = (Link::LogOdds, true)
            }
            ("Add", Some(base)) if !has_base && forest.sum.link == Link::Shares => {
                let base = base.numbers()?;
                if base.len() != targets {
                    return Err(format!(
                        "an Add of {} values to {targets} scores is not supported",
                        base.len()
                    ));
                }
                forest.sum.base[usize::from(targets == 1)..].copy_from_slice(&base);
                has_base = true;
            }
            (other, _) => return Err(format!("this {other} after the trees is not supported")),
        }
        value = node.output();
    }
    match targets {
        1 if is_logistic => forest.sum.choice = Choice::SecondAbove(0.0),
        1 => {
            return Err("a SOFTMAX of one target is not supported".into());
        }
        _ => forest
            .warnings
            .push("no ArgMax follows the trees: the label is the number of the highest target".into()),
    }
    Ok(forest)
}
