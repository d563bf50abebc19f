//! The rows that scales are taken from, and that losses are measured on.

use glyphwalk_data::{Set, SetError, class_named};
use glyphwalk_model::Model;
use glyphwalk_model::ensemble::IntegerRule;
use std::collections::HashMap;

use crate::QuantizeError;
use crate::loss::Answers;
use crate::source::Source;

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

fn fault<T>(cause: impl Into<String>) -> Result<T, QuantizeError> {
    Err(QuantizeError::Calibration(cause.into()))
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

    pub(crate) fn len(&self) -> usize {
        self.values.len() / self.columns
    }

    pub(crate) fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values.chunks_exact(self.columns)
    }

    pub(crate) fn column(&self, column: usize) -> impl Iterator<Item = f64> + Clone {
        self.values[column..].iter().step_by(self.columns).copied()
    }

    pub(crate) fn name_of(&self, row: usize) -> String {
        self.names.get(row).cloned().unwrap_or_else(|| format!("row {row}"))
    }

    /// The other methods assume that this has passed.
    pub(crate) fn check(&self, source: &Source) -> Result<(), QuantizeError> {
        let (columns, features) = (self.columns, source.features.len());
        if columns != features {
            fault(format!("a row has {columns} values, and the model takes {features}"))
        } else if self.values.is_empty() {
            fault("there are no rows")
        } else if !self.values.len().is_multiple_of(columns) {
            fault(format!("{} values are no whole number of rows of {columns}", self.values.len()))
        } else {
            Ok(())
        }
    }

    /// The right answers, if the rows have any.
    pub(crate) fn truth(&self, source: &Source) -> Result<Option<Answers>, QuantizeError> {
        let is_regressor = source.rule == IntegerRule::Values;
        let each = if is_regressor { source.totals() } else { 1 };
        let given = match &self.labels {
            Labels::None => return Ok(None),
            Labels::Text(labels) => labels.len(),
            Labels::Numbers(numbers) => numbers.len(),
        };
        if given != each * self.len() {
            return fault(format!("there are {given} labels, and {} rows need {each} each", self.len()));
        }
        let answers = match &self.labels {
            Labels::Text(labels) if is_regressor => self.targets(
                labels.iter().map(|label| label.trim().parse().unwrap_or(f64::NAN)).collect(),
                each,
            )?,
            Labels::Numbers(numbers) if is_regressor => self.targets(numbers.clone(), each)?,
            Labels::Numbers(numbers) => {
                self.classes(&Vec::from_iter(numbers.iter().map(f64::to_string)), source)?
            }
            Labels::Text(labels) => self.classes(labels, source)?,
            Labels::None => return Ok(None),
        };
        Ok(Some(answers))
    }

    fn targets(&self, targets: Vec<f64>, each: usize) -> Result<Answers, QuantizeError> {
        match targets.iter().position(|target| !target.is_finite()) {
            Some(place) => {
                fault(format!("{}: a regressor's label must be a number", self.name_of(place / each)))
            }
            None => Ok(Answers::Values(targets)),
        }
    }

    fn classes(&self, labels: &[String], source: &Source) -> Result<Answers, QuantizeError> {
        let (classes, mut known) = (source.model.classes(), HashMap::new());
        let class_of = |(row, label)| match *known.entry(label).or_insert_with(|| class_named(classes, label))
        {
            Some(class) => Ok(class),
            None => fault(format!(
                "{}: the label {label:?} is none of the model's classes, of which the first is {:?}",
                self.name_of(row),
                classes[0]
            )),
        };
        labels
            .iter()
            .map(String::as_str)
            .enumerate()
            .map(class_of)
            .collect::<Result<_, _>>()
            .map(Answers::Classes)
    }
}
