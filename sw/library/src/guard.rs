//! Checks a job's outputs before it starts: each can be written, and none replaces an input.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use glyphwalk_files::{AtomicFile, protect_inputs};

use crate::Error;
use crate::error::require;

/// What a job reads through a path, beside the file itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// A folder's pictures.
    Pages,
    /// Those, and transcripts.
    Samples,
    /// A folder's Verilog, tables and manifest.
    Core,
}

/// From then on, nothing that this process writes can replace one of `inputs`. Only the first call does that.
pub fn guard_outputs(inputs: &[(&Path, Source)], files: &[&Path]) -> Result<(), Error> {
    let labels = Vec::from_iter(inputs.iter().filter_map(|(path, _)| glyphwalk_data::labels_beside(path)));
    protect_inputs(inputs.iter().map(|&(path, _)| path).chain(labels.iter().map(PathBuf::as_path)));

    let mut seen = Vec::new();
    // Opening a pipe twice would end its reader.
    for path in files.iter().filter(|path| !path.exists() || path.is_file() || path.is_dir()) {
        let (shown, target) = (path.display(), real(path));
        let is_input = inputs.iter().any(|&(input, source)| is_read_through(input, source, &target));
        require(!is_input, format_args!("{shown}: the output would replace the input"))?;
        require(!seen.contains(&target), format_args!("{shown}: two outputs would be written to it"))?;
        seen.push(target);
        AtomicFile::create(path)?;
    }
    Ok(())
}

/// A path with its links followed, also if its last part does not exist yet.
fn real(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let in_real_folder = || Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?));
    absolute.canonicalize().ok().or_else(in_real_folder).unwrap_or(absolute)
}

/// Whether `file` would be read because it is in the folder `input`, or is its transcript.
/// Reports may be kept in such a folder, and replaced by the next run.
fn is_read_through(input: &Path, source: Source, file: &Path) -> bool {
    let (input, name) = (real(input), file.file_name().unwrap_or_default().to_string_lossy());
    let is_transcript = name.ends_with(".gt.txt") && source != Source::Pages;
    match source {
        _ if !file.is_file() => false,
        _ if !input.is_dir() => is_transcript && file == input.with_extension("gt.txt"),
        _ if !file.starts_with(&input) => false,
        Source::Core => [".v", ".hex", ".json"].iter().any(|ending| name.ends_with(ending)),
        _ => is_transcript || glyphwalk_image::is_image_file(file) && !is_our_pdf(file),
    }
}

/// `read` names itself in a PDF's first object.
fn is_our_pdf(file: &Path) -> bool {
    let mut start = Vec::new();
    File::open(file).and_then(|file| file.take(128).read_to_end(&mut start)).is_ok()
        && String::from_utf8_lossy(&start).contains("/Producer (glyphwalk ")
}
