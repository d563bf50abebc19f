//! The ways to a model: its file, a library's file, and the dataclasses of `_trees.py`.

use std::collections::HashMap;
use std::path::PathBuf;

use glyphwalk_library::forest::{
    Branch, Choice, DecisionTree, Feature, Forest, Inputs, LeafValue, Link, Precision, Rule, Score, Split,
    SplitNode, Sum,
};
use glyphwalk_library::{ImportError, ImportOptions, Imported, Iterations, Model};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::arrays::elements;
use crate::errors::{invalid, require_file};
use crate::model::PyModel;

#[pyfunction]
pub fn load(python: Python<'_>, path: PathBuf) -> PyResult<PyModel> {
    require_file(&path)?;
    python.detach(|| Model::load(&path)).map(PyModel::from).map_err(invalid)
}

#[pyfunction]
pub fn from_bytes(stored: &[u8]) -> PyResult<PyModel> {
    Model::from_bytes(stored).map(PyModel::from).map_err(invalid)
}

/// A model of our own is taken too.
#[pyfunction]
pub fn import_file(
    python: Python<'_>,
    path: PathBuf,
    missing: Option<f64>,
) -> PyResult<(PyModel, Vec<String>)> {
    require_file(&path)?;
    let mut options = ImportOptions::default();
    options.missing = missing;
    python.detach(|| match Model::load(&path) {
        Ok(model) if missing.is_none() => Ok((model.into(), Vec::new())),
        _ => with_warnings(glyphwalk_library::import(&path, &options)),
    })
}

#[pyfunction]
pub fn import_bytes(
    python: Python<'_>,
    saved: &[u8],
    name: &str,
    classes: Vec<String>,
    missing: Option<f64>,
    stops_at_best: bool,
) -> PyResult<(PyModel, Vec<String>)> {
    let mut options = ImportOptions::default();
    options.classes = Some(classes).filter(|classes| !classes.is_empty());
    options.missing = missing;
    options.iterations = Some(if stops_at_best { Iterations::Best } else { Iterations::All });
    python.detach(|| with_warnings(glyphwalk_library::import_bytes(saved.to_vec(), name, &options)))
}

fn with_warnings(imported: Result<Imported, ImportError>) -> PyResult<(PyModel, Vec<String>)> {
    imported.map(|imported| (imported.model.into(), imported.warnings)).map_err(invalid)
}

#[derive(FromPyObject)]
pub struct Ensemble {
    trees: Vec<Tree>,
    classes: Vec<String>,
    link: String,
    limit: Option<f64>,
    divisor: u32,
    unit: f64,
    compares_doubles: bool,
}

#[derive(FromPyObject)]
struct Tree {
    left: PyBuffer<i64>,
    right: PyBuffer<i64>,
    feature: PyBuffer<i64>,
    threshold: PyBuffer<f64>,
    missing_goes_left: PyBuffer<i64>,
    scores: PyBuffer<f64>,
    first_total: u16,
    right_categories: HashMap<usize, Vec<f64>>,
}

impl Tree {
    fn to_plain(&self) -> PyResult<DecisionTree> {
        let (left, right, feature) =
            (elements(&self.left)?, elements(&self.right)?, elements(&self.feature)?);
        let (threshold, missing_goes_left) = (elements(&self.threshold)?, elements(&self.missing_goes_left)?);
        let scores = elements(&self.scores)?;
        let mut tree = DecisionTree { root: Branch::Leaf(0), nodes: Vec::new(), leaves: Vec::new() };
        let mut branches = Vec::new();
        for (&left, scores) in left.iter().zip(scores.chunks(scores.len() / left.len().max(1))) {
            if left >= 0 {
                branches.push(Branch::Node((branches.len() - tree.leaves.len()) as u32));
                continue;
            }
            let scores = scores.iter().zip(self.first_total..).filter(|(weight, _)| **weight != 0.0);
            branches.push(Branch::Leaf(tree.leaves.len() as u32));
            tree.leaves
                .push(LeafValue::Scores(scores.map(|(&weight, class)| Score { class, weight }).collect()));
        }
        let branch =
            |index: i64| branches.get(index as usize).copied().ok_or_else(|| invalid("a tree is damaged"));
        for node in (0..left.len()).filter(|&node| left[node] >= 0) {
            let (feature, if_missing) = (feature[node] as u32, missing_goes_left[node] == 0);
            let split = match self.right_categories.get(&node) {
                Some(members) => Split::one_of(feature, members.clone(), if_missing),
                None => Split::above(feature, threshold[node], if_missing),
            };
            tree.nodes.push(SplitNode { split, no: branch(left[node])?, yes: branch(right[node])? });
        }
        tree.root = branch(0)?;
        Ok(tree)
    }
}

#[pyfunction]
pub fn from_trees(
    python: Python<'_>,
    ensemble: Ensemble,
    names: Vec<String>,
    origin: &str,
) -> PyResult<PyModel> {
    let of_classes = ensemble.limit.map_or(Choice::Highest, Choice::SecondAbove);
    let (choice, link) = match ensemble.link.as_str() {
        "shares" => (of_classes, Link::Shares),
        "log-odds" => (of_classes, Link::LogOdds),
        "isolation" => (of_classes, Link::Isolation),
        "identity" => (Choice::Values, Link::Identity),
        "exp" => (Choice::Values, Link::Exp),
        other => return Err(invalid(format!("{other:?} is no link"))),
    };
    let mut sum = Sum::new(vec![0.0; ensemble.classes.len()], choice, link);
    (sum.divisor, sum.unit) = (ensemble.divisor, ensemble.unit);
    let precision = if ensemble.compares_doubles { Precision::Double } else { Precision::Single };
    let inputs = Inputs::Features(names.into_iter().map(Feature::named).collect(), precision);
    let trees = ensemble.trees.iter().map(Tree::to_plain).collect::<PyResult<_>>()?;
    let mut forest = Forest::new(inputs, ensemble.classes, trees, Rule::Sum(sum));
    forest.origin = format!("converted from scikit-learn's {origin}");
    python.detach(|| Model::from_forest(forest)).map(PyModel::from).map_err(invalid)
}
