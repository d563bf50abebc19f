//! From totals to what a user asks for: the probability of each class, or a regressor's values.

use super::{Choice, Sum};

/// What totals mean. It sets probabilities and a regressor's values, and never a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Link {
    /// Probabilities or votes, as in a random forest.
    Shares,
    /// Logarithms of odds, as in boosting: the softmax of the totals, or of two classes the second's sigmoid.
    LogOdds,
    /// A regressor's outputs, as they are.
    Identity,
    /// Each total's own sigmoid, as for one class against all.
    Logistic,
    /// `exp(total)`, as in Poisson regression.
    Exp,
    /// `ln(1 + exp(total))`.
    Softplus,
    /// The total's square, with its sign.
    SignedSquare,
    /// The totals in rising order, as quantiles that must not cross.
    Sorted,
    /// Each output is a label of its own: 1 if its total is above 0. Its probability is the sigmoid.
    MultiLabel,
    /// Of two classes, the second's total is a mean path length, and the first's score is `2^-total`.
    /// That is an isolation forest's anomaly score.
    Isolation,
}

fn sigmoid(total: f64) -> f64 {
    1.0 / (1.0 + (-total).exp())
}

impl Sum {
    /// Turns one sample's totals, already multiplied by `unit`, into a regressor's values or a classifier's
    /// probabilities.
    pub fn apply_link(&self, totals: &mut [f64]) {
        if (self.choice, self.link) == (Choice::Values, Link::MultiLabel) {
            totals.iter_mut().for_each(|total| *total = (*total > 0.0).into());
        } else {
            self.to_scores(totals);
        }
    }

    /// As [`Sum::apply_link`], but a [`Link::MultiLabel`] model gives each label's probability.
    pub fn to_scores(&self, totals: &mut [f64]) {
        let each =
            |totals: &mut [f64], map: fn(f64) -> f64| totals.iter_mut().for_each(|own| *own = map(*own));
        match (self.choice, self.link, &mut *totals) {
            (Choice::SecondAbove(limit), link, [first, second]) => {
                *second = match link {
                    Link::Shares | Link::Identity => (*second + (0.5 - limit * self.unit)).clamp(0.0, 1.0),
                    Link::Isolation => 1.0 - (-*second).exp2(),
                    _ => sigmoid(*second),
                };
                *first = 1.0 - *second;
            }
            (Choice::Values, Link::Shares, _) | (_, Link::Identity | Link::Isolation, _) => {}
            (_, Link::Shares, _) => {
                each(totals, |total| total.max(0.0));
                normalise(totals);
            }
            (_, Link::LogOdds, _) => {
                let highest = totals.iter().copied().fold(f64::MIN, f64::max);
                totals.iter_mut().for_each(|total| *total = (*total - highest).exp());
                normalise(totals);
            }
            (_, Link::Logistic | Link::MultiLabel, _) => each(totals, sigmoid),
            (_, Link::Exp, _) => each(totals, f64::exp),
            (_, Link::Softplus, _) => each(totals, |total| total.max(0.0) + (-total.abs()).exp().ln_1p()),
            (_, Link::SignedSquare, _) => each(totals, |total| total * total.abs()),
            (_, Link::Sorted, _) => totals.sort_by(f64::total_cmp),
        }
        totals.iter_mut().for_each(|score| *score = self.precision.round(*score));
    }
}

fn normalise(shares: &mut [f64]) {
    let all = shares.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    shares.iter_mut().for_each(|share| *share /= all);
}
