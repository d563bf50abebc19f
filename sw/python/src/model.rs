//! The native model's methods.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::OnceLock;

use glyphwalk_library::forest::Condition;
use glyphwalk_library::pipeline::{Cell, ColumnCodes, probe_rows};
use glyphwalk_library::{
    Calibration, FeatureTests, Input, Model, ModelFacts, Part, Predictor, QuantizeOptions, Spelling, export,
};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::arrays::{Rows, elements, to_buffer};
use crate::errors::{invalid, json_of};
use crate::keywords::{Keywords, fill};
use crate::pipeline;

/// Rows, and perhaps their labels.
type Labelled = (Rows, Option<Vec<String>>);

#[pyclass(frozen, name = "Model", module = "glyphwalk._native")]
pub struct PyModel {
    pub model: Model,
    predictor: OnceLock<Result<Predictor, String>>,
}

impl From<Model> for PyModel {
    fn from(model: Model) -> Self {
        Self { model, predictor: OnceLock::new() }
    }
}

impl PyModel {
    fn tests(&self) -> Option<&FeatureTests> {
        if let Input::Features(tests) = self.model.input() { Some(tests) } else { None }
    }

    fn predictor(&self) -> PyResult<&Predictor> {
        let build = || Predictor::new(&self.model).map_err(|error| error.to_string());
        self.predictor.get_or_init(build).as_ref().map_err(invalid)
    }
}

/// Calls one of the predictor's methods, for either type of row.
macro_rules! predict {
    ($model:ident.$method:ident($rows:ident)) => {
        match &$rows {
            Rows::Single(rows) => $model.predictor()?.$method(elements(rows)?).map_err(invalid),
            Rows::Double(rows) => $model.predictor()?.$method(elements(rows)?).map_err(invalid),
        }
    };
}

#[pymethods]
impl PyModel {
    #[getter]
    fn classes(&self) -> Vec<String> {
        self.model.classes().to_vec()
    }

    /// 0 for a model of pictures or print.
    #[getter]
    fn features(&self) -> usize {
        self.tests().map_or(0, FeatureTests::features)
    }

    #[getter]
    fn feature_names(&self) -> Vec<String> {
        self.tests().map_or(Vec::new(), |tests| tests.names().to_vec())
    }

    #[getter]
    fn is_quantized(&self) -> bool {
        self.model.is_quantized()
    }

    #[getter]
    fn is_regressor(&self) -> bool {
        self.model.is_regressor()
    }

    #[getter]
    fn nodes(&self) -> usize {
        self.model.node_count()
    }

    #[getter]
    fn origin(&self) -> &str {
        self.model.origin()
    }

    #[getter]
    fn trees(&self) -> usize {
        self.model.trees().len()
    }

    fn categories(&self, feature: usize) -> Vec<String> {
        self.tests().map_or(Vec::new(), |tests| tests.categories(feature).to_vec())
    }

    /// The code of each distinct value of a column, and warnings. A value is its text and, unless it is a string,
    /// its number, which is NaN if it is missing.
    fn category_codes(&self, feature: usize, values: Vec<(String, Option<f64>)>) -> (Vec<f64>, Vec<String>) {
        let Some(tests) = self.tests() else { return Default::default() };
        let cell = |number: f64| if number.is_nan() { Cell::Missing } else { Cell::Number(number) };
        let cells = Vec::from_iter(
            values.iter().map(|(text, number)| (text.as_str(), number.map_or(Cell::Text, cell))),
        );
        let found = ColumnCodes::new(tests, feature, &cells, Some(Spelling::Exact));
        (found.codes, found.warnings)
    }

    /// The features that some tree compares with a threshold.
    fn compared_features(&self) -> BTreeSet<u32> {
        let tests = self.tests().map_or(&[][..], FeatureTests::tests).iter();
        tests.filter(|test| matches!(test.condition, Condition::Above(_))).map(|test| test.feature).collect()
    }

