//! The plain form of a model, which every source makes and every back end can take.

use crate::ensemble::{
    Choice, Condition, Ensemble, Feature, FeatureTest, FeatureTests, Link, Precision, Score, Sum,
};
use crate::{
    Branch, Decision, FrameSize, Input, InvalidModel, Leaf, Model, Node, Probability, Tree, TwoStage,
};

/// Trees of splits on typed inputs, values at their leaves, and a rule that combines those.
///
/// Nothing here is checked until [`Model::from_forest`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Forest {
    /// What the splits read.
    pub inputs: Inputs,
    /// The labels, or the names of a regressor's outputs.
    pub classes: Vec<String>,
    /// Scores are added in this order.
    pub trees: Vec<DecisionTree>,
    /// How one leaf of each tree becomes an answer.
    pub rule: Rule,
    /// A line for people, on how the model was made.
    pub origin: String,
}

/// What a forest's splits read.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Inputs {
    /// Frames of this size, made in this way. [`Input::Bits`] takes them as they are given.
    Pixels(FrameSize, Input),
    /// Rows of numbers, each rounded to this precision before it is compared.
    Features(Vec<Feature>, Precision),
}

/// How one leaf of each tree becomes an answer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Rule {
    /// Leaves hold [`LeafValue::Scores`], which are added.
    Sum(Sum),
    /// Leaves hold [`LeafValue::Class`]. Sure ones decide at once, and else the shifts are voted on.
    TwoStage(TwoStage),
}

/// One tree. Exactly one branch must lead to each node and to each leaf.
#[derive(Clone, Debug, PartialEq)]
pub struct DecisionTree {
    /// Where a walk starts.
    pub root: Branch,
    /// What [`Branch::Node`] counts.
    pub nodes: Vec<SplitNode>,
    /// What [`Branch::Leaf`] counts, and what an engine's leaf numbers count.
    pub leaves: Vec<LeafValue>,
}

/// A question, and where each answer leads.
#[derive(Clone, Debug, PartialEq)]
pub struct SplitNode {
    /// The question.
    pub split: Split,
    /// Taken if it does not hold.
    pub no: Branch,
    /// Taken if it holds.
    pub yes: Branch,
}

/// A question about one input.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Split {
    /// Whether this pixel is black. Pixels are counted from 0, row by row.
    Pixel(u32),
    /// Whether a number is above a threshold, or a category is in a set.
    Feature(FeatureTest),
}

/// What stands at a leaf.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum LeafValue {
    /// What it adds to each class that it names, in rising order of class.
    Scores(Vec<Score>),
    /// A class, and the chance that it is wrong.
    Class(Leaf),
}

impl Split {
    /// Whether a feature is greater than `threshold`. A missing value answers `if_missing`.
    pub fn above(feature: u32, threshold: f64, if_missing: bool) -> Self {
        Self::Feature(FeatureTest { feature, condition: Condition::Above(threshold), if_missing })
    }

    /// Whether a feature equals one of `members`. A missing value answers `if_missing`.
    pub fn one_of(feature: u32, members: Vec<f64>, if_missing: bool) -> Self {
        Self::Feature(FeatureTest { feature, condition: Condition::OneOf(members), if_missing })
    }
}

impl Forest {
    /// A forest that does not say how it was made.
    pub fn new(inputs: Inputs, classes: Vec<String>, trees: Vec<DecisionTree>, rule: Rule) -> Self {
        Self { inputs, classes, trees, rule, origin: String::new() }
    }

    fn frame_and_input(&self) -> Result<(FrameSize, Input), String> {
        match &self.inputs {
            Inputs::Pixels(_, Input::Features(_)) => Err("its pixels are said to be features".into()),
            Inputs::Pixels(frame, input) => Ok((*frame, input.clone())),
            Inputs::Features(features, precision) => {
                let test_of = |node: &SplitNode| match &node.split {
                    Split::Feature(test) => Some(test.clone()),
                    Split::Pixel(_) => None,
                };
                let tests = self.trees.iter().flat_map(|tree| &tree.nodes).filter_map(test_of).collect();
                let count = features.len().try_into().unwrap_or(u32::MAX);
                let tests = FeatureTests::new(count, Vec::new(), *precision, tests).describing(features);
                Ok((tests.frame(), Input::Features(tests)))
            }
        }
    }

