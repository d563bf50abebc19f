//! Moves the point at which a model of two classes changes its answer.

use glyphwalk_model::ensemble::{Choice, Precision, Score, Sum};
use glyphwalk_model::{LeafValue, Model, Rule};

use crate::QuantizeError;
use crate::matrix::lead_factor;

/// The float model that gives the second class where this one's probability of it is above `threshold`.
pub(crate) fn with_threshold(model: &Model, threshold: f64) -> Result<Model, QuantizeError> {
    let Some(mut forest) = model.to_forest() else { return Ok(model.clone()) };
    if let Rule::Sum(sum) = &mut forest.rule {
        if !matches!(sum.choice, Choice::SecondAbove(_)) {
            let factor = lead_factor(sum.link);
            for leaf in forest.trees.iter_mut().flat_map(|tree| &mut tree.leaves) {
                let LeafValue::Scores(scores) = leaf else { continue };
                let lead: f64 =
                    scores.iter().map(|own| if own.class == 0 { -own.weight } else { own.weight }).sum();
                *scores = vec![Score { class: 1, weight: factor * lead }];
            }
            (sum.base, sum.choice) =
                (vec![0.0, factor * (sum.base[1] - sum.base[0])], Choice::SecondAbove(0.0));
        }
        sum.choice = Choice::SecondAbove(total_at(sum.clone(), threshold) / sum.unit);
    }
    Model::from_forest(forest).map_err(|error| QuantizeError::Model(error.to_string()))
}

/// The highest total whose probability is at most `probability`. Every link rises, so bisection finds it.
fn total_at(mut sum: Sum, probability: f64) -> f64 {
    sum.precision = Precision::Double;
    let (mut low, mut high) = (-1024.0, 1024.0);
    for _ in 0..64 {
        let middle = f64::midpoint(low, high);
        let mut scores = [0.0, middle];
        sum.to_scores(&mut scores);
        if scores[1] <= probability { low = middle } else { high = middle }
    }
    low
}
