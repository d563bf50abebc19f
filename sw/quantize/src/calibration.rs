//! The rows that scales are taken from, and that losses are measured on.

use std::collections::{HashMap, HashSet};

use glyphwalk_data::{Set, SetError, class_named};
use glyphwalk_model::Model;
use glyphwalk_model::ensemble::{Encoding, IntegerRule};

use crate::exam::Exam;
use crate::matrix::{Matrix, mean};
use crate::source::Source;
use crate::{Metric, QuantizeError};

/// Fewer rows cannot show whether a classifier predicts their labels.
const ROWS_TO_JUDGE_LABELS: usize = 40;
/// A classifier that is right less than this many times as often as a guess is taken to predict something else.
const LEAST_SKILL: f64 = 1.1;
/// Validation rows are refused if this share more of them are calibration rows than chance explains.
const MOST_SHARED: f64 = 0.25;

/// Rows like those that the model will meet, with or without their right answers.
#[derive(Clone, Debug)]
pub struct Calibration {
    values: Vec<f64>,
    columns: usize,
    labels: Labels,
    /// What errors call each row. Empty if rows go by number.
    names: Vec<String>,
}

#[derive(Clone, Debug)]
enum Labels {
    None,
    Text(Vec<String>),
    Numbers(Vec<f64>),
}

/// What rows are given for.
#[derive(Clone, Copy)]
pub(crate) enum Role {
    Calibration,
    Validation,
}

impl Role {
    pub(crate) fn fault(self, cause: String) -> QuantizeError {
        match self {
            Self::Calibration => QuantizeError::Calibration(cause),
            Self::Validation => QuantizeError::Validation(cause),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Calibration => "calibration",
            Self::Validation => "validation",
        }
    }
}

/// Rows that suit the float model, with its outputs.
pub(crate) struct Sample {
    pub(crate) role: Role,
    pub(crate) rows: Matrix,
    /// A regressor's targets, or a 1 for each row's class.
    pub(crate) labels: Option<Matrix>,
    pub(crate) float: Matrix,
    names: Vec<String>,
}

impl Calibration {
    /// Rows of `columns` values, one row after another, in the order of the model's features.
    /// A missing value is NaN, and a category is its code.
    pub fn new(values: Vec<f64>, columns: usize) -> Self {
        Self { values, columns, labels: Labels::None, names: Vec::new() }
    }

    /// Gives each row its class, by the model's name for it.
    pub fn with_labels(self, labels: Vec<String>) -> Self {
        Self { labels: Labels::Text(labels), ..self }
    }

    /// Gives each row the values that a regressor should answer, one row after another.
    pub fn with_targets(self, targets: Vec<f64>) -> Self {
        Self { labels: Labels::Numbers(targets), ..self }
    }

    /// A set's rows, and its labels if it has any. Open the set for the model, so that columns are found by name.
    pub fn from_set(set: &Set, model: &Model) -> Result<Self, SetError> {
        let no_rows =
            || set.fault("it holds picture files, and calibration needs rows of numbers, as in a CSV file");
        let rows = set.rows().ok_or_else(no_rows)?;
        let labels = match set.labels() {
            Ok(_) if model.is_regressor() => Labels::Numbers(set.targets(model.classes().len())?),
            Ok(labels) => Labels::Text(labels.to_vec()),
            Err(_) => Labels::None,
        };
        let names = (0..set.len()).map(|row| set.name_of(row)).collect();
        Ok(Self { labels, names, ..Self::new(rows.values().collect(), rows.columns()) })
    }

    /// `order` has the column of each of the source's features, if those have been moved.
    pub(crate) fn sample(
        &self,
        role: Role,
        source: &Source,
        order: Option<&[usize]>,
        metric: Metric,
        warnings: &mut Vec<String>,
    ) -> Result<Sample, QuantizeError> {
        self.check(source).map_err(|cause| role.fault(cause))?;
        let values = match order {
            Some(order) => {
                self.values.chunks(self.columns).flat_map(|row| order.iter().map(|&own| row[own])).collect()
            }
            None => self.values.clone(),
        };
        let rows = Matrix { values, width: self.columns };
        let (float, mut labels) =
            (rows.outputs(source.model), self.labels(source).map_err(|cause| role.fault(cause))?);
        if let Some(doubt) = labels.as_ref().and_then(|labels| doubt_labels(source.rule, labels, &float)) {
            warnings.push(format!(
                "the float model does not predict the labels of the {} rows ({doubt}), so they are left out and losses \
                 are against its own answers: name the right column with --label-column",
                role.name()
            ));
            labels = None;
        }
        let has_both = |labels: &Matrix| (0..2).all(|class| labels.column(class).any(|own| own > 0.0));
        if metric.is_of_ranks() && !labels.as_ref().is_some_and(has_both) {
            return Err(role.fault(format!("{metric} needs labels that the model predicts, of both classes")));
        }
        Ok(Sample { role, rows, labels, float, names: self.names.clone() })
    }

    fn check(&self, source: &Source) -> Result<(), String> {
        let (columns, features) = (self.columns, source.features.len());
        if columns != features {
            Err(format!("a row has {columns} values, and the model takes {features}"))
        } else if self.values.is_empty() {
            Err("there are no rows".into())
        } else if !self.values.len().is_multiple_of(columns) {
            Err(format!("{} values are no whole number of rows of {columns}", self.values.len()))
        } else {
            Ok(())
        }
    }

