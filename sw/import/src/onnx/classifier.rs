//! `TreeEnsembleClassifier`, which scikit-learn, XGBoost and LightGBM export.

use std::collections::{HashMap, HashSet};

use glyphwalk_model::ensemble::{Choice, Link, Precision, Score};
use glyphwalk_model::{ClassId, Model};

use super::proto::{Graph, Node};
use super::split::{Mode, Split};
use super::{Forest, same_lengths};
use crate::unfold::{Step, unfold};

pub(super) fn read(graph: &Graph, node: &Node, precision: Precision) -> Result<Forest, String> {
    let own_labels = node.labels(&["classlabels_strings", "classlabels_int64s"])?;
    if own_labels.is_empty() {
        return Err("it has no class labels".into());
    }
    let nodes = Nodes::new(node)?;
    let classes = graph.labels_at_output(node.output(), own_labels)?;
    let link = match node.attribute("post_transform").map(|attribute| &attribute.string[..]) {
        None | Some(b"NONE" | b"PROBIT") => Link::Shares,
        Some(_) => Link::LogOdds,
    };
    let mut forest = Forest::new(classes, link);
    let (ids, weights) = (node.ints("class_ids"), node.numbers("class_weights")?);
    let scores = nodes.scores(node, &weights, forest.classes.len())?;
    let mut budget = Model::MAX_NODES;
    for root in nodes.roots() {
        let step = |place: usize| match nodes.split(place)? {
            Some(split) => split.step(precision),
            None => Ok(Step::Leaf(scores[place].clone())),
        };
        let tree = unfold(root, nodes.trees.len(), &mut budget, step);
        forest.trees.push(tree.map_err(|cause| format!("tree {}: {cause}", nodes.trees[root]))?);
    }

    let base = node.numbers("base_values")?;
    let has_negative = weights.iter().any(|&weight| weight < 0.0);
    match (forest.classes.len(), ids.first()) {
        (2, Some(&column)) if ids.iter().all(|&id| id == column) => {
            one_column(&mut forest, column, &base, has_negative)?
        }
        (classes, _) if ![0, classes].contains(&base.len()) => {
            return Err(format!("it has {} base_values for {classes} classes", base.len()));
        }
        (classes, _) => {
            if classes == 2 {
                forest.warnings.push(
                    "both of its two classes have scores, and the higher wins; ONNX Runtime's label does not compare them"
                        .into(),
                );
            }
            if base.is_empty() {
                forest.choice = Choice::HighestNamed;
            } else {
                forest.base = base;
            }
        }
    }
    Ok(forest)
}

/// With two classes, exporters write one score, and mean it for the second whichever class they name.
fn one_column(forest: &mut Forest, column: i64, base: &[f64], has_negative: bool) -> Result<(), String> {
    if base.len() > 2 || column == 1 && base.iter().any(|&value| value != 0.0) {
        return Err("base_values beside the scores of the second class alone are not supported".into());
    }
    forest.scores_mut().flatten().for_each(|score| score.class = 1);
    forest.base[1] = base.first().copied().unwrap_or(0.0);
    // ONNX Runtime takes scores for probabilities if none is negative.
    forest.choice = Choice::SecondAbove(if has_negative { 0.0 } else { 0.5 });
    if !has_negative && forest.link == Link::LogOdds {
        forest.warnings.push(
            "no score is negative, so the second class needs a total above 0.5, as in ONNX Runtime; \
             the library that trained it needs one above 0"
                .into(),
        );
    }
    Ok(())
}

/// The parallel lists that hold both tests and leaves.
struct Nodes<'a> {
    trees: &'a [i64],
    features: &'a [i64],
    if_true: &'a [i64],
    if_false: &'a [i64],
    missing: &'a [i64],
    values: Vec<f64>,
    /// `None` for a leaf.
    modes: Vec<Option<Mode>>,
    places: HashMap<(i64, i64), usize>,
}

