use std::ops::Range;
use std::path::Path;

use glyphwalk_data::Answerer;
use serde::Serialize;

use crate::forest::Link;
use crate::{Engine, Error, Model, Progress, Set, SetOptions, best_guess, spell_values};

/// As [`Set::open_with`], and `progress` hears what was passed over or assumed.
pub fn open_set(
    path: impl AsRef<Path>,
    options: &SetOptions,
    model: Option<&Model>,
    progress: &dyn Progress,
) -> Result<Set, Error> {
    let set = Set::open_with(path, options, model)?;
    set.warnings().iter().for_each(|warning| progress.warn(&set.fault(warning).to_string()));
    Ok(set)
}

/// A model's answer for one sample.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Prediction<'m> {
    /// Its place in the set, from 0.
    pub sample: usize,
    /// A classifier's best guess, if it has one.
    pub label: Option<&'m str>,
    /// Whether a classifier would not answer.
    pub rejected: bool,
    /// A classifier's, from 0 to 1.
    pub confidence: f32,
    /// A regressor's value of each output.
    pub values: Vec<f64>,
    /// The probability of each class, if they were asked for and the model has any.
    pub scores: Vec<f64>,
}

/// Each sample's answer in turn. They are worked out as they are asked for, a few thousand at a time.
pub fn classify<'a>(
    model: &'a Model,
    set: &'a Set,
    engine: &'a mut dyn Engine,
    with_scores: bool,
) -> Result<impl Iterator<Item = Result<Prediction<'a>, Error>>, Error> {
    // A regressor's values are its scores, unless they are labels.
    let has_scores = !model.is_regressor() || model.sum().is_some_and(|sum| sum.link == Link::MultiLabel);
    let (mut answerer, each) =
        (Answerer::new(set, model, engine)?.needing_no_runners_up(), model.classes().len());
    let batches = answerer.batches();
    let mut answer = move |samples: Range<usize>| -> Result<Vec<Prediction<'a>>, Error> {
        let mut all =
            Vec::from_iter(samples.clone().map(|sample| Prediction { sample, ..Default::default() }));
        if with_scores && has_scores {
            let scores = answerer.scores(samples.clone())?;
            all.iter_mut().zip(scores.chunks(each)).for_each(|(own, scores)| own.scores = scores.into());
        }
        if model.is_regressor() {
            let values = answerer.values(samples)?;
            all.iter_mut().zip(values.chunks(each)).for_each(|(own, values)| own.values = values.into());
        } else {
            for (own, verdict) in all.iter_mut().zip(answerer.verdicts(samples)?) {
                own.label = best_guess(model, &verdict).map(|class| model.label(class));
                (own.rejected, own.confidence) = (verdict.rejected, verdict.confidence);
            }
        }
        Ok(all)
    };
    Ok(batches.flat_map(move |samples| {
        let (all, fault) = answer(samples).map_or_else(|error| (Vec::new(), Some(error)), |all| (all, None));
        all.into_iter().map(Ok).chain(fault.map(Err))
    }))
}

#[derive(Serialize)]
struct Record<'m> {
    #[serde(skip_serializing_if = "Option::is_none")]
    confidence: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<Option<&'m str>>,
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    rejected: Option<bool>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    scores: Vec<Option<f64>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    values: Vec<Option<f64>>,
}

impl<'m> Prediction<'m> {
    /// Serialized, it is one of the results of `classify --json`.
    pub fn record(&self, model: &Model, set: &Set) -> impl Serialize + use<'m> {
        let numbers = |numbers| spell_values(model, numbers).map(|own| own.parse().ok()).collect();
        let classifies = !model.is_regressor();
        Record {
            confidence: classifies.then(|| (f64::from(self.confidence) * 1e4).round() / 1e4),
            label: classifies.then_some(self.label),
            name: set.name_of(self.sample),
            rejected: classifies.then_some(self.rejected),
            scores: numbers(&self.scores),
            values: numbers(&self.values),
        }
    }
}
