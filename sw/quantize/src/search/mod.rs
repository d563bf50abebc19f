//! The search for the smallest circuit within a loss, or the most accurate within limits.
//!
//! Each method makes a sequence of models. `folds` says what each is likely to lose on new rows, and `choice` keeps
//! the best.

mod choice;
mod examples;
mod folds;
mod growing;
mod imitation;
mod pruning;
mod replica;
mod shrinking;

use glyphwalk_files::Progress;
use glyphwalk_gen::LutEstimate;
use glyphwalk_model::Model;
use glyphwalk_model::ensemble::Encoding;
use rand::SeedableRng;
use rand::seq::SliceRandom;

use crate::calibration::Sample;
use crate::columns::{self, Column};
use crate::ensemble::Ensemble;
use crate::limits::Needs;
use crate::noise::Noise;
use crate::rounding::ScoreFormat;
use crate::rows::Rows;
use crate::source::Source;
use crate::{Method, Metric, QuantizeError, QuantizeOptions, Random, SearchReport};
use choice::Choice;
use folds::Folds;

/// A loss that prints as 0.00.
const NEGLIGIBLE_LOSS: f64 = 0.005;
/// Fewer rows could not show a loss of several points.
const LEAST_ROWS: usize = 40;
/// More rows, or more values, are sampled down, and copies fill up to as many. A third as many rows and copies lost
/// 0.25 point on seven public sets.
const MOST_ROWS: usize = 60_000;
const MOST_VALUES: usize = 16 << 20;
/// Further copies of a row tell little that is new. It is what most of those sets had.
const EXAMPLES_OF_A_ROW: usize = 16;
/// The model's own trees are not tried if tables take less than this part of the exact model's LUTs.
const OWN_TREES_BEST: f64 = 1.0 / 16.0;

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

/// What is searched, and for what.
pub(crate) struct Search<'a> {
    /// The float model as it was trained, and as it answers with any threshold.
    pub(crate) trained: &'a Source<'a>,
    pub(crate) source: &'a Source<'a>,
    pub(crate) encodings: &'a [Encoding],
    /// The float model with its thresholds as keys, and its scores as they are.
    pub(crate) exact: &'a Ensemble,
    pub(crate) format: ScoreFormat,
    pub(crate) options: &'a QuantizeOptions,
    pub(crate) metric: Metric,
    pub(crate) progress: &'a dyn Progress,
}

/// A search with its rows.
struct Task<'a> {
    search: &'a Search<'a>,
    /// The calibration rows, in random order.
    sample: &'a Sample,
    /// The tests that tables may ask.
    columns: Vec<Column>,
    noise: Noise<'a>,
    /// The most rows that memory allows.
    most_rows: usize,
    /// The exact model, and its LUTs. Nothing larger is of use.
    exact: &'a Model,
    exact_luts: usize,
}

impl Task<'_> {
    /// The most rows and copies that a model is fitted to.
    fn most_examples(&self) -> usize {
        (EXAMPLES_OF_A_ROW * self.sample.rows.len()).min(self.most_rows)
    }
}

