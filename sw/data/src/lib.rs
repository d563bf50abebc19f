//! Sets of glyphs or of rows of numbers: IDX files, CSV files, and a folder for each class.

#![deny(missing_docs)]

mod answers;
mod category_codes;
mod csv_set;
mod distortion;
mod evaluation;
mod folder;
mod framer;
mod idx;
mod in_memory;
mod labels;
mod mistakes_picture;
mod options;
mod pictures;
mod prediction_check;
mod print_cells;
mod regression;
mod rejection;
mod roc;
mod rows;
pub mod source;
pub mod spreadsheet;
mod symbols;
pub mod text_file;
mod values;

use std::path::{Path, PathBuf};

use glyphwalk_infer::EngineError;
use glyphwalk_model::{ClassId, Grey, Model};

pub use answers::Answerer;
pub use category_codes::{CategoryCodes, ColumnCodes, Spelling};
pub use distortion::Distortion;
pub use evaluation::{Evaluation, Mistake, best_guess, class_named};
pub use idx::labels_beside;
use labels::Labels;
pub use options::{Ink, LabelColumn, SetOptions};
pub use prediction_check::Difference;
pub use regression::{Regression, RegressionErrors, spell_values};
pub use rejection::error_against_reject;
pub use roc::{Detection, Roc, RocPoint, WorkingPoint, parse_rate};
pub use rows::Rows;
pub use symbols::symbols_of;
use values::Values;

/// Why a set could not be read or labelled.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SetError {
    /// A file is unreadable, or does not suit the model.
    #[error("{name}: {cause}")]
    Input {
        /// The file or folder.
        name: String,
        /// What is wrong with it.
        cause: String,
    },
    /// The engine failed.
    #[error(transparent)]
    Engine(#[from] EngineError),
}

impl SetError {
    fn at(path: &Path, cause: impl ToString) -> Self {
        Self::Input { name: source::name(path), cause: cause.to_string() }
    }
}

/// One sample or more, with or without labels.
#[derive(Clone, Debug)]
pub struct Set {
    path: PathBuf,
    content: Content,
    labels: Option<Labels>,
    /// Why there are no labels, if a column for them has an empty cell.
    missing_label: Option<String>,
    names: Names,
    ink: Option<Ink>,
    warnings: Vec<String>,
}

#[derive(Clone, Debug)]
enum Content {
    /// As the files hold them.
    Files(Vec<Grey>),
    Rows(Rows),
}

/// What to call each sample.
#[derive(Clone, Debug)]
enum Names {
    Numbered,
    Files(Vec<String>),
    Lines(Vec<u32>),
}

/// Whether a path looks like a set and not like pages. It reads a few bytes or names at most.
pub fn is_set(path: &Path) -> bool {
    if path.is_dir() { folder::has_classes(path) } else { source::looks_like_rows(path) }
}

/// The distinct labels, in the order of their numbers if all are numbers, and each label's place among them.
fn number_classes(labels: &[String]) -> (Vec<String>, Vec<usize>) {
    let mut classes = Vec::from_iter(std::collections::BTreeSet::from_iter(labels));
    if classes.iter().all(|class| class.parse::<i64>().is_ok()) {
        classes.sort_by_key(|class| class.parse::<i64>().ok());
    }
    let places: std::collections::HashMap<&String, usize> = classes.iter().copied().zip(0..).collect();
    (classes.iter().copied().cloned().collect(), labels.iter().map(|label| places[label]).collect())
}

fn read_file(path: &Path) -> Result<Vec<u8>, SetError> {
    source::read(path).map_err(|cause| SetError::at(path, cause))
}

fn labels_in(bytes: Vec<u8>, samples: Option<usize>) -> Result<Vec<String>, String> {
    if idx::is_idx(&bytes) { idx::labels(bytes) } else { csv_set::labels::from_lines(&bytes, samples) }
}

