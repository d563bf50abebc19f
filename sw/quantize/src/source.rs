//! The float model, and the ways from it to the working form and back to a model.

use std::collections::HashMap;

use glyphwalk_model::ensemble::{
    Choice, Condition, Encoding, Feature, FeatureTest, FeatureTests, IntegerCondition, IntegerRule,
    IntegerTest, Link, Precision, Score, Sum,
};
use glyphwalk_model::{
    Branch, ClassId, Decision, DecisionTree, Forest, Input, Inputs, InvalidModel, LeafValue, Model, Rule,
    Split, SplitNode,
};

use crate::QuantizeError;
use crate::ensemble::{Ensemble, Node, Tree};
use crate::keys::tested_value;

/// A model that can be quantized.
pub(crate) struct Source<'m> {
    pub(crate) model: &'m Model,
    pub(crate) features: Vec<Feature>,
    /// The distinct tests, by feature and then by threshold.
    pub(crate) tests: &'m [FeatureTest],
    /// Values are rounded to this before they are tested.
    pub(crate) precision: Precision,
    pub(crate) scores: &'m glyphwalk_model::ensemble::Ensemble,
    pub(crate) rule: IntegerRule,
}

/// The same model, with splits of their own for the values that stand for missing ones. `None` if it has none.
pub(crate) fn without_missing_values(model: &Model) -> Result<Option<Model>, QuantizeError> {
    let has_any =
        |tests: &FeatureTests| (0..tests.features()).any(|feature| !tests.missing(feature).is_empty());
    let forest = matches!(model.input(), Input::Features(tests) if has_any(tests)).then(|| model.to_forest());
    let expanded = forest.flatten().map(|forest| forest.expand_missing_values().and_then(Model::from_forest));
    expanded.transpose().map_err(|error| QuantizeError::Model(error.to_string()))
}

impl<'m> Source<'m> {
    pub(crate) fn new(model: &'m Model, warnings: &mut Vec<String>) -> Result<Self, QuantizeError> {
        let refuse = |cause: &str| Err(QuantizeError::Model(cause.into()));
        let (tests, scores) = match (model.input(), model.decision()) {
            _ if model.is_quantized() => {
                return refuse("it is quantized already: start from the float model");
            }
            (Input::Features(tests), Decision::Ensemble(scores)) => (tests, scores),
            (Input::Features(_), _) => {
                return refuse("its trees vote and have no scores: only imported ensembles can be quantized");
            }
            _ => return refuse("it takes pixels, which are single bits already: it needs no quantizing"),
        };
        let rule = match scores.sum.choice {
            Choice::SecondAbove(_) => IntegerRule::Sign,
            Choice::Highest | Choice::HighestNamed => IntegerRule::Highest,
            _ => IntegerRule::Values,
        };
        let (features, precision) = (tests.describe(), tests.precision());
        let source = Self { model, features, tests: tests.tests(), precision, scores, rule };
        if scores.sum.choice == Choice::HighestNamed && !source.highest_is_named() {
            warnings.push(
                "the float model passes over classes that no leaf names; the quantized one gives them a score of 0"
                    .into(),
            );
        }
        Ok(source)
    }

    /// Whether the highest total is surely of a class that the leaves name.
    fn highest_is_named(&self) -> bool {
        let trees = &self.scores.leaves;
        let mut always = vec![false; self.totals()];
        for leaves in trees {
            let is_in_all =
                |score: &&Score| leaves.iter().all(|own| own.iter().any(|s| s.class == score.class));
            leaves[0].iter().filter(is_in_all).for_each(|score| always[usize::from(score.class)] = true);
        }
        let is_positive = |own: &Vec<Score>| own.iter().any(|score| score.weight > 0.0);
        !always.contains(&false)
            || trees.iter().flatten().flatten().all(|score| score.weight >= 0.0)
                && trees.iter().any(|leaves| leaves.iter().all(is_positive))
    }

    pub(crate) fn totals(&self) -> usize {
        if self.rule == IntegerRule::Sign { 1 } else { self.model.classes().len() }
    }

    /// The class of the first total, and the limit that the working form takes off it.
    fn first_class_and_limit(&self) -> (usize, f64) {
        let sum = &self.scores.sum;
        if let Choice::SecondAbove(limit) = sum.choice { (1, limit * sum.unit) } else { (0, 0.0) }
    }

    /// What messages call a feature.
    pub(crate) fn name_of(&self, feature: usize) -> String {
        match self.features[feature].name.as_str() {
            "" => format!("feature {feature}"),
            name => format!("feature {name:?}"),
        }
    }

    /// What messages call one feature or more.
    pub(crate) fn names_of(&self, features: &[usize]) -> String {
        let others =
            if features.len() > 1 { format!(" and {} more", features.len() - 1) } else { String::new() };
        self.name_of(features[0]) + &others
    }

