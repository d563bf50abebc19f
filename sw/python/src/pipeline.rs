//! The dataclasses of `_pipeline.py`, and their folding into a model.

use glyphwalk_library::forest::{Feature, Precision};
use glyphwalk_library::pipeline::{self, Operation, Step};
use glyphwalk_library::{CategoryCodes, Model};
use pyo3::prelude::*;

use crate::errors::invalid;

#[derive(FromPyObject)]
pub struct Column {
    source: u32,
    lookup: Option<Lookup>,
    steps: Vec<(String, f64)>,
}

#[derive(FromPyObject)]
struct Lookup {
    known: Vec<(f64, f64)>,
    missing: f64,
    other: f64,
}

impl Column {
    fn into_plain(self, precision: Precision) -> PyResult<pipeline::EncodedColumn> {
        let step = |(name, operand): (String, f64)| {
            let operation = match name.as_str() {
                "add" => Operation::Add,
                "subtract" => Operation::Subtract,
                "multiply" => Operation::Multiply,
                "divide" => Operation::Divide,
                "at-least" => Operation::AtLeast,
                "at-most" => Operation::AtMost,
                "fill-missing" => Operation::FillMissing,
                other => return Err(invalid(format!("{other:?} is no operation"))),
            };
            Ok(Step { operation, operand, precision })
        };
        let steps = self.steps.into_iter().map(step).collect::<PyResult<_>>()?;
        let lookup =
            self.lookup.map(|Lookup { known, missing, other }| pipeline::Lookup { known, missing, other });
        Ok(pipeline::EncodedColumn { lookup, scaled: pipeline::Column { source: self.source, steps } })
    }
}

/// `words` has an entry for each raw feature, and `names` has too or is empty.
pub fn fold(
    model: &Model,
    names: Vec<String>,
    words: Vec<Vec<String>>,
    columns: Vec<Column>,
    is_single: bool,
) -> PyResult<Model> {
    let precision = if is_single { Precision::Single } else { Precision::Double };
    let feature = |(index, mut words): (usize, Vec<String>)| {
        let mut feature = Feature::named(names.get(index).cloned().unwrap_or_default());
        if !words.is_empty() {
            words.push(CategoryCodes::ANY_OTHER.into());
        }
        feature.categories = words;
        feature
    };
    let features = words.into_iter().enumerate().map(feature).collect();
    let columns =
        columns.into_iter().map(|column| column.into_plain(precision)).collect::<PyResult<Vec<_>>>()?;
    let mut forest = model.to_forest().ok_or_else(|| invalid("the model is no sum of trees"))?;
    forest.origin += ", in a pipeline";
    pipeline::fold(&mut forest, features, precision, &columns).map_err(invalid)?;
    Model::from_forest(forest).map_err(invalid)
}
