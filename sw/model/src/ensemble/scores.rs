use serde::{Deserialize, Serialize};

use super::Precision;
use super::tally::LazyTally;
use crate::verdict::RUNNERS_UP;
use crate::{Candidate, ClassId, Model, Stage, Verdict, Walk, Walks};

/// [`Candidate::behind`] counts this many to a score of 1.
const BEHIND_UNITS: f64 = 65_536.0;

/// What a leaf adds to one class.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Score {
    pub class: ClassId,
    pub weight: f64,
}

/// How totals become a class. A tie goes to the earlier class.
/// Model files hold a variant's position: add new ones last.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Choice {
    Highest,
    /// The highest of the classes that the leaves name. If they name none, the frame is rejected.
    HighestNamed,
    /// Of two classes, the second if its total is above this, and else the first.
    SecondAbove(f64),
}

/// What totals mean. It sets a verdict's confidence, and never its label.
/// Model files hold a variant's position: add new ones last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Link {
    /// Probabilities or votes, as in a random forest.
    Shares,
    /// Logarithms of odds, as in boosting.
    LogOdds,
}

/// The scores of a model's leaves.
///
/// A class's total is the sum of its weights in the order of the trees, over `divisor`, plus its base.
/// Each step is rounded to `precision`, as in ONNX Runtime, so even near ties fall the same way.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ensemble {
    /// For each tree, for each leaf: the classes that it names, in rising order.
    leaves: Vec<Vec<Vec<Score>>>,
    base: Vec<f64>,
    divisor: u32,
    precision: Precision,
    choice: Choice,
    link: Link,
    #[serde(skip)]
    tally: LazyTally,
}

impl Ensemble {
    /// `leaves` has, for each tree and each of its leaves, scores in rising order of class.
    /// `base` has a score for each class.
    pub fn new(
        leaves: Vec<Vec<Vec<Score>>>,
        base: Vec<f64>,
        precision: Precision,
        choice: Choice,
        link: Link,
    ) -> Self {
        Self { leaves, base, divisor: 1, precision, choice, link, tally: LazyTally::default() }
    }

    /// Takes the mean of the trees' scores, and not their sum.
    pub fn averaged(self) -> Self {
        Self { divisor: self.leaves.len() as u32, ..self }
    }

    pub fn scores(&self, tree: usize, leaf: usize) -> &[Score] {
        &self.leaves[tree][leaf]
    }

    pub fn base(&self) -> &[f64] {
        &self.base
    }

    pub fn divisor(&self) -> u32 {
        self.divisor
    }

    pub fn precision(&self) -> Precision {
        self.precision
    }

    pub fn choice(&self) -> Choice {
        self.choice
    }

    pub(crate) fn check(&self, model: &Model) -> Result<(), String> {
        let classes = model.classes().len();
        if !self.leaves.iter().map(Vec::len).eq(model.trees().iter().map(|tree| tree.leaves.len())) {
            return Err("its scores are not one list for each leaf".into());
        }
        let is_finite = |weight: f64| self.precision.round(weight).is_finite();
        if self.base.len() != classes || !self.base.iter().copied().all(is_finite) || self.divisor == 0 {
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
        match self.choice {
            Choice::SecondAbove(_) if classes != 2 => Err(format!("a choice of two among {classes} classes")),
            _ => Ok(()),
        }
    }

    pub(crate) fn decide(&self, walks: &Walks) -> Vec<Verdict> {
        let tally = self.tally.get(&self.leaves, self.base.len(), self.precision);
        let round = |value| self.precision.round(value);
        let mut verdicts = Vec::with_capacity(walks.len());
        tally.add_up(walks, |walk, totals| {
            for (total, &base) in totals.iter_mut().zip(&self.base) {
                *total = round(round(*total / f64::from(self.divisor)) + round(base));
            }
            verdicts.push(self.choose(walk, totals));
        });
        verdicts
    }

    fn choose(&self, walk: Walk<'_>, totals: &mut [f64]) -> Verdict {
        match self.choice {
            Choice::SecondAbove(limit) => totals[0] = limit,
            // A total above 0 has been named, or has a base score.
            Choice::HighestNamed if !totals.iter().any(|&total| total > 0.0) => {
                let mut named = vec![f64::NEG_INFINITY; totals.len()];
                for score in
                    walk.leaves.iter().zip(&self.leaves).flat_map(|(&leaf, tree)| &tree[leaf as usize])
                {
                    named[usize::from(score.class)] = totals[usize::from(score.class)];
                }
                if named.iter().all(|total| !total.is_finite()) {
                    return Verdict { rejected: true, ..Verdict::sure(0, 0.0) };
                }
                totals.copy_from_slice(&named);
            }
            _ => {}
        }
        let mut ranked: Vec<Candidate> = Vec::with_capacity(totals.len());
        let winner =
            (1..totals.len()).fold(0, |best, class| if totals[class] > totals[best] { class } else { best });
        let best = totals[winner];
        let odds = |class: usize| match (self.link, self.choice) {
            (Link::LogOdds, _) => ((totals[class] - best) as f32).exp(),
            (Link::Shares, Choice::SecondAbove(limit)) if class == 0 => {
                (2.0 * limit - totals[1]).max(0.0) as f32
            }
            (Link::Shares, _) => totals[class].max(0.0) as f32,
        };
        ranked.extend((0..totals.len()).filter(|&class| class != winner).map(|class| Candidate {
            class: class as ClassId,
            behind: ((best - totals[class]) * BEHIND_UNITS) as u32,
            confidence: odds(class),
        }));
        let all = ranked
            .iter()
            .fold(odds(winner), |sum, other| sum + other.confidence)
            .clamp(f32::MIN_POSITIVE, f32::MAX);
        ranked.retain(|other| other.confidence > 0.0);
        ranked.sort_unstable_by_key(|other| (other.behind, other.class));
        let runners_up = ranked
            .iter()
            .take(RUNNERS_UP)
            .map(|&other| Candidate { confidence: other.confidence / all, ..other });
        Verdict {
            class: winner as ClassId,
            rejected: false,
            stage: Stage::First,
            confidence: odds(winner) / all,
            runners_up: runners_up.collect(),
        }
    }
}
