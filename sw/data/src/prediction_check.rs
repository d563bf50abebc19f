//! An imported model's answers beside those of the library that trained it.

use glyphwalk_infer::SoftEngine;
use glyphwalk_model::Model;

use crate::regression::number_words;
use crate::{Set, SetError, best_guess, class_named, spell_values};

/// Values may differ by this share of their size. Single precision holds 7 digits, and a sum of some thousands of
/// trees in another order loses up to two of them.
const TOLERANCE: f64 = 1e-5;

/// A sample for which a model does not give the library's prediction.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// Its place in the set, from 0.
    pub sample: usize,
    /// The library's prediction, as the set has it.
    pub expected: String,
    /// The model's.
    pub found: String,
}

impl Set {
    /// The samples whose label is not what the model predicts.
    ///
    /// The labels are classes, a regressor's values, or a classifier's probabilities: one for each class, or of
    /// two classes the second's. Numbers may differ by 1 part in 100,000, or by what their printing has lost.
    pub fn differences(&self, model: &Model) -> Result<Vec<Difference>, SetError> {
        let (labels, classes, engine) = (self.labels()?, model.classes(), &mut SoftEngine::new(model));
        // Whether each label is so many probabilities, and not all of those are 0 or 1.
        let holds = |count: usize| {
            self.targets(count).is_ok_and(|numbers| {
                numbers.iter().all(|own| (0.0..=1.0).contains(own))
                    && numbers.iter().any(|own| own.fract() != 0.0)
            })
        };
        let are_classes = || labels.iter().all(|label| class_named(classes, label).is_some());
        let (found, each) = if (model.is_regressor() || !are_classes()) && holds(classes.len()) {
            (self.scores(model, engine)?, classes.len())
        } else if model.is_regressor() {
            (self.values(model, engine)?, classes.len())
        } else if classes.len() == 2 && !are_classes() && holds(1) {
            (self.scores(model, engine)?.into_iter().skip(1).step_by(2).collect(), 1)
        } else {
            let verdicts = self.classify(model, engine)?;
            let guesses = verdicts.iter().map(|verdict| best_guess(model, verdict));
            let unlike = guesses.enumerate().filter(|&(sample, guess)| {
                guess.is_none_or(|class| {
                    class_named(std::slice::from_ref(&classes[usize::from(class)]), &labels[sample]).is_none()
                })
            });
            return Ok(Vec::from_iter(unlike.map(|(sample, guess)| Difference {
                sample,
                expected: labels[sample].clone(),
                found: guess.map_or("?", |class| model.label(class)).to_owned(),
            })));
        };
        let expected = self.targets(each)?;
        // A total near 0 is the difference of large scores, so its error goes with the usual size.
        let usual = expected.iter().map(|value| value.abs()).sum::<f64>() / expected.len() as f64;
        let lost = lost_in_printing(labels.iter().flat_map(|label| number_words(label, each)));
        let is_near = |(found, expected): (&f64, &f64)| {
            (found - expected).abs() <= TOLERANCE * expected.abs().max(usual) + lost(*expected)
        };
        let samples = found.chunks(each).zip(expected.chunks(each)).enumerate();
        let unlike = samples.filter(|(_, (found, expected))| !found.iter().zip(*expected).all(is_near));
        Ok(Vec::from_iter(unlike.map(|(sample, (found, _))| Difference {
            sample,
            expected: labels[sample].clone(),
            found: Vec::from_iter(spell_values(model, found)).join(" "),
        })))
    }
}

/// Half of the last digit, of numbers that were printed to some decimals or to some significant digits. The
/// longest of them shows how many. Whole numbers are taken as exact.
fn lost_in_printing<'w>(words: impl Iterator<Item = &'w str>) -> impl Fn(f64) -> f64 {
    let (mut decimals, mut significant) = (0, 0);
    for word in words {
        let (digits, exponent) = word.split_once(['e', 'E']).unwrap_or((word, "0"));
        let fraction = digits.split_once(['.', ',']).map_or(0, |(_, fraction)| fraction.len() as i32);
        decimals = decimals.max(fraction.saturating_sub(exponent.parse().unwrap_or(0)));
        let counted = digits.trim_start_matches(['-', '+', '0', '.', ',']).bytes().filter(u8::is_ascii_digit);
        significant = significant.max(counted.count() as i32);
    }
    move |value: f64| {
        let last_digit = (value.abs().log10().floor() + 1.0 - f64::from(significant)).max((-decimals).into());
        if decimals == 0 { 0.0 } else { 0.5 * 10f64.powf(last_digit) }
    }
}
