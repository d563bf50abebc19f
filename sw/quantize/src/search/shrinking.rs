//! Makes the float model's own trees smaller, until they are beyond the budget or within the limits.

use glyphwalk_model::ensemble::Link;
use rayon::prelude::*;

use super::choice::Choice;
use super::folds::{Fold, Folds};
use super::pruning::Pruner;
use super::{Stream, Task};
use crate::ensemble::{Ensemble, Tree};
use crate::matrix::lead_factor;
use crate::rows::Rows;
use crate::{Method, QuantizeError, Random};

/// The bits that plain rounding is tried with.
const BITS: [u32; 11] = [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14];

/// The shares of a forest's trees that are tried.
const TREE_SHARES: [f64; 11] = [0.05, 0.1, 0.15, 0.2, 0.24, 0.28, 0.33, 0.4, 0.5, 0.65, 0.8];

/// The rows and copies that pruning is fitted to.
const MOST_EXAMPLES: usize = 20_000;
const FEWEST_EXAMPLES: usize = 2000;
/// The nodes that one step may visit, which take about half a second.
const MOST_WORK: usize = 40_000_000;
/// Each class is the source of at least this part of an even share of the copies.
const LEAST_CLASS_SHARE: f64 = 0.25;
/// At the first step, all the exact model's LUTs together are worth this much weighted squared error.
const FIRST_PRICE: f64 = 0.016;
/// The price grows by the first factor until the end is near, and then by the second.
const PRICE_GROWTH: [f64; 2] = [4.0, 1.8];
const LEAST_PRICE_GROWTH: f64 = 1.2;
const MOST_STEPS: usize = 30;

/// Tries more and more bits.
pub(super) fn round(task: &Task, folds: &Folds, choice: &mut Choice) -> Result<(), QuantizeError> {
    let ladder = BITS.into_iter().map(|bits| task.search.format.round_to(task.search.exact, bits));
    climb(task, folds, choice, Method::Rounding, ladder)
}

/// Tries more and more of a forest's trees. Its votes are single bits already, and any tree is as good as another.
pub(super) fn thin(task: &Task, folds: &Folds, choice: &mut Choice) -> Result<(), QuantizeError> {
    let (search, all) = (task.search, task.search.exact.trees.len());
    let mut counts = Vec::from_iter(TREE_SHARES.map(|share| (share * all as f64).ceil() as usize));
    counts.dedup();
    counts.retain(|_| search.source.scores.sum.link == Link::Shares);
    let first = |count: usize| {
        let mut fewer = search.exact.clone();
        fewer.trees.truncate(count);
        let scores = fewer.trees.iter_mut().flat_map(Tree::leaves_mut).flatten();
        scores.for_each(|score| score.1 *= all as f64 / count as f64);
        search.format.round(&fewer)
    };
    climb(task, folds, choice, Method::Pruning, counts.into_iter().map(first))
}

/// Offers larger and larger ensembles, until no later one could be chosen.
fn climb(
    task: &Task,
    folds: &Folds,
    choice: &mut Choice,
    method: Method,
    ladder: impl Iterator<Item = Result<Ensemble, QuantizeError>>,
) -> Result<(), QuantizeError> {
    let search = task.search;
    for rounded in ladder {
        let model = search.source.rebuild(&rounded?, Some(search.encodings), false)?;
        let marks = folds.mark(method, &vec![&model; folds.count_for(method)]);
        let candidate = choice.step(method, model, folds.verdict(&[&marks]));
        let (luts, is_good) = (candidate.luts(), choice.is_good_enough(candidate.verdict));
        let is_last = is_good && (search.options.max_loss.is_some() || !choice.fits(&candidate));
        choice.offer(candidate);
        if is_last || luts >= choice.luts_to_beat().unwrap_or(task.exact_luts) {
            break;
        }
    }
    Ok(())
}

