use glyphwalk_import::export as tables;

use crate::error::invalid;
use crate::{Error, Model};

/// What [`export`] writes of a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// One tree, counted from 0: pixel, white branch, black branch. A model of one tree needs no number.
    Nodes(Option<usize>),
    /// The labels, one a line.
    Classes,
    /// What each bit of the frame asks of a row of numbers.
    Tests,
    /// What each leaf adds to each class.
    Scores,
}

impl Part {
    /// The part that the command line calls `name`.
    pub fn named(name: &str, tree: Option<usize>) -> Result<Self, Error> {
        match (name, tree) {
            ("nodes", _) => Ok(Self::Nodes(tree)),
            (_, Some(_)) => Err(invalid("--tree goes with --part nodes")),
            ("classes", _) => Ok(Self::Classes),
            ("tests", _) => Ok(Self::Tests),
            ("scores", _) => Ok(Self::Scores),
            _ => Err(invalid("the parts are nodes, classes, tests and scores")),
        }
    }
}

/// A part of a model as CSV: a tree for other tools, or what a host that is not written in Rust needs.
pub fn export(model: &Model, part: Part) -> Result<String, Error> {
    match (part, model.trees().len()) {
        (Part::Nodes(None), trees @ 2..) => Err(invalid(format!(
            "it has {trees} trees, and a table holds one: give --tree 0 to {}",
            trees - 1
        ))),
        (Part::Nodes(tree), _) => tables::nodes(model, tree.unwrap_or(0)).map_err(invalid),
        (Part::Classes, _) => Ok(tables::classes(model)),
        (Part::Tests, _) => tables::tests(model).map_err(invalid),
        (Part::Scores, _) => tables::scores(model).map_err(invalid),
    }
}
