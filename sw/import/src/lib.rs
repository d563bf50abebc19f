//! Trees that were made elsewhere: XGBoost's, LightGBM's and CatBoost's own files, ONNX, and Casey and Nagy's
//! node table.

#![deny(missing_docs)]

mod catboost;
mod categories;
mod comparison;
mod converted;
mod document;
pub mod encoding;
pub mod export;
mod format;
mod graphviz;
mod lightgbm;
mod node_table;
mod onnx;
mod probes;
pub mod scaling;
mod unfold;
mod xgboost;

use std::path::Path;

use glyphwalk_data::source;
use glyphwalk_model::ensemble::Precision;
use glyphwalk_model::{FrameSize, Model};

pub use categories::CategoryFeature;
pub use graphviz::tree_as_graphviz;
pub use probes::probe_rows;

/// Why a file could not be imported. It names the file.
#[derive(Debug, thiserror::Error)]
#[error("{name}: {cause}")]
pub struct ImportError {
    name: String,
    cause: String,
}

/// What a file leaves unsaid.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ImportOptions {
    /// The names of the classes, or of a regressor's outputs, in order, in the place of the file's own.
    /// They make a classifier of a model that gives one probability, or margins that its file does not explain.
    pub classes: Option<Vec<String>>,
    /// The features' names, in order, by which a CSV file's columns are then found. An empty one keeps the file's.
    pub features: Option<Vec<String>>,
    /// For a node table. Without it, the frame is one row that ends at the last pixel tested.
    pub frame: Option<FrameSize>,
    /// A value that stands for a missing one, as NaN always does.
    pub missing: Option<f64>,
    /// For an XGBoost model that stopped early. Without it, the choice is that of the class which saved the file.
    pub iterations: Option<Iterations>,
    /// The features that were categories of a data frame, where the file has lost their values or their places.
    pub categories: Vec<CategoryFeature>,
    /// For LightGBM, which rounds an array of integers to single precision, and compares a data frame's as they are.
    pub row_precision: Option<Precision>,
}

/// Which rounds of boosting to keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Iterations {
    /// Those up to the best, as `XGBClassifier.predict` does.
    Best,
    /// All, as `Booster.predict` does.
    All,
}

/// A model that was read from another program's file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// The trees.
    pub model: Model,
    /// Where the file can be read in two ways, or shows a fault of the program that wrote it.
    pub warnings: Vec<String>,
    /// What files of this kind can have lost without showing it.
    pub notes: Vec<String>,
    /// Each feature whose categories the library numbered, and the value of each code.
    #[doc(hidden)]
    pub category_lists: Vec<(usize, Vec<String>)>,
}

/// Reads a model's file, gzipped or not. Its content tells its format. `-` is standard input.
///
/// The formats are XGBoost's JSON and UBJSON, LightGBM's text, CatBoost's JSON, ONNX, and a node table.
pub fn import(path: impl AsRef<Path>, options: &ImportOptions) -> Result<Imported, ImportError> {
    let name = source::name(path.as_ref());
    match source::read(path.as_ref()) {
        Ok(bytes) => import_bytes(bytes, &name, options),
        Err(cause) => Err(ImportError { name, cause }),
    }
}

/// As [`import`], from a file's content that is not gzipped. Errors call it `name`.
pub fn import_bytes(bytes: Vec<u8>, name: &str, options: &ImportOptions) -> Result<Imported, ImportError> {
    format::read(bytes, name, options).map_err(|cause| ImportError { name: name.to_owned(), cause })
}
