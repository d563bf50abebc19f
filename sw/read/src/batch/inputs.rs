//! From the paths that a user gives to the files that are read.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::{fs, io};

use glyphwalk_image::{Document, is_image_file, is_named_as_image};
use glyphwalk_model::Grey;

use super::PageRange;

/// The files of a batch, in order.
pub struct Inputs(pub(super) Vec<Input>);

pub(super) struct Input {
    pub path: PathBuf,
    /// In messages and in the output.
    pub name: String,
    /// Its path within the folder that was given, or else its file's name.
    pub relative: PathBuf,
    /// What cannot be opened twice: a stream, or a fault that was met in finding it.
    held: OnceLock<Result<Arc<Document>, String>>,
}

impl Inputs {
    /// `-` is standard input. A folder gives its pictures at any depth, but for those at or under `leave_out`.
    pub fn find(paths: &[PathBuf], leave_out: &[&Path]) -> Self {
        let leave_out: Vec<_> = leave_out.iter().filter_map(|path| path.canonicalize().ok()).collect();
        let mut inputs = Vec::new();
        for path in paths {
            if is_standard_input(path) {
                inputs.push(Input::new(path, Path::new("stdin")));
            } else if path.is_dir() {
                let before = inputs.len();
                walk(path, Path::new(""), &leave_out, &mut inputs);
                if inputs.len() == before {
                    inputs.push(Input::faulty(path, "the folder holds no pictures"));
                }
            } else {
                inputs.push(Input::new(path, Path::new(path.file_name().unwrap_or_default())));
            }
        }
        Self(inputs)
    }

    /// Up to `count` pages, spread evenly over the files and within each. Bad ones are passed over.
    #[doc(hidden)]
    pub fn sample<'a>(&'a self, range: &'a PageRange, count: usize) -> impl Iterator<Item = Grey> + 'a {
        let files = count.min(self.0.len());
        spread(self.0.len(), files).enumerate().flat_map(move |(place, input)| {
            let share = count * (place + 1) / files - count * place / files;
            self.0[input].open().into_iter().flat_map(move |document| {
                let indices = range.indices(document.page_count());
                spread(indices.len(), share).filter_map(move |at| Some(document.page(indices[at]).ok()?.grey))
            })
        })
    }
}

/// The middles of up to `count` equal parts of `0..length`.
fn spread(length: usize, count: usize) -> impl Iterator<Item = usize> {
    let count = count.min(length);
    (0..count).map(move |part| (2 * part + 1) * length / (2 * count))
}

impl Input {
    pub fn new(path: &Path, relative: &Path) -> Self {
        let name = if is_standard_input(path) { "standard input".into() } else { path.display().to_string() };
        Self { path: path.to_owned(), name, relative: relative.to_owned(), held: OnceLock::new() }
    }

    pub fn faulty(path: &Path, cause: impl std::fmt::Display) -> Self {
        let input = Self::new(path, path.file_name().map_or(Path::new("folder"), Path::new));
        Self { held: OnceLock::from(Err(format!("{}: {cause}", input.name))), ..input }
    }

    /// The error names the file.
    pub fn open(&self) -> Result<Arc<Document>, String> {
        let open = || {
            let document = match is_standard_input(&self.path) {
                true => Document::from_reader(&self.name, io::stdin()),
                false => Document::open(&self.path),
            };
            document.map(Arc::new).map_err(|error| error.to_string())
        };
        if self.is_file() { open() } else { self.held.get_or_init(open).clone() }
    }

    pub fn is_file(&self) -> bool {
        !is_standard_input(&self.path) && self.path.is_file()
    }
}

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

fn walk(folder: &Path, relative: &Path, leave_out: &[PathBuf], inputs: &mut Vec<Input>) {
    let mut entries: Vec<_> = match fs::read_dir(folder).and_then(Iterator::collect) {
        Ok(entries) => entries,
        Err(error) => return inputs.push(Input::faulty(folder, error)),
    };
    entries
        .sort_by_cached_key(|entry| (natural_key(&entry.file_name().to_string_lossy()), entry.file_name()));
    for entry in entries {
        let (path, relative) = (entry.path(), relative.join(entry.file_name()));
        let is_left_out =
            !leave_out.is_empty() && path.canonicalize().is_ok_and(|real| leave_out.contains(&real));
        if is_left_out || entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        }
        // A link to a folder is not followed, since it may lead back.
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            walk(&path, &relative, leave_out, inputs);
        } else if is_named_as_image(&path) || is_image_file(&path) {
            inputs.push(Input::new(&path, &relative));
        }
    }
}

/// Puts `page2` before `page10`.
fn natural_key(name: &str) -> Vec<u8> {
    const WIDTH: usize = 24;
    let name = name.to_lowercase();
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let padding = |run: &[u8]| if run[0].is_ascii_digit() { WIDTH.saturating_sub(run.len()) } else { 0 };
    runs.flat_map(|run| std::iter::repeat_n(b'0', padding(run)).chain(run.iter().copied())).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn samples_are_spread_and_never_repeated() {
        assert!(super::spread(100, 4).eq([12, 37, 62, 87]));
        assert!(super::spread(3, 8).eq([0, 1, 2]));
        assert_eq!(super::spread(0, 8).count(), 0);
    }
}