impl Search<'_> {
    /// The model to write in the place of the `exact` one, and how it was found.
    pub(crate) fn run(
        &self,
        exact: Model,
        calibration: &Sample,
        validation: Option<&Sample>,
        warnings: &mut Vec<String>,
    ) -> Result<(Model, Option<SearchReport>), QuantizeError> {
        let (options, stream) = (self.options, Stream(self.options.seed));
        if let Some(few) = [calibration].into_iter().chain(validation).find(|own| own.rows.len() < LEAST_ROWS)
        {
            return Err(few.role.fault(format!(
                "there are {} rows, and measuring a loss takes at least {LEAST_ROWS}; thousands are better",
                few.rows.len()
            )));
        }
        self.progress.status("preparing the rows");
        let estimate = LutEstimate::of(&exact, options.lut_inputs);
        let exact_luts = estimate.likely;
        let exact_needs = || Needs::of(&exact, estimate, options);
        if options.max_loss.is_none() && exact_needs().are_met(options) {
            return Ok((exact, None));
        }
        let most_rows = (MOST_VALUES / self.encodings.len()).clamp(LEAST_ROWS, MOST_ROWS);
        let mut chosen = Vec::from_iter(0..calibration.rows.len());
        chosen.shuffle(&mut stream.random());
        chosen.truncate(most_rows);
        let mut sample = calibration.select(&chosen);
        // Labels would pull a model away from answers that it is then held against.
        let labelled = validation.unwrap_or(calibration).labels_for(self.metric).is_some();
        sample.labels.take_if(|_| !labelled);
        let keys = Rows::new(&sample.rows, self.encodings);
        let columns = columns::cheap_tests(self.exact, &keys);
        let noise = Noise::new(&sample.rows, &keys, &columns, |feature| self.source.is_ordered(feature));
        drop(keys);
        let task =
            Task { search: self, sample: &sample, columns, noise, most_rows, exact: &exact, exact_luts };
        let folds = Folds::new(&task, validation, stream.part(1));
        let mut choice = Choice::new(options, self.metric, labelled, self.progress);

        // The other methods err most where there are fewest rows, so no sample could bound their largest error.
        if self.metric == Metric::MaxError {
            shrinking::round(&task, &folds, &mut choice)?;
        } else {
            growing::tables(&task, &folds, &mut choice, stream.part(2))?;
            if choice.luts_to_beat().is_none_or(|luts| luts as f64 > OWN_TREES_BEST * exact_luts as f64) {
                shrinking::round(&task, &folds, &mut choice)?;
                shrinking::thin(&task, &folds, &mut choice)?;
                shrinking::prune(&task, &folds, &mut choice, stream.part(3))?;
            }
        }
        let (best, nearest, points) = choice.finish();
        let (model, chosen) = match (best.filter(|best| best.luts() < exact_luts), options.max_loss) {
            (Some(best), _) => (best.model, Some(best.point)),
            (None, Some(max_loss)) if exact_needs().are_met(options) => {
                warnings.push(self.why_all_is_kept(&folds, &exact, max_loss, labelled)?);
                (exact.clone(), None)
            }
            (None, max_loss) => {
                return Err(QuantizeError::Limits(format!(
                    "no model was found that fits {} and {}; the nearest that can be met is {}",
                    Needs::allowed(options),
                    max_loss.map_or("gives every answer".into(), |loss| format!("loses at most {loss}")),
                    nearest.unwrap_or_else(exact_needs)
                )));
            }
        };
        let report = SearchReport {
            max_loss: options.max_loss.unwrap_or(f64::INFINITY),
            metric: self.metric,
            seed: options.seed,
            rows: sample.rows.len(),
            regressor: model.is_regressor(),
            labelled,
            validated: validation.is_some(),
            training_rows: folds.are_training_rows,
            optimism: folds.optimism,
            chosen,
            points,
        };
        Ok((model, Some(report)))
    }

    /// It is an error if the rows themselves show that even the exact model is beyond the budget.
    fn why_all_is_kept(
        &self,
        folds: &Folds,
        exact: &Model,
        max_loss: f64,
        labelled: bool,
    ) -> Result<String, QuantizeError> {
        let marks = folds.mark(Method::Rounding, &vec![exact; folds.all.len()]);
        let [shown, loss] = [&marks[..1], &marks].map(|marks| folds.verdict(&[marks]).loss);
        let unit = self.metric.unit(labelled);
        let cause = format!(
            "these input types and score bits alone lose about {loss:.2} {unit}, and {max_loss} are allowed"
        );
        // On its training rows the float model loses more by any change than it would on new ones.
        if shown > max_loss + NEGLIGIBLE_LOSS && !folds.are_training_rows {
            Err(QuantizeError::Options(format!("{cause}: give more bits")))
        } else if loss > max_loss + NEGLIGIBLE_LOSS {
            Ok(format!("{cause}, so all is kept: give more bits, or new rows with --validate"))
        } else {
            Ok("no smaller model could be shown to be within the loss, so all is kept: allow more, or give more rows".into())
        }
    }

    /// The model of an ensemble that is in whole units. `are_logits` as for [`Source::rebuild`].
    fn write(&self, ensemble: Ensemble, are_logits: bool) -> Result<Model, QuantizeError> {
        self.source.rebuild(&self.format.finish(ensemble), Some(self.encodings), are_logits)
    }
}
