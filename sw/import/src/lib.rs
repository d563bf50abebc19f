//! Trees that were made elsewhere: ONNX classifiers, and Casey and Nagy's node table.

pub mod export;
mod graphviz;
mod node_table;
mod onnx;
mod unfold;

use std::path::Path;

use glyphwalk_model::{FrameSize, Model};

use glyphwalk_data::source;

pub use graphviz::tree_as_graphviz;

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
    /// The classes' names, in order, in the place of the file's own.
    pub classes: Option<Vec<String>>,
    /// For ONNX: the features' names, in order, by which a CSV file's columns are then found.
    pub features: Option<Vec<String>>,
    /// For a node table. Without it, the frame is one row that ends at the last pixel tested.
    pub frame: Option<FrameSize>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    pub model: Model,
    /// Where the file can be read in two ways, and which was taken.
    pub warnings: Vec<String>,
}

/// Reads an ONNX file or a node table, gzipped or not. `-` is standard input.
pub fn import(path: impl AsRef<Path>, options: &ImportOptions) -> Result<Imported, ImportError> {
    let path = path.as_ref();
    let read = || {
        let bytes = source::read(path)?;
        let named_onnx = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("onnx"));
        match bytes.first() {
            None => Err("it is empty".into()),
            // A model begins with its version, which is field 1, a varint.
            Some(0x08) => onnx::read(bytes, options),
            Some(0x80) => Err("it is a Python pickle: export the classifier to ONNX first".into()),
            Some(b'{') => Err("it is a library's own format: export the classifier to ONNX first".into()),
            Some(_) if named_onnx => onnx::read(bytes, options),
            Some(_) => Ok(Imported { model: node_table::read(&bytes, options)?, warnings: Vec::new() }),
        }
    };
    read().map_err(|cause| ImportError { name: source::name(path), cause })
}
