//! Values that stand for a missing one, said with ordinary splits, for back ends that know only those.

use super::{Condition, Feature, FeatureTest};
use crate::{Branch, DecisionTree, Forest, Inputs, InvalidModel, Model, Split, SplitNode};

/// What the splits above a place have settled: a feature, one of its missing values, and whether it has it.
type Known = Vec<(u32, f64, bool)>;

impl Forest {
    /// The same forest without [`Feature::missing`]. Where such a value goes another way than its number would,
    /// a split that asks for it comes first, and the subtree of the missing side is copied.
    ///
    /// A range is taken as its middle alone. It is an error if the copies pass [`Model::MAX_NODES`].
    pub fn expand_missing_values(mut self) -> Result<Self, InvalidModel> {
        let Inputs::Features(features, _) = &mut self.inputs else { return Ok(self) };
        if features.iter().all(|feature| feature.missing.is_empty()) {
            return Ok(self);
        }
        let mut budget = Model::MAX_NODES;
        for tree in &mut self.trees {
            *tree = expand(tree, features, &mut budget).ok_or_else(|| {
                InvalidModel(format!(
                    "its trees pass {} nodes once the values that stand for missing ones have splits of their \
                     own: train with NaN for those",
                    Model::MAX_NODES
                ))
            })?;
        }
        features.iter_mut().for_each(|feature| feature.missing.clear());
        Ok(self)
    }
}

/// `None` if the budget runs out, or the tree is not one.
fn expand(tree: &DecisionTree, features: &[Feature], budget: &mut usize) -> Option<DecisionTree> {
    let mut new = DecisionTree { root: Branch::Leaf(0), nodes: Vec::new(), leaves: Vec::new() };
    let mut pending = vec![(tree.root, Known::new(), None::<(usize, bool)>, 0)];
    while let Some((at, known, parent, depth)) = pending.pop() {
        let branch = match at {
            Branch::Leaf(leaf) => {
                new.leaves.push(tree.leaves.get(leaf as usize)?.clone());
                Branch::Leaf(new.leaves.len() as u32 - 1)
            }
            Branch::Node(node) => {
                let SplitNode { split, no, yes } =
                    tree.nodes.get(node as usize).filter(|_| depth < tree.nodes.len())?;
                let Split::Feature(test) = split else { return None };
                if known.iter().any(|&(feature, _, has)| has && feature == test.feature) {
                    pending.push((if test.if_missing { *yes } else { *no }, known, parent, depth + 1));
                    continue;
                }
                *budget = budget.checked_sub(1)?;
                let own = new.nodes.len();
                let split = match first_exception(test, features.get(test.feature as usize)?, &known) {
                    Some(value) => {
                        for has in [true, false] {
                            let known = [&known[..], &[(test.feature, value, has)]].concat();
                            pending.push((at, known, Some((own, has)), depth));
                        }
                        let condition = Condition::OneOf(vec![value]);
                        Split::Feature(FeatureTest { feature: test.feature, condition, if_missing: true })
                    }
                    None => {
                        pending.push((*yes, known.clone(), Some((own, true)), depth + 1));
                        pending.push((*no, known, Some((own, false)), depth + 1));
                        split.clone()
                    }
                };
                new.nodes.push(SplitNode { split, no: Branch::Leaf(0), yes: Branch::Leaf(0) });
                Branch::Node(own as u32)
            }
        };
        *match parent {
            None => &mut new.root,
            Some((node, false)) => &mut new.nodes[node].no,
            Some((node, true)) => &mut new.nodes[node].yes,
        } = branch;
    }
    Some(new)
}

/// A missing value that the feature may still have, and that the test would send the wrong way.
fn first_exception(test: &FeatureTest, feature: &Feature, known: &Known) -> Option<f64> {
    let mut values = feature.missing.iter().map(|&[low, high]| low.midpoint(high));
    values
        .find(|&value| test.holds(value) != test.if_missing && !known.contains(&(test.feature, value, false)))
}