    pub(crate) fn tests_of(&self, feature: usize) -> &'m [FeatureTest] {
        let first = |feature: usize| self.tests.partition_point(|test| (test.feature as usize) < feature);
        &self.tests[first(feature)..first(feature + 1)]
    }

    /// Whether a feature is only compared with thresholds, so that it can be scaled.
    pub(crate) fn is_ordered(&self, feature: usize) -> bool {
        self.features[feature].categories.is_empty()
            && self.tests_of(feature).iter().all(|test| matches!(test.condition, Condition::Above(_)))
    }

    /// The model with `tests` in the place of its own, and its scores as they are.
    pub(crate) fn ensemble(&self, tests: Vec<IntegerTest>, encodings: &[Encoding]) -> Ensemble {
        let (mut known, mut distinct) = (HashMap::new(), Vec::new());
        let place = |test: IntegerTest| {
            *known.entry(test).or_insert_with_key(|test| {
                distinct.push(test.clone());
                distinct.len() - 1
            })
        };
        let places = Vec::from_iter(tests.into_iter().map(place));
        let (sum, (first, limit)) = (&self.scores.sum, self.first_class_and_limit());
        let weigh = |score: &Score| {
            let weight = sum.precision.round(score.weight) * sum.unit / f64::from(sum.divisor);
            Some((usize::from(score.class).checked_sub(first)?, weight))
        };
        let convert = |(tree, leaves): (&glyphwalk_model::Tree, &Vec<Vec<Score>>)| {
            let (mut order, mut nodes) = (vec![tree.root], Vec::new());
            while let Some(&branch) = order.get(nodes.len()) {
                nodes.push(match branch {
                    Branch::Leaf(leaf) => {
                        Node::Leaf(leaves[leaf as usize].iter().filter_map(weigh).collect())
                    }
                    Branch::Node(node) => {
                        let node = tree.nodes[node as usize];
                        order.extend([node.white, node.black]);
                        Node::Split {
                            test: places[node.pixel as usize],
                            no: order.len() - 2,
                            yes: order.len() - 1,
                        }
                    }
                });
            }
            Tree { nodes }
        };
        Ensemble {
            types: encodings.iter().map(|encoding| encoding.input_type).collect(),
            tests: distinct,
            trees: self.model.trees().iter().zip(&self.scores.leaves).map(convert).collect(),
            base: sum.base[first..]
                .iter()
                .map(|&base| sum.precision.round(base) * sum.unit - limit)
                .collect(),
            rule: self.rule,
            unit: 1.0,
        }
    }

    /// A model of the rounded ensemble, with this one's names and classes. Without encodings it is a float model.
    /// `are_logits` says that its totals are log odds, whatever this model's are.
    pub(crate) fn rebuild(
        &self,
        rounded: &Ensemble,
        encodings: Option<&[Encoding]>,
        are_logits: bool,
    ) -> Result<Model, QuantizeError> {
        let mut sum = self.scores.sum.clone();
        let has_other_link = are_logits && std::mem::replace(&mut sum.link, Link::LogOdds) != Link::LogOdds;
        let limit =
            if has_other_link { 0.0 } else { (self.first_class_and_limit().1 / rounded.unit).round() };
        let mut features = self.features.clone();
        features
            .iter_mut()
            .zip(encodings.into_iter().flatten())
            .for_each(|(feature, encoding)| feature.encoding = Some(*encoding));
        let origin = match self.model.origin() {
            "" => "quantized".into(),
            origin => format!("{origin}, quantized"),
        };
        model_of(rounded, (sum, limit), features, self.model.classes().to_vec(), origin)
            .map_err(|error| QuantizeError::Model(error.to_string()))
    }
}

/// A model of an ensemble. `sum` gives its link, and of two classes the second is chosen above `limit` units.
pub(crate) fn model_of(
    ensemble: &Ensemble,
    (mut sum, limit): (Sum, f64),
    features: Vec<Feature>,
    classes: Vec<String>,
    origin: String,
) -> Result<Model, InvalidModel> {
    (sum.base, sum.divisor, sum.precision, sum.unit) =
        (ensemble.base.clone(), 1, Precision::Double, ensemble.unit);
    match ensemble.rule {
        IntegerRule::Sign => {
            (sum.base, sum.choice) = (vec![0.0, ensemble.base[0] + limit], Choice::SecondAbove(limit))
        }
        IntegerRule::Highest => sum.choice = Choice::Highest,
        IntegerRule::Values => {}
    }
    let first = usize::from(ensemble.rule == IntegerRule::Sign);
    let trees = ensemble.trees.iter().map(|tree| plain_tree(tree, ensemble, first)).collect();
    let mut forest =
        Forest::new(Inputs::Features(features, Precision::Double), classes, trees, Rule::Sum(sum));
    forest.origin = origin;
    Model::from_forest(forest)
}

fn plain_tree(tree: &Tree, ensemble: &Ensemble, first_class: usize) -> DecisionTree {
    let (mut splits, mut leaves) = (0.., 0..);
    let number = |node: &Node| match node {
        Node::Split { .. } => splits.next().map(Branch::Node),
        Node::Leaf(_) => leaves.next().map(Branch::Leaf),
    };
    let branches = Vec::from_iter(tree.nodes.iter().filter_map(number));
    let split = |node: &Node| {
        let &Node::Split { test, no, yes } = node else { return None };
        let IntegerTest { feature, ref condition, if_missing } = ensemble.tests[test];
        let value = |key: &i64| tested_value(ensemble.types[feature], *key);
        let condition = match condition {
            IntegerCondition::AtLeast(key) => Condition::Above(value(&(key - 1))),
            IntegerCondition::OneOf(keys) => Condition::OneOf(keys.iter().map(value).collect()),
        };
        let split = Split::Feature(FeatureTest { feature: feature as u32, condition, if_missing });
        Some(SplitNode { split, no: branches[no], yes: branches[yes] })
    };
    let score = |&(total, weight): &(usize, f64)| Score { class: (total + first_class) as ClassId, weight };
    DecisionTree {
        root: branches[0],
        nodes: tree.nodes.iter().filter_map(split).collect(),
        leaves: tree.leaves().map(|scores| LeafValue::Scores(scores.iter().map(score).collect())).collect(),
    }
}