    /// The right answers, if the rows have any.
    fn labels(&self, source: &Source) -> Result<Option<Matrix>, String> {
        let is_regressor = source.rule == IntegerRule::Values;
        let (rows, each) = (self.values.len() / self.columns, if is_regressor { source.totals() } else { 1 });
        let count = |given: usize| match given == each * rows {
            true => Ok(()),
            false => Err(format!("there are {given} labels, and {rows} rows need {each} each")),
        };
        match &self.labels {
            Labels::None => return Ok(None),
            Labels::Text(labels) => count(labels.len()).and_then(|()| match is_regressor {
                true => self.targets(
                    labels.iter().map(|label| label.trim().parse().unwrap_or(f64::NAN)).collect(),
                    each,
                ),
                false => self.classes(labels, source),
            }),
            Labels::Numbers(numbers) => count(numbers.len()).and_then(|()| match is_regressor {
                true => self.targets(numbers.clone(), each),
                false => self.classes(&Vec::from_iter(numbers.iter().map(f64::to_string)), source),
            }),
        }
        .map(Some)
    }

    fn targets(&self, values: Vec<f64>, width: usize) -> Result<Matrix, String> {
        match values.iter().position(|target| !target.is_finite()) {
            Some(place) => {
                Err(format!("{}: a regressor's label must be a number", name_of(&self.names, place / width)))
            }
            None => Ok(Matrix { values, width }),
        }
    }

    fn classes(&self, labels: &[String], source: &Source) -> Result<Matrix, String> {
        let (classes, mut known) = (source.model.classes(), HashMap::new());
        let class_of = |(row, label)| {
            known.entry(label).or_insert_with(|| class_named(classes, label)).map(usize::from).ok_or_else(|| {
                let (row, first) = (name_of(&self.names, row), &classes[0]);
                format!("{row}: the label {label:?} is none of the model's classes, of which the first is {first:?}")
            })
        };
        let found: Result<Vec<_>, _> = labels.iter().map(String::as_str).enumerate().map(class_of).collect();
        Ok(Matrix::one_hot(found?.into_iter(), classes.len().max(2)))
    }
}

fn name_of(names: &[String], row: usize) -> String {
    names.get(row).cloned().unwrap_or_else(|| format!("row {row}"))
}

/// The figure by which the float model does no better on these labels than guessing, if it does not.
fn doubt_labels(rule: IntegerRule, labels: &Matrix, float: &Matrix) -> Option<String> {
    let score = |metric| 100.0 - mean(&Exam::of(metric, Some(labels), float).float.errors);
    if rule == IntegerRule::Values {
        return (score(Metric::R2) < 0.0).then(|| "its R² is below 0".into());
    }
    let classes = HashSet::<_>::from_iter(labels.classes()).len();
    let (metric, name) =
        if float.width == 1 { (Metric::Auc, "AUC") } else { (Metric::Balanced, "balanced accuracy") };
    let found = score(metric);
    (classes > 1 && labels.len() >= ROWS_TO_JUDGE_LABELS && found < 100.0 * LEAST_SKILL / classes as f64)
        .then(|| format!("its {name} is {found:.1}%"))
}

impl Sample {
    /// The labels, if the metric is measured against them.
    pub(crate) fn labels_for(&self, metric: Metric) -> Option<&Matrix> {
        self.labels.as_ref().filter(|_| metric != Metric::MaxError)
    }

    pub(crate) fn select(&self, chosen: &[usize]) -> Self {
        let (rows, float) = (self.rows.select(chosen), self.float.select(chosen));
        let labels = self.labels.as_ref().map(|labels| labels.select(chosen));
        Self { role: self.role, rows, labels, float, names: Vec::new() }
    }

    pub(crate) fn check_fit(&self, source: &Source, encodings: &[Encoding]) -> Result<(), QuantizeError> {
        for (row, values) in self.rows.rows().enumerate() {
            for (feature, (encoding, &value)) in encodings.iter().zip(values).enumerate() {
                encoding.encode(value).map_err(|cause| {
                    let is_clear = source.is_ordered(feature) || value.is_nan();
                    let hint =
                        if is_clear { "" } else { "; it is tested for equality, so it cannot be scaled" };
                    let (row, feature) = (name_of(&self.names, row), source.name_of(feature));
                    self.role.fault(format!("{row}: {feature}: {cause}{hint}"))
                })?;
            }
        }
        Ok(())
    }

    /// Refuses rows that are largely the calibration rows again. Coarse features repeat by chance, and as often
    /// within the calibration rows.
    pub(crate) fn check_apart_from(&self, calibration: &Self) -> Result<(), QuantizeError> {
        let key = |row: &[f64]| {
            let mut hasher = std::hash::DefaultHasher::new();
            row.iter().for_each(|value| std::hash::Hasher::write_u64(&mut hasher, value.to_bits()));
            std::hash::Hasher::finish(&hasher)
        };
        let mut counts = HashMap::<_, usize>::new();
        calibration.rows.rows().for_each(|row| *counts.entry(key(row)).or_default() += 1);
        let repeated =
            counts.values().filter(|&&count| count > 1).sum::<usize>() as f64 / calibration.rows.len() as f64;
        let (shared, rows) =
            (self.rows.rows().filter(|row| counts.contains_key(&key(row))).count(), self.rows.len());
        if shared as f64 > (repeated + MOST_SHARED) * rows as f64 {
            let cause = format!(
                "{shared} of its {rows} rows are calibration rows too, and validation takes new ones"
            );
            return Err(self.role.fault(cause));
        }
        Ok(())
    }
}
