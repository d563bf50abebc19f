//! What is sent through a core, and what software makes of it.

use std::borrow::Cow;

use glyphwalk_infer::{Answer, Classifier, Engine, SoftEngine, Stage, Walks};
use glyphwalk_model::{Frames, Input, Model};

use crate::interface::Results;
use crate::rows::Rows;
use crate::stimulus::{RowFinder, RowStimulus};
use crate::{Error, Stimulus};

/// A batch of a core's inputs.
#[derive(Clone, Debug)]
pub enum Samples<'a> {
    /// For a model that is not quantized.
    Frames(Cow<'a, Frames>),
    /// For a quantized model.
    Rows(Rows),
}

impl<'a> Samples<'a> {
    /// The samples that these frames were made from.
    pub fn from_frames(model: &Model, frames: Cow<'a, Frames>) -> Result<Self, Error> {
        frames.require_size(model.frame()).map_err(invalid)?;
        match model.integer() {
            Some(integer) => RowFinder::new(&integer).rows_of(&frames).map(Self::Rows).map_err(invalid),
            None => Ok(Self::Frames(frames)),
        }
    }

    /// Samples from a table of feature values, row after row. NaN is a missing value.
    pub fn from_values(model: &Model, values: &[f64]) -> Result<Self, Error> {
        let Input::Features(tests) = model.input() else {
            return Err(invalid("the model takes pictures, not rows of numbers"));
        };
        let features = tests.features();
        if !values.len().is_multiple_of(features) {
            return Err(invalid(format!("{} values are not rows of {features}", values.len())));
        }
        if !model.is_quantized() {
            let (packer, mut frames) = (tests.packer(), Frames::new(model.frame()));
            values.chunks(features).for_each(|row| packer.push(row, &mut frames));
            return Ok(Self::Frames(Cow::Owned(frames)));
        }
        let mut rows = Rows::new(features);
        for (index, row) in values.chunks(features).enumerate() {
            rows.extend(tests.encode(row).map_err(|cause| invalid(format!("row {index}: {cause}")))?);
        }
        Ok(Self::Rows(rows))
    }

    /// Samples that reach every reachable leaf and both sides of every threshold, and then `extra` random ones.
    pub fn covering(model: &Model, seed: u64, extra: usize) -> Self {
        let Some(integer) = model.integer() else {
            let mut stimulus = Stimulus::new(model, seed);
            let mut frames = stimulus.covering();
            frames.append(&stimulus.mixed(extra));
            return Self::Frames(Cow::Owned(frames));
        };
        let (mut stimulus, mut rows) = (RowStimulus::new(&integer, seed), Rows::new(integer.features.len()));
        stimulus.cover(usize::MAX, &mut rows);
        stimulus.draw(extra, &mut rows);
        Self::Rows(rows)
    }

    /// The one sample that has these bits on the stream.
    pub(crate) fn from_bits(model: &Model, is_set: impl Fn(usize) -> bool) -> Self {
        let Some(integer) = model.integer() else {
            let mut frames = Frames::new(model.frame());
            frames.push_with(|x, y| is_set(y * model.frame().width as usize + x));
            return Self::Frames(Cow::Owned(frames));
        };
        let mut rows = Rows::new(integer.features.len());
        rows.extend(integer.features.iter().map(|feature| {
            let (codes, bits) =
                (feature.encoding.input_type.codes(), feature.encoding.input_type.bits() as usize);
            let code = (0..bits).map(|place| i64::from(is_set(feature.first_bit + place)) << place).sum();
            if codes.contains(&code) { code } else { code - (1 << bits) }
        }));
        Self::Rows(rows)
    }

    /// A few samples of every kind.
    pub(crate) fn assorted(model: &Model, count: usize) -> Self {
        let Some(integer) = model.integer() else {
            return Self::Frames(Cow::Owned(Stimulus::new(model, 1).mixed(count)));
        };
        let (mut stimulus, mut rows) = (RowStimulus::new(&integer, 1), Rows::new(integer.features.len()));
        stimulus.cover(count / 2, &mut rows);
        let covering = rows.iter().len();
        stimulus.draw(count - covering, &mut rows);
        Self::Rows(rows)
    }

    /// Samples to measure speed on where the user has none, and what they are.
    pub fn synthetic(model: &Model, seed: u64, count: usize) -> (Self, &'static str) {
        let Some(integer) = model.integer() else {
            let is_steered = model.first_stage().is_some();
            let kind = if is_steered { "synthetic frames steered to sure leaves" } else { "noise" };
            return (Self::Frames(Cow::Owned(Stimulus::new(model, seed).agreeing(count))), kind);
        };
        let mut rows = Rows::new(integer.features.len());
        RowStimulus::new(&integer, seed).draw(count, &mut rows);
        (Self::Rows(rows), "synthetic rows around the thresholds")
    }

    /// The number of samples.
    pub fn len(&self) -> usize {
        match self {
            Self::Frames(frames) => frames.len(),
            Self::Rows(rows) => rows.iter().len(),
        }
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// What a core with such results must give, found by walking the model's trees.
    #[doc(hidden)]
    pub fn expected(&self, model: &Model, results: &Results) -> Result<Walks, Error> {
        let mut walks = Walks::default();
        match (self, model.integer(), results) {
            (Self::Rows(rows), Some(integer), &Results::Answer { scores, .. }) => {
                for row in rows.iter() {
                    let mut totals = integer.totals(row);
                    let class = integer.class_of(&totals);
                    totals.truncate(scores);
                    walks.push_answer(Answer { class, rejected: false, stage: Stage::First, totals });
                }
            }
            (Self::Frames(frames), None, Results::Answer { .. }) => {
                let verdicts = Classifier::new(model).classify(&mut SoftEngine::new(model), frames);
                for verdict in verdicts.map_err(invalid)? {
                    let (class, rejected, stage) = (verdict.class, verdict.rejected, verdict.stage);
                    walks.push_answer(Answer { class, rejected, stage, totals: Vec::new() });
                }
            }
            (Self::Frames(frames), None, _) => {
                walks = SoftEngine::new(model).walk(frames).map_err(invalid)?
            }
            _ => return Err(invalid("the samples were made for another model")),
        }
        Ok(walks)
    }
}

fn invalid(cause: impl ToString) -> Error {
    Error::Invalid(cause.to_string())
}
