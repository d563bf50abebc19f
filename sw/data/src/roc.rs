//! A detector's recall against its false-positive rate, over all its thresholds.

use glyphwalk_infer::SoftEngine;
use glyphwalk_model::Model;

use crate::{Set, SetError, class_named};

/// The ROC curve of a model of two classes, whose second class is the positive one.
#[derive(Clone, Debug)]
pub struct Roc {
    /// From the highest score down. The first fires on nothing, and the last on everything.
    points: Vec<RocPoint>,
}

/// What a detector does if it fires on every sample of this score or more.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RocPoint {
    /// The least score that fires.
    pub score: f64,
    /// The share of the negatives that fire.
    pub false_positive_rate: f64,
    /// The share of the positives that fire.
    pub recall: f64,
}

/// The figures of a ROC curve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Detection {
    /// The area under the curve.
    pub auc: f64,
    /// One for each rate that was asked for.
    pub working_points: Vec<WorkingPoint>,
}

/// The most that a detector can catch within a false-positive rate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct WorkingPoint {
    /// The rate that is not exceeded.
    pub false_positive_rate: f64,
    /// The share of the positives that fire.
    pub recall: f64,
    /// The probability above which the detector then fires.
    pub threshold: f64,
}

impl Roc {
    /// Of a labelled set. `None` unless the model adds scores for two classes and the set has both.
    /// A point's score is the second class's probability.
    pub fn new(set: &Set, model: &Model) -> Result<Option<Self>, SetError> {
        if model.sum().is_none() || model.is_regressor() || model.classes().len() != 2 {
            return Ok(None);
        }
        let scores = set.scores(model, &mut SoftEngine::new(model))?;
        let sample =
            |(label, own): (&String, &[f64])| Some((own[1], class_named(model.classes(), label)?.into()));
        Ok(Self::weighted(set.labels()?.iter().zip(scores.chunks(2)).filter_map(sample)))
    }

    /// From each sample's score and its chance of being positive. `None` unless both classes occur.
    #[doc(hidden)]
    pub fn weighted(samples: impl Iterator<Item = (f64, f64)>) -> Option<Self> {
        let mut samples = Vec::from_iter(samples);
        samples.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut last = RocPoint { score: f64::INFINITY, false_positive_rate: 0.0, recall: 0.0 };
        let mut points = vec![last];
        for same in samples.chunk_by(|a, b| a.0 == b.0) {
            last.score = same[0].0;
            last.recall += same.iter().map(|own| own.1).sum::<f64>();
            last.false_positive_rate += same.iter().map(|own| 1.0 - own.1).sum::<f64>();
            points.push(last);
        }
        for point in &mut points {
            point.recall /= last.recall;
            point.false_positive_rate /= last.false_positive_rate;
        }
        (last.recall > 0.0 && last.false_positive_rate > 0.0).then_some(Self { points })
    }

    /// One for each distinct score, from the highest down, after one that fires on nothing.
    pub fn points(&self) -> &[RocPoint] {
        &self.points
    }

    /// The area under the curve: the chance that a positive scores higher than a negative. A tie counts half.
    pub fn auc(&self) -> f64 {
        let strip = |two: &[RocPoint]| {
            (two[1].false_positive_rate - two[0].false_positive_rate)
                * f64::midpoint(two[0].recall, two[1].recall)
        };
        self.points.windows(2).map(strip).sum()
    }

    /// The point of most recall whose false-positive rate is at most `rate`. A threshold can reach it.
    pub fn at_rate(&self, rate: f64) -> RocPoint {
        self.points[self.points.partition_point(|point| point.false_positive_rate <= rate).saturating_sub(1)]
    }

    /// The area, and the working point for each of these false-positive rates.
    pub fn summary(&self, rates: &[f64]) -> Detection {
        let point = |&false_positive_rate: &f64| {
            let RocPoint { score, recall, .. } = self.at_rate(false_positive_rate);
            let next = self.points.iter().map(|own| own.score).find(|&own| own < score);
            WorkingPoint {
                false_positive_rate,
                recall,
                threshold: f64::midpoint(score.min(1.0), next.unwrap_or(0.0)),
            }
        };
        Detection { auc: self.auc(), working_points: rates.iter().map(point).collect() }
    }

    /// The shares of the negatives and of the positives that score higher than some sample does. A tie counts half.
    #[doc(hidden)]
    pub fn shares_above(&self, score: f64) -> (f64, f64) {
        let place = self.points.partition_point(|point| point.score > score).clamp(1, self.points.len() - 1);
        let [above, at] = [self.points[place - 1], self.points[place]];
        (
            f64::midpoint(above.false_positive_rate, at.false_positive_rate),
            f64::midpoint(above.recall, at.recall),
        )
    }
}

/// A false-positive rate, as a share such as `0.01` or as a percentage such as `1%`.
pub fn parse_rate(text: &str) -> Result<f64, String> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
    let rate = number.parse().ok().map(|number: f64| number / whole).filter(|rate| (0.0..1.0).contains(rate));
    rate.ok_or_else(|| {
        format!("{text:?} is no false-positive rate: give a share under 1 such as 0.01, or 1%")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ties_count_half_and_are_never_split() {
        let roc = Roc::weighted([(0.9, 1.0), (0.5, 1.0), (0.5, 0.0), (0.1, 0.0)].into_iter()).unwrap();
        assert_eq!(roc.auc(), 3.5 / 4.0);
        assert_eq!([0.0, 0.4, 0.5].map(|rate| roc.at_rate(rate).recall), [0.5, 0.5, 1.0]);
        assert!(Roc::weighted([(0.9, 1.0)].into_iter()).is_none());
    }
}
