//! What each of XGBoost's objectives makes of the totals, and of the base score.

use glyphwalk_model::ensemble::{Choice, Link, Precision};

use crate::converted::{Converted, even_odds};

const LOGISTIC: [&str; 2] = ["binary:logistic", "reg:logistic"];
const LOGARITHMIC: [&str; 5] = ["count:poisson", "reg:gamma", "reg:tweedie", "survival:cox", "survival:aft"];
const PLAIN: [&str; 9] = [
    "reg:squarederror",
    "reg:linear",
    "reg:squaredlogerror",
    "reg:pseudohubererror",
    "reg:absoluteerror",
    "reg:quantileerror",
    "rank:pairwise",
    "rank:ndcg",
    "rank:map",
];
/// XGBoost keeps a base probability this far from 0 and 1 (its `kRtEps`).
const LEAST_PROBABILITY: f32 = 1e-6;

pub(super) struct Objective<'v> {
    pub(super) name: &'v str,
    /// The classes or outputs that have trees of their own.
    pub(super) totals: usize,
    /// Of the XGBoost that saved the file.
    pub(super) version: &'v [f64],
    /// `None` if a plain `Booster` saved it.
    pub(super) is_classifier: Option<bool>,
}

impl Objective<'_> {
    /// A forest with this objective's rule, and no trees yet.
    pub(super) fn forest(&self) -> Result<Converted, String> {
        let (name, is_single) = (self.name, self.totals == 1);
        let gives_labels =
            self.is_classifier.unwrap_or(name.starts_with("binary:") && name != "binary:logitraw");
        let is_raw_label = name == "binary:logitraw" && gives_labels && is_single;
        let labels_above = |limit| match is_single {
            true => (Choice::SecondAbove(limit), Link::LogOdds),
            false => (Choice::Values, Link::MultiLabel),
        };
        let (choice, link) = match name {
            "multi:softmax" | "multi:softprob" => (Choice::Highest, Link::LogOdds),
            "binary:hinge" => labels_above(0.0),
            // XGBClassifier compares whatever the objective gives with one half.
            _ if is_raw_label => labels_above(0.5),
            _ if LOGISTIC.contains(&name) && gives_labels => labels_above(even_odds(Precision::Single)),
            _ if LOGISTIC.contains(&name) => (Choice::Values, Link::Logistic),
            _ if LOGARITHMIC.contains(&name) => (Choice::Values, Link::Exp),
            _ if PLAIN.contains(&name) && gives_labels && is_single => {
                (Choice::SecondAbove(0.5), Link::Shares)
            }
            "reg:quantileerror" if !is_single && self.version >= &[3.0, 4.0][..] => {
                (Choice::Values, Link::Sorted)
            }
            "reg:expectileerror" if is_single => (Choice::Values, Link::Identity),
            "reg:expectileerror" => {
                return Err("several expectiles are not supported: train a model for each".into());
            }
            _ if PLAIN.contains(&name) || name == "binary:logitraw" => (Choice::Values, Link::Identity),
            _ => return Err(format!("the objective {name:?} is not supported")),
        };
        let mut forest = Converted::new(self.totals, choice, link, Precision::Single)?;
        forest.gives_margins = name == "binary:logitraw" && is_single && self.is_classifier.is_none();
        forest.notes.extend(is_raw_label.then(|| {
            "with binary:logitraw, XGBClassifier gives class 1 above a margin of 0.5, though the odds are even \
             at 0, and so does this model"
                .into()
        }));
        Ok(forest)
    }

    /// What each total starts from. The file holds a prediction, or from version 3.1 on a list of them.
    pub(super) fn base_totals(&self, base_score: &str) -> Result<Vec<f32>, String> {
        let scores = base_score.trim_matches(['[', ']']).split(',').map(|score| score.trim().parse().ok());
        let scores: Vec<f32> = scores.collect::<Option<_>>().ok_or("base_score is not a number")?;
        if ![1, self.totals].contains(&scores.len()) {
            return Err(format!("base_score has {} values for {} classes", scores.len(), self.totals));
        }
        let is_old_raw = self.name == "binary:logitraw" && self.version < &[1.0, 3.0][..];
        let total = |&score: &f32| {
            if LOGISTIC.contains(&self.name) || is_old_raw {
                -(1.0 / score.clamp(LEAST_PROBABILITY, 1.0 - LEAST_PROBABILITY) - 1.0).ln()
            } else if LOGARITHMIC.contains(&self.name) {
                score.ln()
            } else {
                score
            }
        };
        Ok(scores.iter().map(total).cycle().take(self.totals).collect())
    }
}