/// Raises the price of a LUT step by step. It reads no labels, and offers the first fold's models as they are.
pub(super) fn prune(
    task: &Task,
    folds: &Folds,
    choice: &mut Choice,
    stream: Stream,
) -> Result<(), QuantizeError> {
    let (search, options) = (task.search, task.search.options);
    let float =
        search.exact.clone().with_one_total_for_two_classes(lead_factor(search.source.scores.sum.link));
    let visits: usize = float.trees.iter().map(Tree::depth).sum();
    let count = (MOST_WORK / visits.max(1)).clamp(FEWEST_EXAMPLES, MOST_EXAMPLES).min(task.most_examples());
    // On the exact model's grid a forest's votes stay single bits.
    let unit = task.exact.sum().map_or(1.0, |sum| sum.unit);
    let start = |place: usize| {
        let rows = examples(task, &folds.all[place], count, &mut stream.part(place).random());
        Pruner::new(&float, rows, unit, search.metric.is_of_ranks())
    };
    let mut pruners: Vec<_> = (0..folds.count_for(Method::Pruning)).into_par_iter().map(start).collect();
    let (mut growth, mut has_passed, mut least_loss) = (PRICE_GROWTH[0], false, f64::MAX);
    let mut price = FIRST_PRICE / growth / task.exact_luts as f64;
    for step in 0..MOST_STEPS {
        let mut next = pruners.clone();
        let sweep = |pruner: &mut Pruner| {
            pruner.sweep(price * growth);
            search.write(pruner.ensemble(), false)
        };
        let mut models: Vec<_> = next.par_iter_mut().map(sweep).collect::<Result<_, _>>()?;
        let verdict = folds.verdict(&[&folds.mark(Method::Pruning, &Vec::from_iter(&models))]);
        let candidate = choice.step(Method::Pruning, models.swap_remove(0), verdict);
        let (is_good, fits, is_empty) =
            (choice.is_good_enough(verdict), choice.fits(&candidate), candidate.model.node_count() == 0);
        least_loss = least_loss.min(verdict.loss);
        let (is_too_far, is_near) = match options.max_loss {
            Some(max_loss) => (!is_good, verdict.loss - least_loss > (max_loss - least_loss) / 4.0),
            None => (fits || !is_good, options.max_luts.is_none_or(|luts| candidate.luts() < 2 * luts)),
        };
        // Without a budget the steps depend on the limits, so other limits would not find this model again.
        if fits || options.max_loss.is_some() {
            choice.offer(candidate);
        }
        // Nothing that is pruned comes back, so a step that goes too far is taken again, shorter.
        if !is_too_far {
            (pruners, price, has_passed) = (next, price * growth, true);
            growth = if is_near { growth.min(PRICE_GROWTH[1]) } else { growth };
        } else if has_passed {
            growth = growth.sqrt();
        } else {
            price /= growth * growth;
        }
        if growth < LEAST_PRICE_GROWTH || is_empty && !is_too_far || !has_passed && step >= 3 {
            break;
        }
    }
    Ok(())
}

/// A third are the fold's own rows, and the rest are copies, with more of them for a rare class.
fn examples(task: &Task, fold: &Fold, count: usize, random: &mut Random) -> Rows {
    let (sample, own) = (task.sample, &fold.kept[..fold.kept.len().min(count / 3)]);
    let mut sources =
        Vec::from_iter(fold.kept.iter().copied().cycle().skip(own.len()).take(count - own.len()));
    if !task.search.metric.is_of_values() {
        let (classes, mut rows) = (Vec::from_iter(sample.float.classes()), fold.kept.clone());
        rows.sort_by_key(|&row| classes[row]);
        let least = (LEAST_CLASS_SHARE * count as f64) as usize / sample.float.width.max(2);
        for members in rows.chunk_by(|&a, &b| classes[a] == classes[b]) {
            sources.extend(
                members.iter().cycle().take(least.saturating_sub(count * members.len() / rows.len())),
            );
        }
    }
    let mut rows = sample.rows.select(own);
    rows.values.extend(task.noise.copies(&sources, &fold.kept, random).values);
    Rows::new(&rows, task.search.encodings)
}
