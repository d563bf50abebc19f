//! A model's answers for a set: labels, scores and a regressor's values.

use std::ops::Range;

use glyphwalk_infer::{Classifier, Engine, EngineError, SoftEngine, Verdict};
use glyphwalk_model::ensemble::Sum;
use glyphwalk_model::{Frames, Input, Model};

use crate::framer::Framer;
use crate::{Content, Set, SetError};

/// Frames are made and walked this many bytes at a time, which leaves room for the trees in a cache of 512 KiB.
const BATCH_BYTES: usize = 384 << 10;

impl Set {
    /// Every sample, prepared as the model says.
    pub fn frames(&self, model: &Model) -> Result<Frames, SetError> {
        let mut frames = Frames::new(model.frame());
        Framer::new(self, model)?.push(0..self.len(), &mut frames);
        self.attach_codes(model, 0..self.len(), &mut frames)?;
        Ok(frames)
    }

    /// Labels every sample, holding only a few frames at a time.
    pub fn classify(&self, model: &Model, engine: &mut dyn Engine) -> Result<Vec<Verdict>, SetError> {
        let classifier = Classifier::new(model);
        self.in_batches(model, engine, |engine, frames| classifier.classify(engine, frames))
    }

    /// A regressor's values: one for each of its outputs, sample after sample.
    pub fn values(&self, model: &Model, engine: &mut dyn Engine) -> Result<Vec<f64>, SetError> {
        self.linked_totals(model, engine, Sum::apply_link)
    }

    /// The probability of each of the model's classes, sample after sample. A model that votes gives the
    /// confidences of its best classes, and 0 for the others.
    pub fn scores(&self, model: &Model, engine: &mut dyn Engine) -> Result<Vec<f64>, SetError> {
        if model.sum().is_some() {
            return self.linked_totals(model, engine, Sum::to_scores);
        }
        let mut scores = vec![0.0; self.len() * model.classes().len()];
        for (own, verdict) in scores.chunks_mut(model.classes().len()).zip(self.classify(model, engine)?) {
            verdict
                .runners_up
                .iter()
                .for_each(|other| own[usize::from(other.class)] = other.confidence.into());
            own[usize::from(verdict.class)] = verdict.confidence.into();
        }
        Ok(scores)
    }

    fn linked_totals(
        &self,
        model: &Model,
        engine: &mut dyn Engine,
        link: fn(&Sum, &mut [f64]),
    ) -> Result<Vec<f64>, SetError> {
        let classifier = Classifier::new(model);
        let mut totals =
            self.in_batches(model, engine, |engine, frames| classifier.totals(engine, frames))?;
        if let Some(sum) = model.sum() {
            totals.chunks_mut(sum.base.len()).for_each(|own| link(sum, own));
        }
        Ok(totals)
    }

    /// Keeps a quantized model's rows with their frames, for a core that compares the features itself.
    /// A value that does not fit its type is an error, whichever engine runs.
    fn attach_codes(
        &self,
        model: &Model,
        samples: Range<usize>,
        frames: &mut Frames,
    ) -> Result<(), SetError> {
        let (Input::Features(tests), true) = (model.input(), model.is_quantized()) else { return Ok(()) };
        let mut codes = Vec::new();
        for sample in samples {
            let row = match &self.content {
                Content::Files(pictures) => tests.encode(pictures[sample].pixels()),
                Content::Rows(rows) => tests.encode(&Vec::from_iter(
                    rows.values.range(sample * rows.columns..(sample + 1) * rows.columns),
                )),
            };
            codes.extend(row.map_err(|cause| self.fault(format_args!("{}: {cause}", self.name_of(sample))))?);
        }
        frames.attach_codes(codes);
        Ok(())
    }

    fn in_batches<T>(
        &self,
        model: &Model,
        engine: &mut dyn Engine,
        answer: impl Fn(&mut dyn Engine, &Frames) -> Result<Vec<T>, EngineError>,
    ) -> Result<Vec<T>, SetError> {
        let framer = Framer::new(self, model)?;
        let batch = (BATCH_BYTES / (8 * model.frame().words())).max(1).next_multiple_of(SoftEngine::BATCH);
        let (mut frames, mut answers) = (Frames::new(model.frame()), Vec::with_capacity(self.len()));
        for first in (0..self.len()).step_by(batch) {
            frames.clear();
            let samples = first..self.len().min(first + batch);
            framer.push(samples.clone(), &mut frames);
            self.attach_codes(model, samples, &mut frames)?;
            answers.extend(answer(engine, &frames)?);
        }
        Ok(answers)
    }
}
