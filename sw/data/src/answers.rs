//! A model's answers for a set: labels, scores and a regressor's values.

use std::ops::Range;

use glyphwalk_infer::{Classifier, Engine, Predictor, SoftEngine, Verdict};
use glyphwalk_model::ensemble::Sum;
use glyphwalk_model::{Frames, Input, Model};

use crate::framer::Framer;
use crate::{Content, Set, SetError, Values};

/// Frames are made and walked this many bytes at a time, which leaves room for the trees in a cache of 512 KiB.
const BATCH_BYTES: usize = 384 << 10;
/// A batch's verdicts and scores are held too.
const MOST_IN_A_BATCH: usize = 4096;

/// Runs a model on a set, some samples at a time.
pub struct Answerer<'a> {
    set: &'a Set,
    model: &'a Model,
    way: Way<'a>,
}

enum Way<'a> {
    /// In software, rows of numbers need no frames. That is 2 to 10 times as quick.
    Rows(Box<Predictor>, &'a Values, usize),
    Frames(Box<(Framer<'a>, Classifier<'a>)>, &'a mut dyn Engine),
}

/// Calls a method that the predictor and the classifier both have, under these names.
macro_rules! answer {
    ($self:ident, $samples:ident, $of_rows:ident, $of_frames:ident) => {
        match &mut $self.way {
            Way::Rows(predictor, values, columns) => {
                let places = $samples.start * *columns..$samples.end * *columns;
                match values {
                    Values::Bytes(bytes) => predictor.$of_rows(&bytes[places]),
                    Values::Singles(singles) => predictor.$of_rows(&singles[places]),
                    Values::Reals(reals) => predictor.$of_rows(&reals[places]),
                }
            }
            Way::Frames(host, engine) => {
                host.1.$of_frames(*engine, &$self.set.frames_of(&host.0, $self.model, $samples)?)
            }
        }
    };
}

impl<'a> Answerer<'a> {
    /// It is an error if the set does not suit the model.
    pub fn new(set: &'a Set, model: &'a Model, engine: &'a mut dyn Engine) -> Result<Self, SetError> {
        let framer = Framer::new(set, model)?;
        let way = match (set.rows(), model.input(), model.sum()) {
            (Some(rows), Input::Features(_), Some(_)) if engine.is_software() => {
                set.encode(model, 0..set.len(), drop)?;
                Way::Rows(Predictor::new(model)?.into(), &rows.values, rows.columns)
            }
            _ => Way::Frames((framer, Classifier::new(model)).into(), engine),
        };
        Ok(Self { set, model, way })
    }

    /// Lets verdicts come without runners-up, where that is quicker.
    pub fn needing_no_runners_up(mut self) -> Self {
        if let Way::Rows(predictor, ..) = &mut self.way {
            predictor.leave_out_runners_up();
        }
        self
    }

    /// All the set's samples, in batches of a good size.
    pub fn batches(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let batch = match self.way {
            Way::Rows(..) => MOST_IN_A_BATCH,
            Way::Frames(..) => (BATCH_BYTES / (8 * self.model.frame().words())).clamp(1, MOST_IN_A_BATCH),
        };
        let (batch, all) = (batch.next_multiple_of(SoftEngine::BATCH), self.set.len());
        (0..all).step_by(batch).map(move |first| first..all.min(first + batch))
    }

    /// As [`Set::classify`].
    pub fn verdicts(&mut self, samples: Range<usize>) -> Result<Vec<Verdict>, SetError> {
        Ok(answer!(self, samples, verdicts, classify)?)
    }

    /// As [`Set::values`].
    pub fn values(&mut self, samples: Range<usize>) -> Result<Vec<f64>, SetError> {
        self.linked_totals(samples, Sum::apply_link)
    }

    /// As [`Set::scores`].
    pub fn scores(&mut self, samples: Range<usize>) -> Result<Vec<f64>, SetError> {
        if self.model.sum().is_some() {
            return self.linked_totals(samples, Sum::to_scores);
        }
        let classes = self.model.classes().len();
        let mut scores = vec![0.0; samples.len() * classes];
        for (own, verdict) in scores.chunks_mut(classes).zip(self.verdicts(samples)?) {
            verdict
                .runners_up
                .iter()
                .for_each(|other| own[usize::from(other.class)] = other.confidence.into());
            own[usize::from(verdict.class)] = verdict.confidence.into();
        }
        Ok(scores)
    }

    fn linked_totals(
        &mut self,
        samples: Range<usize>,
        link: fn(&Sum, &mut [f64]),
    ) -> Result<Vec<f64>, SetError> {
        let mut totals = answer!(self, samples, totals, totals)?;
        if let Some(sum) = self.model.sum() {
            totals.chunks_mut(sum.base.len()).for_each(|own| link(sum, own));
        }
        Ok(totals)
    }

    fn all<T>(
        mut self,
        answer: fn(&mut Self, Range<usize>) -> Result<Vec<T>, SetError>,
    ) -> Result<Vec<T>, SetError> {
        let mut all = Vec::with_capacity(self.set.len());
        self.batches().try_for_each(|samples| answer(&mut self, samples).map(|own| all.extend(own)))?;
        Ok(all)
    }
}

impl Set {
    /// Every sample, prepared as the model says.
    pub fn frames(&self, model: &Model) -> Result<Frames, SetError> {
        self.frames_of(&Framer::new(self, model)?, model, 0..self.len())
    }

    /// Labels every sample, holding only a few frames at a time.
    pub fn classify(&self, model: &Model, engine: &mut dyn Engine) -> Result<Vec<Verdict>, SetError> {
        Answerer::new(self, model, engine)?.all(Answerer::verdicts)
    }

    /// A regressor's values: one for each of its outputs, sample after sample.
    pub fn values(&self, model: &Model, engine: &mut dyn Engine) -> Result<Vec<f64>, SetError> {
        Answerer::new(self, model, engine)?.all(Answerer::values)
    }

    /// The probability of each of the model's classes, sample after sample. A model that votes gives the
    /// confidences of its best classes, and 0 for the others.
    pub fn scores(&self, model: &Model, engine: &mut dyn Engine) -> Result<Vec<f64>, SetError> {
        Answerer::new(self, model, engine)?.all(Answerer::scores)
    }

    /// A quantized model's rows are kept with their frames, for a core that compares the features itself.
    fn frames_of(&self, framer: &Framer, model: &Model, samples: Range<usize>) -> Result<Frames, SetError> {
        let (mut frames, mut codes) = (Frames::new(model.frame()), Vec::new());
        framer.push(samples.clone(), &mut frames);
        self.encode(model, samples, |row| codes.extend(row))?;
        if model.is_quantized() {
            frames.attach_codes(codes);
        }
        Ok(frames)
    }

    /// Gives `each` a quantized model's rows. A value that does not fit its type is an error, whichever engine runs.
    fn encode(
        &self,
        model: &Model,
        samples: Range<usize>,
        mut each: impl FnMut(Vec<i64>),
    ) -> Result<(), SetError> {
        let (Input::Features(tests), true) = (model.input(), model.is_quantized()) else { return Ok(()) };
        for sample in samples {
            let row = match &self.content {
                Content::Files(pictures) => tests.encode(pictures[sample].pixels()),
                Content::Rows(rows) => tests.encode(&Vec::from_iter(
                    rows.values.range(sample * rows.columns..(sample + 1) * rows.columns),
                )),
            };
            each(row.map_err(|cause| self.fault(format_args!("{}: {cause}", self.name_of(sample))))?);
        }
        Ok(())
    }
}
