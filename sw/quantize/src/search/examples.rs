//! What tables are fitted to: rows and their noisy copies, with a float model's view of each.

use glyphwalk_model::Model;
use glyphwalk_model::ensemble::Link;

use super::Task;
use crate::rows::Rows;
use crate::tables::Examples;
use crate::{Metric, Random};

/// The float model's logits are multiplied by this, so that a fit spends its LUTs near the boundaries.
/// It was the best of 1.5, 3 and 8 on seven public sets. A metric of ranks needs the whole range, and goes without.
const SHARPENING: f64 = 3.0;
/// Votes are no logits, so totals are scaled further until the median row leads by this much.
/// It is what the sharpening gives a boosted model of 87% accuracy.
const LEAST_LEAD: f64 = 7.5;
/// The part of a row's target that its label sets, and the same for its copies. Clean sets did better with more,
/// and noisy ones with less; these are between.
const LABEL_SHARE: f64 = 0.6;
const COPIED_LABEL_SHARE: f64 = 0.5;

/// The examples of the task's `kept` rows, and the teacher's median lead on them.
pub(super) fn examples(task: &Task, kept: &[usize], teacher: &Model, random: &mut Random) -> (Examples, f64) {
    let (search, sample) = (task.search, task.sample);
    let count = task.most_examples();
    let sources = Vec::from_iter(kept.iter().copied().cycle().take(count.saturating_sub(kept.len())));
    let mut rows = sample.rows.select(kept);
    rows.values.extend(task.noise.copies(&sources, kept, random).values);

    let mut taught = rows.totals(teacher);
    let (width, lead) = (taught.width, taught.median_lead());
    if !teacher.is_regressor() {
        let sharpness = (LEAST_LEAD / lead).max(SHARPENING);
        taught = taught.chances(if search.metric.is_of_ranks() { sharpness / SHARPENING } else { sharpness });
    }
    // Labels pull toward the most accurate answers, and are not in the terms of totals that have a link.
    let labels = sample.labels.as_ref().filter(|_| match search.metric {
        Metric::Balanced => false,
        metric if metric.is_of_values() => search.source.scores.sum.link == Link::Identity,
        _ => search.options.threshold.is_none(),
    });
    let target = |column: usize, row: usize| {
        let (own, source) = (taught.row(row)[column], row % kept.len());
        // A copy has its source's class, but only its source's error of value.
        let from = if teacher.is_regressor() { taught.row(source)[column] } else { own };
        let error = labels.map_or(0.0, |labels| labels.row(kept[source])[column] - from);
        own + error * if row == source { LABEL_SHARE } else { COPIED_LABEL_SHARE }
    };
    let columns = taught.width - width..taught.width;
    let targets = columns.map(|column| (0..rows.len()).map(|row| target(column, row)).collect()).collect();
    let keys = Rows::new(&rows, search.encodings);
    (Examples { bins: task.columns.iter().map(|column| column.bins(&keys)).collect(), targets }, lead)
}
