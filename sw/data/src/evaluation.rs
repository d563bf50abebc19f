//! A model's answers beside a set's labels.

use std::collections::{BTreeMap, HashMap};

use glyphwalk_infer::Verdict;
use glyphwalk_model::{ClassId, Decision, Model};
use unicode_normalization::UnicodeNormalization;

use super::{Detection, Set, SetError, number_classes};

/// The class that a verdict favours, also if it is a reject. An ensemble rejects only where it has no guess.
pub fn best_guess(model: &Model, verdict: &Verdict) -> Option<ClassId> {
    let is_blank = verdict.rejected && matches!(model.decision(), Decision::Ensemble(_));
    (!is_blank).then_some(verdict.class)
}

/// How a classifier did on a labelled set.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// The model's classes, then the set's labels that the model lacks. All else counts places in this.
    pub classes: Vec<String>,
    /// All of them.
    pub samples: usize,
    /// Wrong answers. A reject is not an answer.
    pub errors: usize,
    /// The samples that the model would not answer.
    pub rejects: usize,
    /// For a label and an answer, or `None` for a reject: the samples, if there are any.
    pub confusion: BTreeMap<(usize, Option<usize>), usize>,
    /// The samples whose best guess is wrong, rejected or not.
    pub mistakes: Vec<Mistake>,
    /// For 0, 0.5%, 1%, ... 20% of the samples rejected, the least confident first: that share, and the
    /// share of all samples whose best guess is wrong and is kept.
    pub error_against_reject: Vec<(f64, f64)>,
    /// Of a detector: see [`Roc`](crate::Roc). [`Evaluation::new`] has no scores, and leaves it out.
    pub detection: Option<Detection>,
}

/// A sample whose best guess is wrong.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Mistake {
    /// Its place in the set, from 0.
    pub sample: usize,
    /// Its label, as a place in [`Evaluation::classes`].
    pub label: usize,
    /// The best guess, if the model has one.
    pub guess: Option<usize>,
    /// Whether the model would not answer.
    pub rejected: bool,
}

impl Evaluation {
    /// Compares each verdict with its sample's label. It is an error if the set has no labels.
    ///
    /// # Panics
    /// If there is not a verdict for each sample.
    pub fn new(set: &Set, model: &Model, verdicts: &[Verdict]) -> Result<Self, SetError> {
        assert_eq!(verdicts.len(), set.len(), "each sample needs a verdict");
        let (own_classes, labels) = number_classes(set.labels()?);
        let mut classes = model.classes().to_vec();
        let known: HashMap<&String, usize> = model.classes().iter().zip(0..).collect();
        let place = |label: String| {
            let respelled = || model.classes().iter().position(|class| is_same_value(class, &label));
            known.get(&label).copied().or_else(respelled).unwrap_or_else(|| {
                classes.push(label);
                classes.len() - 1
            })
        };
        let places: Vec<usize> = own_classes.into_iter().map(place).collect();

        let (mut errors, mut rejects, mut confusion, mut mistakes) = (0, 0, BTreeMap::new(), Vec::new());
        for (sample, (verdict, label)) in verdicts.iter().zip(labels).enumerate() {
            let (label, guess, rejected) =
                (places[label], best_guess(model, verdict).map(usize::from), verdict.rejected);
            *confusion.entry((label, guess.filter(|_| !rejected))).or_default() += 1;
            rejects += usize::from(rejected);
            if guess != Some(label) {
                errors += usize::from(!rejected);
                mistakes.push(Mistake { sample, label, guess, rejected });
            }
        }
        let mut outcomes = Vec::from_iter(verdicts.iter().map(|verdict| (verdict.confidence, false)));
        mistakes.iter().for_each(|mistake| outcomes[mistake.sample].1 = true);
        let error_against_reject = crate::error_against_reject(outcomes, mistakes.len(), set.len());
        Ok(Self {
            classes,
            samples: set.len(),
            errors,
            rejects,
            confusion,
            mistakes,
            error_against_reject,
            detection: None,
        })
    }
}

/// The class that a label names, by its text or else by its value.
pub fn class_named(classes: &[String], label: &str) -> Option<ClassId> {
    let respelled = || classes.iter().position(|class| is_same_value(class, label));
    classes.iter().position(|class| class == label).or_else(respelled).map(|class| class as ClassId)
}

/// `3` is `3.0`, `TRUE` is `True` and `1`, and an accent may be composed or not.
fn is_same_value(a: &str, b: &str) -> bool {
    let value = |text: &str| {
        text.parse::<f64>().ok().or_else(|| text.to_lowercase().parse::<bool>().ok().map(f64::from))
    };
    value(a).is_some_and(|own| value(b) == Some(own))
        || !(a.is_ascii() && b.is_ascii()) && a.nfc().eq(b.nfc())
}
