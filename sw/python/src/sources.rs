//! The ways to a model: its file, a library's file, and the dataclasses of `_trees.py`.

use std::collections::HashMap;
use std::path::PathBuf;

use glyphwalk_library::forest::{
    Branch, Choice, DecisionTree, Feature, Forest, Inputs, LeafValue, Link, Precision, Rule, Score, Split,
    SplitNode, Sum,
};
use glyphwalk_library::{CategoryFeature, ImportError, ImportOptions, Imported, Iterations, Model};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::arrays::elements;
use crate::errors::{invalid, require_file};
use crate::keywords::{Keywords, fill};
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

/// With its warnings, and the value of each code for each feature whose categories its library numbered.
type Converted = PyResult<(PyModel, Vec<String>, Vec<(usize, Vec<String>)>)>;

/// A model of our own is taken too.
#[pyfunction]
pub fn import_file(python: Python<'_>, path: PathBuf, keywords: Keywords) -> Converted {
    require_file(&path)?;
    let options = import_options(keywords)?;
    let changes_it = options.missing.is_some() || options.classes.is_some() || !options.categories.is_empty();
    python.detach(|| match Model::load(&path) {
        Ok(model) if !changes_it => Ok((model.into(), Vec::new(), Vec::new())),
        _ => converted(glyphwalk_library::import(&path, &options)),
    })
}

#[pyfunction]
pub fn import_bytes(python: Python<'_>, saved: &[u8], name: &str, keywords: Keywords) -> Converted {
    let options = import_options(keywords)?;
    python.detach(|| converted(glyphwalk_library::import_bytes(saved.to_vec(), name, &options)))
}

fn import_options(keywords: Keywords) -> PyResult<ImportOptions> {
    let mut options = ImportOptions::default();
    fill!(keywords.take => options; classes, features, missing);
    options.iterations =
        keywords.choice("iterations", [("best", Iterations::Best), ("all", Iterations::All)])?;
    options.row_precision =
        keywords.choice("row_type", [("f32", Precision::Single), ("f64", Precision::Double)])?;
    let categories: Vec<(String, _)> = keywords.take("categories")?.unwrap_or_default();
    options.categories =
        categories.into_iter().map(|(name, values)| CategoryFeature::new(name, values)).collect();
    keywords.finish().map(|()| options)
}

fn converted(imported: Result<Imported, ImportError>) -> Converted {
    imported.map(|own| (own.model.into(), own.warnings, own.category_lists)).map_err(invalid)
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
