use std::convert::Infallible;
use std::path::PathBuf;
use std::str::FromStr;

use glyphwalk_model::FrameSize;

use crate::Spelling;

/// What a set's files may leave in doubt. Each is worked out if it is `None`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SetOptions {
    /// An IDX labels file, or a text file with a label on each line.
    pub labels: Option<PathBuf>,
    /// Where a CSV file has its labels. For several outputs, it is one of their neighbouring columns.
    pub label_column: Option<LabelColumn>,
    /// Whether a CSV file's first row names its columns.
    pub header: Option<bool>,
    /// Whether a CSV file's first column names its rows, and is no feature.
    pub row_names: Option<bool>,
    /// How closely a CSV file's cells must match a model's categories.
    pub spelling: Option<Spelling>,
    /// Whether a CSV file's row of empty cells is a sample, whose values are all missing.
    pub empty_rows: Option<bool>,
    /// The size of the picture that each row holds.
    pub shape: Option<FrameSize>,
    /// Which levels are ink.
    pub ink: Option<Ink>,
    /// Whether the labels are a library's predictions. A column named `prediction` then goes before `label`.
    pub has_predictions: bool,
}

/// Which levels of a picture are its ink.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    /// Low levels, as in a scan.
    Dark,
    /// High levels, as in MNIST.
    Light,
}

/// Where a CSV file has its labels.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LabelColumn {
    /// There are no labels.
    None,
    /// The last column that is not empty.
    Last,
    /// Counted from 1.
    Number(usize),
    /// The column with this name in the header.
    Named(String),
}

/// Reads `none`, `first`, `last`, a number or a name.
impl FromStr for LabelColumn {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(match text {
            "none" => Self::None,
            "first" => Self::Number(1),
            "last" => Self::Last,
            _ => text.parse().map_or_else(|_| Self::Named(text.to_owned()), Self::Number),
        })
    }
}
