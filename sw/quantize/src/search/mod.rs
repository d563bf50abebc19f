//! The search for the smallest circuit within a loss.
//!
//! Each method makes a sequence of models, step by step. Cross-validation runs it on parts of the calibration rows
//! and chooses a step; the method then runs on all the rows as far as that step.

mod columns;
mod examples;
mod folds;
mod noise;
mod pruning;
mod replica;
mod rows;
mod steps;
mod tables;

use glyphwalk_files::Progress;
use glyphwalk_model::ensemble::{Encoding, IntegerRule, Link};
use rand::SeedableRng;
use rand::seq::SliceRandom;

use crate::ensemble::Ensemble;
use crate::loss::Answers;
use crate::search_report::{Method, SearchPoint, SearchReport};
use crate::source::Source;
use crate::{Calibration, QuantizeError, QuantizeOptions};
use examples::median_lead;
use folds::{Folds, Task};
use rows::Rows;
use steps::Steps;

/// Fewer rows could not show a loss of several points.
const LEAST_ROWS: usize = 40;
/// More rows, or more values, are sampled down. They measure a loss to about 0.1 point.
const MOST_ROWS: usize = 32_000;
const MOST_VALUES: usize = 8 << 20;

/// A generator whose output is fixed by its definition, unlike `StdRng`'s.
type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// Names a piece of work. Each draws its own numbers, so results do not depend on which thread ran what.
#[derive(Clone, Copy)]
struct Stream(u64);

impl Stream {
    fn part(self, part: usize) -> Self {
        Self(rand::RngCore::next_u64(&mut self.random()) ^ part as u64)
    }

    fn random(self) -> Random {
        Random::seed_from_u64(self.0)
    }
}

/// What is searched, and by which rows.
pub(crate) struct Search<'a> {
    pub(crate) source: &'a Source<'a>,
    pub(crate) encodings: &'a [Encoding],
    /// The float model with its thresholds as keys, and its scores as they are.
    pub(crate) exact: Ensemble,
    /// The LUTs that it takes with its scores rounded. Nothing larger is of use.
    pub(crate) exact_luts: f64,
    pub(crate) calibration: &'a Calibration,
    pub(crate) truth: Option<&'a Answers>,
    /// The float model's own answers.
    pub(crate) answers: &'a Answers,
}

impl Search<'_> {
    /// The report, and a smaller ensemble if one is within `max_loss`.
    pub(crate) fn run(
        self,
        max_loss: f64,
        options: &QuantizeOptions,
        progress: &dyn Progress,
    ) -> Result<(SearchReport, Option<Ensemble>), QuantizeError> {
        let (count, stream, sum) = (self.calibration.len(), Stream(options.seed), &self.source.scores.sum);
        if count < LEAST_ROWS {
            return Err(QuantizeError::Calibration(format!(
                "there are {count} rows, and measuring a loss takes at least {LEAST_ROWS}; thousands are better"
            )));
        }
        progress.status("preparing the rows");
        let most_rows = (MOST_VALUES / self.encodings.len()).max(LEAST_ROWS);
        let mut chosen = Vec::from_iter(0..count);
        chosen.shuffle(&mut stream.random());
        chosen.truncate(most_rows.min(MOST_ROWS));
        let truth = self.truth.map(|truth| truth.select(&chosen, count));
        let whole = Task {
            rows: Rows::new(self.calibration, self.encodings, &chosen),
            truth: truth.clone().filter(|_| folds::totals_can_fit_labels(self.exact.rule, sum)),
            float: self.exact.with_one_total_for_two_classes(if sum.link == Link::Shares {
                0.5
            } else {
                1.0
            }),
        };
        let columns = columns::cheap_tests(&whole.float, &whole.rows);
        let answers = self.answers.select(&chosen, count);
        let folds = Folds::new(&whole, truth.as_ref(), &answers, sum, &columns, stream.part(1));
        let luts = |rounded: &Ensemble| self.source.luts(rounded, self.encodings);
        let mut steps = Steps {
            luts: &luts,
            whole: &whole,
            folds: &folds,
            columns: &columns,
            max_loss,
            score_bits: options.score_bits,
            exact_luts: self.exact_luts,
            most_rows,
            stream: stream.part(2),
            points: Vec::new(),
            progress,
        };
        let mut found = steps.smallest();
        if let Some((point, ensemble)) = &mut found {
            point.estimated_luts = luts(ensemble) as u64;
            if point.method == Method::Tables
                && ensemble.rule != IntegerRule::Values
                && sum.link == Link::LogOdds
            {
                // Tables are fitted to sharpened odds. This brings their probabilities back near the float model's.
                let lead = |own: &Ensemble| median_lead(&own.totals(&whole.rows), own.base.len());
                ensemble.unit *= (lead(&whole.float) / lead(ensemble)).clamp(0.01, 100.0);
            }
        }
        let (chosen_point, ensemble): (Option<SearchPoint>, _) = found.unzip();
        let report = SearchReport {
            max_loss,
            seed: options.seed,
            rows: chosen.len(),
            regressor: whole.float.rule == IntegerRule::Values,
            labelled: truth.is_some(),
            training_rows: folds.has_replicas,
            chosen: chosen_point,
            points: steps.points,
        };
        Ok((report, ensemble))
    }
}
