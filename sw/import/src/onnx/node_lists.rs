//! The nodes of `TreeEnsembleClassifier` and `TreeEnsembleRegressor`.

use std::collections::{HashMap, HashSet};

use glyphwalk_model::ensemble::Score;
use glyphwalk_model::{ClassId, DecisionTree};

use super::proto::Node;
use super::same_lengths;
use crate::comparison::{Comparison, Mode};
use crate::converted::Converted;
use crate::unfold::{Budget, Step, unfold_shared};

/// The parallel lists that hold both tests and leaves.
pub(super) struct NodeLists<'a> {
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

impl<'a> NodeLists<'a> {
    pub(super) fn new(node: &'a Node) -> Result<Self, String> {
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

    /// Adds the trees to `forest`. The attributes of the leaves' scores begin with `prefix`.
    pub(super) fn read_trees(&self, node: &Node, prefix: &str, forest: &mut Converted) -> Result<(), String> {
        let (scores, precision) = (self.scores(node, prefix, forest.classes.len())?, forest.precision);
        let mut budget = Budget::new(self.trees.len() + scores.iter().map(Vec::len).sum::<usize>());
        for root in self.roots() {
            let step = |place: usize| match self.split(place)? {
                Some(split) => split.step(precision),
                None => Ok(Step::Leaf(scores[place].clone())),
            };
            forest.add_tree(unfold_shared(root, &mut budget, Step::values, step).map(DecisionTree::from))?;
        }
        Ok(())
    }

    /// A tree's root is the first of its nodes in the lists.
    fn roots(&self) -> impl Iterator<Item = usize> {
        let mut seen = HashSet::new();
        (0..self.trees.len()).filter(move |&place| seen.insert(self.trees[place]))
    }

    fn place(&self, tree: i64, id: i64) -> Result<usize, String> {
        self.places.get(&(tree, id)).copied().ok_or_else(|| format!("node {id} does not exist"))
    }

    fn split(&self, place: usize) -> Result<Option<Comparison<usize>>, String> {
        let Some(mode) = self.modes[place] else { return Ok(None) };
        let branches = |place: usize| {
            let tree = self.trees[place];
            Ok::<_, String>((self.place(tree, self.if_true[place])?, self.place(tree, self.if_false[place])?))
        };
        let tracks_true = |place: usize| self.missing.get(place).is_some_and(|&flag| flag != 0);
        let (feature, (if_true, if_false)) = (self.features[place], branches(place)?);
        let (values, missing_is_true) = (vec![self.values[place]], tracks_true(place));
        let mut split = Comparison { mode, feature, values, missing_is_true, if_true, if_false };
        // A test of a category is exported as a chain of equalities that share their true branch.
        while let next = split.if_false
            && [Some(mode), self.modes[next]] == [Some(Mode::Member); 2]
            && self.features[next] == feature
            && let (shared, after) = branches(next)?
            && shared == if_true
        {
            if split.values.len() == self.trees.len() {
                return Err("its branches form a cycle".into());
            }
            split.values.push(self.values[next]);
            split.missing_is_true |= tracks_true(next);
            split.if_false = after;
        }
        Ok(Some(split))
    }

    /// The scores at each place.
    fn scores(&self, node: &Node, prefix: &str, classes: usize) -> Result<Vec<Vec<Score>>, String> {
        let [trees, leaves, ids] =
            ["treeids", "nodeids", "ids"].map(|name| node.ints(&format!("{prefix}_{name}")));
        let weights = node.numbers(&format!("{prefix}_weights"))?;
        same_lengths(prefix, [trees.len(), leaves.len(), ids.len(), weights.len()])?;
        let mut scores = vec![Vec::new(); self.trees.len()];
        for (((&tree, &leaf), &id), &weight) in trees.iter().zip(leaves).zip(ids).zip(&weights) {
            let class = ClassId::try_from(id).ok().filter(|&class| usize::from(class) < classes);
            let class = class
                .ok_or_else(|| format!("tree {tree}: a leaf names class {id}, and there are {classes}"))?;
            let place = self.place(tree, leaf).map_err(|cause| format!("tree {tree}: {cause}"))?;
            scores[place].push(Score { class, weight });
        }
        Ok(scores)
    }
}
