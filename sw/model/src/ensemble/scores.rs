use super::{Link, Precision};
use crate::{ClassId, Decision, Model};

/// What a leaf adds to one class.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Score {
    /// The class, or a regressor's output.
    pub class: ClassId,
    /// What is added to its total.
    pub weight: f64,
}

/// How totals become a class. A tie goes to the earlier class.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Choice {
    /// The class of the highest total.
    Highest,
    /// The highest of the classes that the leaves name. If they name none, the frame is rejected.
    HighestNamed,
    /// Of two classes, the second if its total is above this, and else the first.
    SecondAbove(f64),
    /// No class: the totals are a regressor's outputs.
    Values,
}

/// The rule that adds the leaves' scores.
///
/// A class's total is the sum of its weights in the order of the trees, over `divisor`, plus its base.
/// Each step is rounded to `precision`, as in ONNX Runtime, so even near ties fall the same way.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sum {
    /// A score for each class.
    pub base: Vec<f64>,
    /// 1 for a sum, or the number of trees for a mean.
    pub divisor: u32,
    /// The type that the scores are added in.
    pub precision: Precision,
    /// How the totals become a class.
    pub choice: Choice,
    /// What the totals mean, once they are multiplied by `unit`.
    pub link: Link,
    /// What a total of 1 is worth. It is mostly 1, unless the model is quantized.
    pub unit: f64,
}

impl Sum {
    /// A plain sum in double precision.
    pub fn new(base: Vec<f64>, choice: Choice, link: Link) -> Self {
        Self { base, divisor: 1, precision: Precision::Double, choice, link, unit: 1.0 }
    }
}

impl Model {
    /// The rule that adds the leaves' scores, if the model has one.
    pub fn sum(&self) -> Option<&Sum> {
        if let Decision::Ensemble(ensemble) = self.decision() { Some(&ensemble.sum) } else { None }
    }

    /// Whether the model answers with a value for each of its outputs, and not with a class.
    pub fn is_regressor(&self) -> bool {
        self.sum().is_some_and(|sum| sum.choice == Choice::Values)
    }
}

/// The scores of a model's leaves, and the rule that adds them.
#[derive(Clone, Debug, PartialEq)]
pub struct Ensemble {
    /// For each tree, for each leaf: the classes that it names, in rising order.
    pub leaves: Vec<Vec<Vec<Score>>>,
    /// How the scores are added, and what the totals mean.
    pub sum: Sum,
}

impl Ensemble {
    /// `base` has a score for each class.
    pub fn new(
        leaves: Vec<Vec<Vec<Score>>>,
        base: Vec<f64>,
        precision: Precision,
        choice: Choice,
        link: Link,
    ) -> Self {
        Self { leaves, sum: Sum { precision, ..Sum::new(base, choice, link) } }
    }

    /// Takes the mean of the trees' scores, and not their sum.
    pub fn averaged(mut self) -> Self {
        self.sum.divisor = self.leaves.len() as u32;
        self
    }

    /// What one leaf adds.
    pub fn scores(&self, tree: usize, leaf: usize) -> &[Score] {
        &self.leaves[tree][leaf]
    }

    pub(crate) fn check(&self, model: &Model) -> Result<(), String> {
        let (classes, sum) = (model.classes().len(), &self.sum);
        if !self.leaves.iter().map(Vec::len).eq(model.trees().iter().map(|tree| tree.leaves.len())) {
            return Err("its scores are not one list for each leaf".into());
        }
        let is_finite = |weight: f64| sum.precision.round(weight).is_finite();
        if sum.base.len() != classes || !sum.base.iter().copied().all(is_finite) || sum.divisor == 0 {
            return Err(format!(
                "it needs a finite base score for each of its {classes} classes, and a divisor"
            ));
        }
        let is_sound = |scores: &Vec<Score>| {
            scores.is_sorted_by(|a, b| a.class < b.class)
                && scores.iter().all(|score| usize::from(score.class) < classes && is_finite(score.weight))
        };
        if let Some(tree) = self.leaves.iter().position(|leaves| !leaves.iter().all(is_sound)) {
            return Err(format!(
                "tree {tree}: a score is not finite, or its class is unknown or out of order"
            ));
        }
        if !(sum.unit.is_finite() && sum.unit > 0.0) {
            return Err(format!("its scores have a unit of {}", sum.unit));
        }
        match sum.choice {
            Choice::SecondAbove(_) if classes != 2 => Err(format!("a choice of two among {classes} classes")),
            _ => Ok(()),
        }
    }
}