impl<'a> Nodes<'a> {
    fn new(node: &'a Node) -> Result<Self, String> {
        let [trees, ids, features, if_true, if_false, missing] =
            ["treeids", "nodeids", "featureids", "truenodeids", "falsenodeids", "missing_value_tracks_true"]
                .map(|name| node.ints(&format!("nodes_{name}")));
        let modes = node
            .attribute("nodes_modes")
            .iter()
            .flat_map(|attribute| &attribute.strings)
            .map(|name| if name == "LEAF" { Ok(None) } else { Mode::named(name).map(Some) })
            .collect::<Result<Vec<_>, _>>()?;
        let values = node.numbers("nodes_values")?;
        let stated = [
            trees.len(),
            ids.len(),
            features.len(),
            if_true.len(),
            if_false.len(),
            values.len(),
            modes.len(),
        ];
        same_lengths("nodes", stated.into_iter().chain((!missing.is_empty()).then_some(missing.len())))?;
        let mut places = HashMap::with_capacity(ids.len());
        for (place, (&tree, &id)) in trees.iter().zip(ids).enumerate() {
            if places.insert((tree, id), place).is_some() {
                return Err(format!("tree {tree}: node {id} is listed twice"));
            }
        }
        Ok(Self { trees, features, if_true, if_false, missing, values, modes, places })
    }

    /// A tree's root is the first of its nodes in the lists.
    fn roots(&self) -> impl Iterator<Item = usize> {
        let mut seen = HashSet::new();
        (0..self.trees.len()).filter(move |&place| seen.insert(self.trees[place]))
    }

    fn place(&self, tree: i64, id: i64) -> Result<usize, String> {
        self.places.get(&(tree, id)).copied().ok_or_else(|| format!("node {id} does not exist"))
    }

    fn split(&self, place: usize) -> Result<Option<Split<usize>>, String> {
        let Some(mode) = self.modes[place] else { return Ok(None) };
        let branches = |place: usize| {
            let tree = self.trees[place];
            Ok::<_, String>((self.place(tree, self.if_true[place])?, self.place(tree, self.if_false[place])?))
        };
        let tracks_true = |place: usize| self.missing.get(place).is_some_and(|&flag| flag != 0);
        let (feature, (if_true, if_false)) = (self.features[place], branches(place)?);
        let (values, missing_is_true) = (vec![self.values[place]], tracks_true(place));
        let mut split = Split { mode, feature, values, missing_is_true, if_true, if_false };
        // A test of a category is exported as a chain of equalities that share their true branch.
        while let next = split.if_false
            && [Some(mode), self.modes[next]] == [Some(Mode::Member); 2]
            && self.features[next] == feature
            && let (shared, after) = branches(next)?
            && shared == if_true
            && split.values.len() < self.trees.len()
        {
            split.values.push(self.values[next]);
            split.missing_is_true |= tracks_true(next);
            split.if_false = after;
        }
        Ok(Some(split))
    }

    /// The scores at each place.
    fn scores(&self, node: &Node, weights: &[f64], classes: usize) -> Result<Vec<Vec<Score>>, String> {
        let [trees, leaves, ids] =
            ["class_treeids", "class_nodeids", "class_ids"].map(|name| node.ints(name));
        same_lengths("class", [trees.len(), leaves.len(), ids.len(), weights.len()])?;
        let mut scores = vec![Vec::new(); self.trees.len()];
        for (((&tree, &leaf), &id), &weight) in trees.iter().zip(leaves).zip(ids).zip(weights) {
            let class = ClassId::try_from(id).ok().filter(|&class| usize::from(class) < classes);
            let class = class
                .ok_or_else(|| format!("tree {tree}: a leaf names class {id}, and there are {classes}"))?;
            let place = self.place(tree, leaf).map_err(|cause| format!("tree {tree}: {cause}"))?;
            scores[place].push(Score { class, weight });
        }
        Ok(scores)
    }
}