    fn probe_rows<'py>(
        &self,
        python: Python<'py>,
        values: Vec<Vec<f64>>,
        with_missing: bool,
        count: usize,
    ) -> PyResult<Bound<'py, PyByteArray>> {
        to_buffer(python, &probe_rows(&self.model, values, with_missing, count), f64::to_ne_bytes)
    }

    fn predict_totals<'py>(&self, python: Python<'py>, rows: Rows) -> PyResult<Bound<'py, PyByteArray>> {
        to_buffer(python, &python.detach(|| predict!(self.totals(rows)))?, f64::to_ne_bytes)
    }

    fn predict_classes<'py>(&self, python: Python<'py>, rows: Rows) -> PyResult<Bound<'py, PyByteArray>> {
        to_buffer(python, &python.detach(|| predict!(self.classes(rows)))?, u16::to_ne_bytes)
    }

    fn predict_scores<'py>(&self, python: Python<'py>, rows: Rows) -> PyResult<Bound<'py, PyByteArray>> {
        to_buffer(python, &python.detach(|| predict!(self.scores(rows)))?, f64::to_ne_bytes)
    }

    fn predict_values<'py>(&self, python: Python<'py>, rows: Rows) -> PyResult<Bound<'py, PyByteArray>> {
        to_buffer(python, &python.detach(|| predict!(self.values(rows)))?, f64::to_ne_bytes)
    }

    fn save(&self, python: Python<'_>, path: PathBuf) -> PyResult<()> {
        Ok(python.detach(|| self.model.save(path))?)
    }

    fn to_bytes(&self) -> Vec<u8> {
        self.model.to_bytes()
    }

    fn inspect(&self) -> String {
        json_of(&ModelFacts::of(&self.model))
    }

    fn export(&self, part: &str, tree: Option<usize>) -> PyResult<String> {
        Part::named(part, tree).and_then(|part| export(&self.model, part)).map_err(invalid)
    }

    /// The same trees, taking the raw features from which a pipeline makes their `columns`.
    fn behind(
        &self,
        python: Python<'_>,
        names: Vec<String>,
        words: Vec<Vec<String>>,
        columns: Vec<pipeline::Column>,
        is_single: bool,
    ) -> PyResult<Self> {
        python.detach(|| pipeline::fold(&self.model, names, words, columns, is_single).map(Self::from))
    }

    fn quantize(
        &self,
        python: Python<'_>,
        types: Vec<String>,
        calibration: Option<Labelled>,
        validation: Option<Labelled>,
        keywords: Keywords,
    ) -> PyResult<(Self, String, Vec<String>)> {
        let types = types.iter().map(|name| name.parse()).collect::<Result<_, String>>().map_err(invalid)?;
        let mut options = QuantizeOptions::new(types);
        fill!(keywords.take => options; max_loss, score_bits, seed, max_luts, max_latency, lut_inputs, threshold);
        fill!(keywords.parse => options; scales);
        options.metric = keywords.parse("metric")?;
        options.like = keywords.take::<Bound<Self>>("like")?.map(|earlier| earlier.get().model.clone());
        keywords.finish()?;
        let open = |(rows, labels): Labelled| {
            let rows = Calibration::new(rows.to_doubles()?, self.features());
            PyResult::Ok(match labels {
                None => rows,
                Some(labels) if self.is_regressor() => {
                    rows.with_targets(labels.iter().map(|label| label.parse().unwrap_or(f64::NAN)).collect())
                }
                Some(labels) => rows.with_labels(labels),
            })
        };
        let calibration = calibration.map(open).transpose()?;
        options.validation = validation.map(open).transpose()?;
        let done = python.detach(|| glyphwalk_library::quantize(&self.model, &options, calibration.as_ref()));
        let done = done.map_err(invalid)?;
        Ok((done.model.into(), json_of(&done.report), done.warnings))
    }
}
