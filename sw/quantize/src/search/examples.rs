//! What a smaller model is fitted to: rows and their noisy copies, with the float model's view of each.

use glyphwalk_model::ensemble::IntegerRule;

use super::columns::Column;
use super::folds::Task;
use super::rows::Rows;
use super::{Random, noise};
use crate::loss::{Answers, median};

/// The float model's logits are multiplied by this, so that a fit spends its LUTs near the boundaries.
/// It was the best of 1.5, 3 and 8 on seven public sets.
const SHARPENING: f64 = 3.0;
/// Votes are no logits, so totals are scaled further until the median row leads by this much.
/// It is what the sharpening gives a boosted model of 87% accuracy.
const LEAST_LEAD: f64 = 7.5;
/// The part of a row's target that its label sets, and the same for its copies. Clean sets did better with more,
/// and noisy ones with less; these are between.
const LABEL_SHARE: f64 = 0.6;
const COPIED_LABEL_SHARE: f64 = 0.5;

pub(super) struct Examples {
    pub(super) rows: Rows,
    /// For each total, for each row: the chance of that class, or the value of that output.
    pub(super) targets: Vec<Vec<f32>>,
}

/// Turns one row's logits into the chances of their classes. A lone logit is the second class's lead.
pub(super) fn softmax(logits: &mut [f64]) {
    let other = if logits.len() == 1 { 0.0 } else { f64::NEG_INFINITY };
    let most = logits.iter().copied().fold(other, f64::max);
    logits.iter_mut().for_each(|logit| *logit = (*logit - most).exp());
    let sum = logits.iter().sum::<f64>() + (other - most).exp();
    logits.iter_mut().for_each(|odds| *odds /= sum);
}

/// The median lead of the best class over the next.
pub(super) fn median_lead(totals: &[f64], width: usize) -> f64 {
    let lead = |own: &[f64]| {
        let other = if width == 1 { 0.0 } else { f64::NEG_INFINITY };
        let (best, next) = own.iter().fold((other, f64::NEG_INFINITY), |(best, next), &total| {
            (total.max(best), total.min(best).max(next))
        });
        best - next
    };
    // Of leads that are not ties, since whole scores have many.
    median(totals.chunks(width).map(lead).filter(|&lead| lead > 0.0)).clamp(1e-100, 1e100)
}

/// The task's rows, and copies of them up to `count` in all.
pub(super) fn with_copies(task: &Task, columns: &[Column], count: usize, random: &mut Random) -> Rows {
    let copies =
        noise::copies(&task.rows, count.saturating_sub(task.rows.len()), &task.float, columns, random);
    Rows { keys: [&task.rows.keys[..], &copies.keys].concat(), ..copies }
}

impl Examples {
    pub(super) fn new(task: &Task, columns: &[Column], count: usize, random: &mut Random) -> Self {
        let (Task { float, rows, truth }, all) = (task, with_copies(task, columns, count, random));
        let (mut totals, width) = (float.totals(&all), float.base.len());
        if float.rule != IntegerRule::Values {
            let scale = (LEAST_LEAD / median_lead(&totals, width)).max(SHARPENING);
            totals.iter_mut().for_each(|total| *total *= scale);
            totals.chunks_mut(width).for_each(softmax);
        }
        let first_class = usize::from(float.rule == IntegerRule::Sign);
        let target = |total: usize, row: usize| {
            let (predicted, source) = (totals[row * width + total], row % rows.len());
            let error = match truth {
                Some(Answers::Classes(classes)) => {
                    f64::from(usize::from(classes[source]) == total + first_class) - predicted
                }
                Some(Answers::Values(values)) => {
                    values[source * width + total] - totals[source * width + total]
                }
                None => 0.0,
            };
            (predicted + error * if row == source { LABEL_SHARE } else { COPIED_LABEL_SHARE }) as f32
        };
        let targets =
            (0..width).map(|total| (0..all.len()).map(|row| target(total, row)).collect()).collect();
        Self { rows: all, targets }
    }
}
