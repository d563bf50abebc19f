//! Runs each method under cross-validation, and chooses where it stops.

use glyphwalk_files::Progress;
use rayon::prelude::*;

use super::Stream;
use super::columns::Column;
use super::examples::{Examples, with_copies};
use super::folds::{FOLDS, Folds, Losses, Task};
use super::pruning::Pruner;
use super::tables::Tables;
use crate::ensemble::{Ensemble, Tree};
use crate::rounding;
use crate::search_report::{Method, SearchPoint};

/// The most rows and copies that tables are fitted to. A third as many lost 0.25 point on seven public sets.
const EXAMPLES: usize = 60_000;
/// Further copies of a row tell little that is new. It is what most of those sets had.
const EXAMPLES_OF_A_ROW: usize = 16;
/// Pruning changes fewer numbers, and needs fewer.
const MOST_PRUNING_EXAMPLES: usize = 20_000;
const FEWEST_PRUNING_EXAMPLES: usize = 1000;

/// The tables' LUTs at the first step, and the factor to the next.
const FIRST_LUTS: f32 = 8.0;
const GROWTH: f32 = 1.1;
/// The visits of each table at each step, and at the end. Twice as many did not lower the loss.
const SWEEPS: usize = 2;
const LAST_SWEEPS: usize = 6;
/// Tables stop after so many visits of a table to a row, which take about 12 s for each fold.
const MOST_TABLE_WORK: usize = 1_200_000_000;

/// Pruning is tried unless tables take less than this part of the exact model's LUTs.
const PRUNING_BEST: f64 = 1.0 / 8.0;
/// At the first step of pruning, all the exact model's LUTs together are worth this much weighted squared error.
const FIRST_PRICE: f64 = 1e-4;
/// The price grows by the first factor until a quarter of the budget is spent, and then by the second.
const PRICE_GROWTH: [f64; 2] = [4.0, 1.6];
const LEAST_PRICE_GROWTH: f64 = 1.15;
const PRUNING_STEPS: usize = 22;
/// The nodes that one step of pruning may visit, which take about half a second.
const MOST_PRUNING_WORK: usize = 25_000_000;

pub(super) struct Steps<'a> {
    pub(super) whole: &'a Task,
    pub(super) folds: &'a Folds<'a>,
    pub(super) columns: &'a [Column],
    pub(super) max_loss: f64,
    pub(super) score_bits: Option<u32>,
    pub(super) luts: &'a dyn Fn(&Ensemble) -> f64,
    pub(super) exact_luts: f64,
    /// The most rows that memory allows.
    pub(super) most_rows: usize,
    pub(super) stream: Stream,
    /// Every step so far.
    pub(super) points: Vec<SearchPoint>,
    pub(super) progress: &'a dyn Progress,
}

fn table_luts(step: usize) -> f32 {
    FIRST_LUTS * GROWTH.powi(step as i32)
}

impl<'a> Steps<'a> {
    /// The smallest model within the budget, with what cross-validation said of its step.
    pub(super) fn smallest(&mut self) -> Option<(SearchPoint, Ensemble)> {
        let (tables, exact_luts, count) = (self.tables(), self.exact_luts, self.luts);
        let luts = |found: &(SearchPoint, Ensemble)| count(&found.1);
        let is_settled = tables.as_ref().is_some_and(|found| luts(found) < PRUNING_BEST * exact_luts);
        let pruned = if is_settled { None } else { self.pruned() };
        pruned
            .into_iter()
            .chain(tables)
            .filter(|found| luts(found) < exact_luts)
            .min_by(|a, b| luts(a).total_cmp(&luts(b)))
    }

    fn narrowed(&self, ensemble: Ensemble) -> Ensemble {
        rounding::narrow(ensemble, self.score_bits.unwrap_or(rounding::MAX_BITS))
    }

    /// Scores one model for each fold.
    fn measure(&mut self, method: Method, models: Vec<Ensemble>) -> (SearchPoint, Losses) {
        let models = Vec::from_iter(models.into_iter().map(|model| self.narrowed(model)));
        let losses = self.folds.losses(method, &models);
        let estimate = self.folds.estimate(std::slice::from_ref(&losses), self.max_loss);
        let estimated_luts = (models.iter().map(self.luts).sum::<f64>() / FOLDS as f64).round() as u64;
        let point = SearchPoint { method, estimated_luts, loss: estimate.loss, loss_bound: estimate.bound };
        self.progress.status(&format!("{method}: about {estimated_luts} LUTs lose {:.2} points", point.loss));
        self.points.push(point);
        (point, losses)
    }

