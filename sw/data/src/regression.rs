//! A regressor's values beside a set's targets.

use glyphwalk_model::Model;
use glyphwalk_model::ensemble::{Link, Precision};

use crate::{Set, SetError};

/// How far a regressor's values are from their targets, in the targets' unit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RegressionErrors {
    /// The root of the mean squared error.
    pub rmse: f64,
    /// The mean absolute error.
    pub mae: f64,
    /// The largest absolute error.
    pub max_error: f64,
    /// The share of the targets' variance that the values explain. `None` if the targets are all alike.
    pub r2: Option<f64>,
}

/// A regressor's errors on a set.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Regression {
    /// Over all outputs. Its `r2` is the mean of theirs.
    pub all: RegressionErrors,
    /// For each of the model's outputs.
    pub outputs: Vec<RegressionErrors>,
    /// The samples in which some value is not its target. It tells most of a model that gives several labels.
    pub unequal: usize,
}

impl Regression {
    /// `values` is what [`Set::values`] gives.
    pub fn new(set: &Set, model: &Model, values: &[f64]) -> Result<Self, SetError> {
        let count = model.classes().len();
        let targets = set.targets(count)?;
        let of_output = |output: usize| {
            let pairs = || values.iter().zip(&targets).skip(output).step_by(count);
            let mean = |of: &dyn Fn(f64, f64) -> f64| {
                pairs().map(|(&value, &target)| of(value, target)).sum::<f64>() / set.len() as f64
            };
            let (centre, squared) =
                (mean(&|_, target| target), mean(&|value, target| (value - target).powi(2)));
            let variance = mean(&|_, target| (target - centre).powi(2));
            RegressionErrors {
                rmse: squared.sqrt(),
                mae: mean(&|value, target| (value - target).abs()),
                max_error: pairs().map(|(value, target)| (value - target).abs()).fold(0.0, f64::max),
                r2: (variance > 0.0).then(|| 1.0 - squared / variance),
            }
        };
        let outputs = Vec::from_iter((0..count).map(of_output));
        let all = RegressionErrors {
            rmse: (outputs.iter().map(|own| own.rmse.powi(2)).sum::<f64>() / count as f64).sqrt(),
            mae: outputs.iter().map(|own| own.mae).sum::<f64>() / count as f64,
            max_error: outputs.iter().map(|own| own.max_error).fold(0.0, f64::max),
            r2: outputs.iter().map(|own| own.r2).sum::<Option<f64>>().map(|sum| sum / count as f64),
        };
        let unequal =
            values.chunks(count).zip(targets.chunks(count)).filter(|(own, targets)| own != targets).count();
        Ok(Self { all, outputs, unequal })
    }
}

impl Set {
    /// The labels as numbers: so many for each sample, parted by blanks or commas.
    pub fn targets(&self, each: usize) -> Result<Vec<f64>, SetError> {
        let mut targets = Vec::with_capacity(self.len());
        for (sample, label) in self.labels()?.iter().enumerate() {
            let words = Vec::from_iter(number_words(label, each));
            let numbers = words
                .iter()
                .map(|word| word.replace(',', ".").parse().ok().filter(|own: &f64| own.is_finite()));
            let numbers = numbers.collect::<Option<Vec<f64>>>().filter(|numbers| numbers.len() == each);
            targets.extend(numbers.ok_or_else(|| {
                let wanted = if each == 1 { "a number".into() } else { format!("{each} numbers") };
                self.fault(format_args!("{}: the label {label:?} is not {wanted}", self.name_of(sample)))
            })?);
        }
        Ok(targets)
    }
}

/// A label's numbers. A comma is a decimal mark, unless it takes commas to make `count` of them.
pub(crate) fn number_words(label: &str, count: usize) -> impl Iterator<Item = &str> {
    let words = move |with_commas: bool| {
        let is_gap = move |symbol: char| {
            symbol.is_whitespace() || "[];".contains(symbol) || with_commas && symbol == ','
        };
        label.split(is_gap).filter(|word| !word.is_empty())
    };
    words(words(true).count() == count)
}

/// A model's values or scores, each in the fewest digits that read back as the same number.
pub fn spell_values<'v>(model: &Model, values: &'v [f64]) -> impl Iterator<Item = String> + use<'v> {
    let is_single = model.sum().is_none_or(|sum| sum.precision == Precision::Single);
    let are_labels = model.sum().is_some_and(|sum| sum.link == Link::MultiLabel);
    values.iter().map(move |&value| {
        let text = if is_single { format!("{:?}", value as f32) } else { format!("{value:?}") };
        if are_labels && value.fract() == 0.0 { value.to_string() } else { text }
    })
}
