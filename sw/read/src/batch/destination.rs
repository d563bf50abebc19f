//! Where the pages go. An earlier output is replaced only by a whole one.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use glyphwalk_files::{AtomicFile, create_folder};

use super::inputs::Input;
use super::{BatchError, names};
use crate::output::{Format, Fragment, Writer};

/// Where a batch's output goes.
#[non_exhaustive]
pub enum Destination<'a> {
    /// One stream for all the pages, each written as soon as it is read.
    Stream(&'a mut dyn Write),
    /// All the pages in one file.
    File(&'a Path),
    /// A file for each input.
    Folder(&'a Path),
    /// As [`Destination::Folder`], passing over each input whose output is there and is no older than it, or than its transcript.
    ResumedFolder(&'a Path),
}

pub(super) enum Outlet<'a> {
    Stream(Writer<&'a mut dyn Write>),
    File(Draft),
    Folder { format: Format, paths: Vec<PathBuf>, resume: bool, current: Option<Draft> },
}

pub(super) struct Draft {
    path: PathBuf,
    writer: Writer<AtomicFile>,
}

impl<'a> Outlet<'a> {
    /// Fails, before any page is read, if the output cannot be written or would replace an input.
    pub fn open(
        destination: Destination<'a>,
        format: Format,
        inputs: &[Input],
        transcripts: &[Vec<PathBuf>],
    ) -> Result<Self, BatchError> {
        let source = if let [only] = inputs { Some(only.name.as_str()) } else { None };
        let resume = matches!(destination, Destination::ResumedFolder(_));
        match destination {
            Destination::Stream(out) => Ok(Self::Stream(Writer::new(out, format, source))),
            Destination::File(path) => {
                protect(inputs, transcripts, &[path.to_owned()])?;
                Ok(Self::File(Draft::new(path, format, source)?))
            }
            Destination::Folder(folder) | Destination::ResumedFolder(folder) => {
                let stems = names::stems(inputs);
                let paths: Vec<_> = stems
                    .iter()
                    .map(|stem| folder.join(stem).with_added_extension(format.extension()))
                    .collect();
                if let Some(&index) = names::clashes(&stems).first() {
                    let (name, path) = (&inputs[index].name, paths[index].display());
                    return Err(BatchError::Refused(format!(
                        "{name} and another input would both be written to {path}"
                    )));
                }
                protect(inputs, transcripts, &paths)?;
                create_folder(folder)?;
                let folders: HashSet<_> = paths.iter().filter_map(|path| path.parent()).collect();
                folders.into_iter().for_each(AtomicFile::remove_abandoned);
                Ok(Self::Folder { format, paths, resume, current: None })
            }
        }
    }

    pub fn is_one_for_each_input(&self) -> bool {
        matches!(self, Self::Folder { .. })
    }

    pub fn has_already(&self, index: usize, input: &Input, transcripts: &[PathBuf]) -> bool {
        let Self::Folder { paths, resume: true, .. } = self else { return false };
        let modified = |path: &Path| path.metadata().and_then(|found| found.modified()).ok();
        let latest = transcripts.iter().chain([&input.path]).filter_map(|path| modified(path)).max();
        input.is_file() && modified(&paths[index]).is_some_and(|output| Some(output) >= latest)
    }

    pub fn add(&mut self, index: usize, input: &Input, fragment: Fragment) -> io::Result<()> {
        match self {
            Self::Stream(writer) => writer.add(fragment),
            Self::File(draft) | Self::Folder { current: Some(draft), .. } => draft.writer.add(fragment),
            Self::Folder { format, paths, current, .. } => {
                paths[index].parent().map_or(Ok(()), create_folder)?;
                current.insert(Draft::new(&paths[index], *format, Some(&input.name))?).writer.add(fragment)
            }
        }
    }

    /// A part never takes an input's own output name, where resuming would take it for the whole.
    pub fn end_input(&mut self, left_out: &[String]) -> io::Result<Option<String>> {
        let Self::Folder { current, .. } = self else { return Ok(None) };
        current.take().map_or(Ok(None), |draft| draft.commit(left_out, left_out.is_empty()))
    }

    pub fn finish(self, left_out: &[String]) -> io::Result<Option<String>> {
        match self {
            Self::Stream(writer) => writer.finish(left_out).map(|_| None),
            Self::File(draft) => {
                let is_earlier_at_stake =
                    draft.path.metadata().is_ok_and(|found| found.is_file() && found.len() > 0);
                draft.commit(left_out, left_out.is_empty() || !is_earlier_at_stake)
            }
            Self::Folder { .. } => Ok(None),
        }
    }
}

impl Draft {
    fn new(path: &Path, format: Format, source: Option<&str>) -> io::Result<Self> {
        Ok(Self { path: path.to_owned(), writer: Writer::new(AtomicFile::create(path)?, format, source) })
    }

    /// Gives a warning if the file takes another name.
    fn commit(self, left_out: &[String], under_own_name: bool) -> io::Result<Option<String>> {
        let Some(file) = self.writer.finish(left_out)? else { return Ok(None) };
        if under_own_name {
            return file.commit().map(|()| None);
        }
        let partial = names::partial(&self.path.canonicalize().unwrap_or(self.path.clone()));
        file.commit_as(&partial)?;
        let (path, partial) = (self.path.display(), partial.display());
        Ok(Some(format!("{path} was not written, as pages are missing; the rest are in {partial}")))
    }
}

fn protect(inputs: &[Input], transcripts: &[Vec<PathBuf>], outputs: &[PathBuf]) -> Result<(), BatchError> {
    let existing: HashSet<_> = outputs.iter().filter_map(|path| path.canonicalize().ok()).collect();
    let is_output = |path: &&PathBuf| {
        !existing.is_empty() && path.canonicalize().is_ok_and(|real| existing.contains(&real))
    };
    let scans = inputs.iter().filter(|input| input.is_file()).map(|input| &input.path);
    match scans.chain(transcripts.iter().flatten()).find(is_output) {
        Some(path) => {
            Err(BatchError::Refused(format!("{}: the output would replace the input", path.display())))
        }
        None => Ok(()),
    }
}