    fn pack(self) -> Result<Model, InvalidModel> {
        let (frame, input) = self.frame_and_input().map_err(InvalidModel)?;
        let (count, mut trees, mut all_scores) = (self.trees.len(), Vec::new(), Vec::new());
        for (index, tree) in self.trees.into_iter().enumerate() {
            let fault = |cause: &str| InvalidModel(format!("tree {index}: {cause}"));
            let node = |node: &SplitNode| {
                let pixel = match (&node.split, &input) {
                    (Split::Feature(test), Input::Features(tests)) => tests.bit_of(test),
                    (Split::Feature(_), _) | (_, Input::Features(_)) => None,
                    (Split::Pixel(pixel), _) => Some(*pixel),
                };
                pixel.map(|pixel| Node { pixel, white: node.no, black: node.yes })
            };
            let nodes = tree.nodes.iter().map(node).collect::<Option<_>>();
            let nodes = nodes.ok_or_else(|| fault("a split does not suit the inputs"))?;
            let (mut leaves, mut scores) = (Vec::new(), Vec::new());
            for value in tree.leaves {
                match (value, &self.rule) {
                    (LeafValue::Class(leaf), Rule::TwoStage(_)) => leaves.push(leaf),
                    (LeafValue::Scores(own), Rule::Sum(sum)) => {
                        leaves.push(favourite(&own, sum, count));
                        scores.push(own);
                    }
                    _ => return Err(fault("a leaf does not suit the rule")),
                }
            }
            trees.push(Tree { root: tree.root, nodes, leaves });
            all_scores.push(scores);
        }
        let decision = match self.rule {
            Rule::Sum(sum) => Decision::Ensemble(Ensemble { leaves: all_scores, sum }),
            Rule::TwoStage(rule) => Decision::TwoStage(rule),
        };
        Ok(Model::new(frame, self.classes, trees, input, decision)?.with_origin(self.origin))
    }
}

/// The class that a leaf speaks for. Only the scores decide a label; this is for people, and for a node table.
fn favourite(scores: &[Score], sum: &Sum, trees: usize) -> Leaf {
    let best = scores.iter().rev().max_by(|a, b| a.weight.total_cmp(&b.weight));
    let class = match sum.choice {
        Choice::Values => None,
        Choice::SecondAbove(_) if sum.link == Link::LogOdds => {
            Some(best.is_some_and(|own| own.weight > 0.0).into())
        }
        Choice::SecondAbove(limit) => Some(best.is_some_and(|own| own.weight * trees as f64 > limit).into()),
        _ => best.filter(|own| own.weight > 0.0).map(|own| own.class),
    };
    class.map_or(Leaf::REJECT, |class| Leaf::new(class, Probability::CERTAIN))
}

impl Model {
    /// Checks a forest, and packs it for the engines. Nodes and leaves keep their numbers.
    pub fn from_forest(forest: Forest) -> Result<Self, InvalidModel> {
        forest.pack()
    }

    /// The model in its plain form. `None` for a preclassifier and a shape forest, whose rules are their own.
    pub fn to_forest(&self) -> Option<Forest> {
        let (rule, ensemble) = match self.decision() {
            Decision::TwoStage(rule) => (Rule::TwoStage(*rule), None),
            Decision::Ensemble(ensemble) => (Rule::Sum(ensemble.sum.clone()), Some(ensemble)),
            Decision::Preclassifier(_) | Decision::Shapes(_) => return None,
        };
        let (inputs, tests) = match self.input() {
            Input::Features(tests) => {
                (Inputs::Features(tests.describe(), tests.precision()), Some(tests.tests()))
            }
            input => (Inputs::Pixels(self.frame(), input.clone()), None),
        };
        let node = |node: &Node| {
            let split = tests
                .map_or(Split::Pixel(node.pixel), |tests| Split::Feature(tests[node.pixel as usize].clone()));
            SplitNode { split, no: node.white, yes: node.black }
        };
        let tree = |(index, tree): (usize, &Tree)| DecisionTree {
            root: tree.root,
            nodes: tree.nodes.iter().map(node).collect(),
            leaves: match ensemble {
                Some(ensemble) => ensemble.leaves[index].iter().cloned().map(LeafValue::Scores).collect(),
                None => tree.leaves.iter().copied().map(LeafValue::Class).collect(),
            },
        };
        let trees = self.trees().iter().enumerate().map(tree).collect();
        Some(Forest {
            inputs,
            classes: self.classes().to_vec(),
            trees,
            rule,
            origin: self.origin().to_owned(),
        })
    }
}