impl Set {
    /// Opens an IDX images file, a CSV file, a folder or one picture. `-` is standard input.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, SetError> {
        Self::open_with(path, &SetOptions::default(), None)
    }

    /// As [`Set::open`]. What a model takes and answers helps to find a CSV's label column.
    pub fn open_for(path: impl AsRef<Path>, model: &Model) -> Result<Self, SetError> {
        Self::open_with(path, &SetOptions::default(), Some(model))
    }

    /// As [`Set::open_for`], with what the files leave in doubt.
    pub fn open_with(
        path: impl AsRef<Path>,
        options: &SetOptions,
        model: Option<&Model>,
    ) -> Result<Self, SetError> {
        let path = path.as_ref();
        let label_file =
            options.labels.as_deref().map(|file| Ok::<_, SetError>((file, read_file(file)?))).transpose()?;
        let mut set = if path.is_dir() || folder::is_picture(path) {
            folder::read(path)?
        } else {
            let bytes = read_file(path)?;
            if idx::is_idx(&bytes) {
                idx::read(path, bytes, options)?
            } else {
                let count = label_file
                    .as_ref()
                    .and_then(|(_, bytes)| Some(labels_in(bytes.clone(), None).ok()?.len()));
                csv_set::read(path, &bytes, options, model, count)
                    .map_err(|cause| SetError::at(path, cause))?
            }
        };
        if set.is_empty() {
            return Err(set.fault("it holds no samples"));
        }
        if let Some((file, bytes)) = label_file {
            set.attach_labels(file, bytes)?;
        }
        if let (Some(shape), Content::Rows(rows)) = (options.shape, &mut set.content) {
            if shape.bits() != rows.columns {
                let cause = format!("a sample has {} values, which is no picture of {shape}", rows.columns);
                return Err(set.fault(cause));
            }
            rows.shape = Some(shape);
        }
        set.ink = options.ink;
        Ok(set)
    }

    fn new(path: &Path, content: Content) -> Self {
        Self {
            path: path.to_owned(),
            content,
            labels: None,
            missing_label: None,
            names: Names::Numbered,
            ink: None,
            warnings: Vec::new(),
        }
    }

    fn attach_labels(&mut self, file: &Path, bytes: Vec<u8>) -> Result<(), SetError> {
        let labels = labels_in(bytes, Some(self.len())).map_err(|cause| SetError::at(file, cause))?;
        if labels.len() != self.len() {
            let cause = format!("it has {} labels for {} samples", labels.len(), self.len());
            return Err(SetError::at(file, cause));
        }
        self.labels = Some(labels.into());
        Ok(())
    }

    /// An error that names the set.
    #[doc(hidden)]
    pub fn fault(&self, cause: impl ToString) -> SetError {
        SetError::at(&self.path, cause)
    }

    /// The set's numbers, unless it is a folder of pictures.
    pub fn rows(&self) -> Option<&Rows> {
        match &self.content {
            Content::Rows(rows) => Some(rows),
            Content::Files(_) => None,
        }
    }

    /// The number of samples.
    pub fn len(&self) -> usize {
        match &self.content {
            Content::Files(pictures) => pictures.len(),
            Content::Rows(rows) => rows.values.len() / rows.columns,
        }
    }

    /// Whether there are no samples. A set that was opened has some.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// A sample's file, its line in a CSV file, or its place in an IDX file, from 0.
    pub fn name_of(&self, sample: usize) -> String {
        let name = match &self.names {
            Names::Numbered => None,
            Names::Files(files) => files.get(sample).cloned(),
            Names::Lines(lines) => lines.get(sample).map(|line| format!("line {line}")),
        };
        name.unwrap_or_else(|| format!("sample {sample}"))
    }

    /// What was passed over or assumed while the set was read.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Each sample's label. The error says how to give a set labels.
    pub fn labels(&self) -> Result<&[String], SetError> {
        self.labels.as_ref().map(Labels::list).ok_or_else(|| {
            self.fault(self.missing_label.as_deref().unwrap_or(match self.content {
                Content::Files(_) => "it has no labels: put each class in a folder, or give --labels",
                Content::Rows(_) => "it has no labels: give --labels FILE, or --label-column for a CSV file",
            }))
        })
    }

    /// The distinct labels in order, and each sample's place among them.
    pub fn classes(&self) -> Result<(Vec<String>, Vec<ClassId>), SetError> {
        let (classes, places) = number_classes(self.labels()?);
        if classes.len() > Model::MAX_CLASSES {
            let cause = format!("it has {} classes; the limit is {}", classes.len(), Model::MAX_CLASSES);
            return Err(self.fault(cause));
        }
        Ok((classes, places.into_iter().map(|place| place as ClassId).collect()))
    }

    /// As [`Set::classes`], if a model can be trained to tell them apart.
    #[doc(hidden)]
    pub fn classes_to_learn(&self) -> Result<(Vec<String>, Vec<ClassId>), SetError> {
        let (classes, labels) = self.classes()?;
        if classes.len() < 2 {
            return Err(self.fault(format_args!("all its samples are of one class, {:?}", classes[0])));
        }
        if let Some(class) = classes.iter().find(|class| class.contains('\n')) {
            return Err(self.fault(format_args!("the label {class:?} has a line break")));
        }
        Ok((classes, labels))
    }
}