    fn tables(&mut self) -> Option<(SearchPoint, Ensemble)> {
        let (columns, stream) = (self.columns, self.stream);
        let count = EXAMPLES.min(EXAMPLES_OF_A_ROW * self.whole.rows.len()).min(self.most_rows);
        let start = |part: usize, task: &'a Task| {
            let mut random = stream.part(part).random();
            Tables::new(&task.float, columns, &Examples::new(task, columns, count, &mut random), random)
        };
        let mut folds: Vec<_> =
            self.folds.tasks.par_iter().enumerate().map(|(fold, task)| start(fold, task)).collect();
        let (mut points, mut latest) = (Vec::new(), Vec::new());
        let (step, point) = loop {
            let luts = table_luts(points.len());
            let growing =
                folds.par_iter_mut().map(|tables| tables.grow(luts, SWEEPS)).filter(|&grows| grows).count();
            let (point, losses) = self.measure(Method::Tables, folds.iter().map(Tables::ensemble).collect());
            points.push(point);
            latest.push(losses);
            // Neighbouring steps differ by chance too, so a step is judged together with them.
            if let [.., _, point, _] = points[..] {
                let estimate = self.folds.estimate(&latest, self.max_loss);
                latest.remove(0);
                let point = SearchPoint { loss: estimate.loss, loss_bound: estimate.bound, ..point };
                if self.is_within(&point) {
                    break (points.len() - 2, point);
                }
            }
            let is_spent = folds[0].work() > MOST_TABLE_WORK || f64::from(luts) > self.exact_luts;
            if growing == 0 && points.len() > 2 || is_spent || self.is_hopeless(&points) {
                return None;
            }
        };
        drop(folds);
        let mut tables = start(FOLDS, self.whole);
        for done in 0..=step {
            self.progress.status(&format!("tables: fitting to all rows, step {} of {}", done + 1, step + 1));
            tables.grow(table_luts(done), if done == step { LAST_SWEEPS } else { SWEEPS });
        }
        Some((point, self.narrowed(tables.ensemble())))
    }

    /// Whether the loss would pass the budget even if it fell, four more times, as it did when the LUTs last doubled.
    fn is_hopeless(&self, points: &[SearchPoint]) -> bool {
        const STEPS_TO_DOUBLE: usize = 8;
        /// In points: about what steps differ by on some thousands of rows.
        const CHANCE: f64 = 0.3;
        let recent =
            |end: usize| points[end - 3..end].iter().map(|point| point.loss_bound).sum::<f64>() / 3.0;
        points.len() > 5 * STEPS_TO_DOUBLE && {
            let (now, before) = (recent(points.len()), recent(points.len() - STEPS_TO_DOUBLE));
            now * (now / before).powi(4) > self.max_loss + CHANCE
        }
    }

    fn pruned(&mut self) -> Option<(SearchPoint, Ensemble)> {
        let (columns, stream, exact_luts) = (self.columns, self.stream, self.exact_luts);
        let score_bits = self.score_bits.unwrap_or(rounding::MAX_BITS);
        let visits: usize = self.whole.float.trees.iter().map(Tree::depth).sum();
        let count = (MOST_PRUNING_WORK / visits.max(1))
            .clamp(FEWEST_PRUNING_EXAMPLES, MOST_PRUNING_EXAMPLES)
            .min(self.most_rows);
        let start = |part: usize, task: &Task| {
            let mut rows = with_copies(task, columns, count, &mut stream.part(part).random());
            rows.keys.truncate(count * rows.features);
            Pruner::new(&task.float, rows, score_bits)
        };
        let mut folds: Vec<_> =
            self.folds.tasks.par_iter().enumerate().map(|(fold, task)| start(fold, task)).collect();
        let (mut taken, mut growth) = (Vec::<(f64, SearchPoint)>::new(), PRICE_GROWTH[0]);
        for _ in 0..PRUNING_STEPS {
            let price = taken
                .last()
                .map_or(FIRST_PRICE * growth / PRICE_GROWTH[0] / exact_luts, |last| growth * last.0);
            let mut next = folds.clone();
            next.par_iter_mut().for_each(|pruner| pruner.sweep(price));
            let (point, _) = self.measure(Method::Pruning, next.iter().map(Pruner::ensemble).collect());
            // The first steps can miss the budget by chance, where a later one meets it.
            let is_early = !taken.iter().any(|step| self.is_within(&step.1));
            if self.is_within(&point) || is_early && point.loss <= self.max_loss {
                folds = next;
                taken.push((price, point));
                if point.loss > self.max_loss / 4.0 {
                    growth = growth.min(PRICE_GROWTH[1]);
                }
            } else {
                // Nothing that is pruned comes back, so a step that goes too far is taken again, shorter.
                growth = growth.sqrt();
                if growth < LEAST_PRICE_GROWTH {
                    break;
                }
            }
        }
        drop(folds);
        taken.last().filter(|step| self.is_within(&step.1))?;
        let (mut pruner, mut best) = (start(FOLDS, self.whole), None);
        for (done, &(price, point)) in taken.iter().enumerate() {
            self.progress.status(&format!(
                "pruning: fitting to all rows, step {} of {}",
                done + 1,
                taken.len()
            ));
            pruner.sweep(price);
            let model = self.narrowed(pruner.ensemble());
            // One run can prune deeper than the folds did. Pruning reads no labels, so the rows can still show that.
            let bound = || {
                let losses = self.folds.losses(Method::Pruning, &vec![model.clone(); FOLDS]);
                self.folds.estimate(&[losses], self.max_loss).bound
            };
            if self.is_within(&point) && (self.folds.has_replicas || bound() <= self.max_loss) {
                best = Some((point, model));
            }
        }
        best
    }

    fn is_within(&self, point: &SearchPoint) -> bool {
        point.loss_bound <= self.max_loss
    }
}
