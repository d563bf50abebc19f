//! Which transcript corrects each page of a batch.

use std::path::{Path, PathBuf};

use super::BatchError;
use super::inputs::Input;
use crate::transcript::{Finder, Transcript};
use crate::{PageText, Transcripts};

/// For each input, the files of its transcript.
pub(super) fn find(transcripts: &Transcripts, inputs: &[Input]) -> Result<Vec<Vec<PathBuf>>, BatchError> {
    let refuse = |cause: String| Err(BatchError::Refused(cause));
    let given = match transcripts {
        Transcripts::BesideScans => None,
        Transcripts::At(folder) if folder.is_dir() => Some(folder),
        Transcripts::At(file) if inputs.len() == 1 => return Ok(vec![vec![file.clone()]]),
        Transcripts::At(file) => {
            return refuse(format!(
                "{}: it is no folder, and {} scans need one with NAME.gt.txt for each",
                file.display(),
                inputs.len()
            ));
        }
    };
    let mut finder = Finder::default();
    let found = Vec::from_iter(inputs.iter().map(|input| {
        let parent = |path: &Path| path.parent().unwrap_or(path).to_owned();
        let folders = given.map_or(vec![parent(&input.path)], |folder| {
            vec![folder.join(parent(&input.relative)), folder.clone()]
        });
        folders
            .iter()
            .map(|folder| finder.of_scan(&input.path, folder))
            .find(|files| !files.is_empty())
            .unwrap_or_default()
    }));
    match given {
        _ if found.iter().any(|files| !files.is_empty()) => Ok(found),
        Some(folder) => {
            refuse(format!("{}: it has no transcript, NAME.gt.txt, of any of the scans", folder.display()))
        }
        None => refuse(format!(
            "{}: no scan has a transcript, NAME.gt.txt, beside it",
            inputs.first().map_or("", |input| &input.name)
        )),
    }
}

/// What a transcript has for one page.
pub(super) struct Correction {
    /// The file, and its text for the page.
    source: Option<(PathBuf, String)>,
    is_only_page: bool,
    /// About the whole transcript. They go with its first page.
    warnings: Vec<String>,
}

impl Correction {
    /// One for each of the `wanted` pages of a scan that has `count`.
    pub fn of_pages(files: &[PathBuf], count: usize, wanted: &[usize]) -> Result<Vec<Self>, String> {
        let transcript = Transcript::open(files)?;
        let (pages, mut warnings) = (transcript.pages(count, wanted)?, transcript.overruled());
        let correction = |&page: &usize| Self {
            source: pages[page].map(|(file, text)| (file.to_owned(), text.to_owned())),
            is_only_page: count == 1,
            warnings: std::mem::take(&mut warnings),
        };
        Ok(wanted.iter().map(correction).collect())
    }

    /// The error names the transcript.
    pub fn apply(&self, mut read: PageText) -> Result<PageText, String> {
        let corrected = self.source.as_ref().map(|(file, text)| (read.corrected(text), file, text));
        let mut page = match corrected {
            Some((Ok(page), ..)) => page,
            // In a file of many pages, one with no text has not been transcribed.
            Some((Err(cause), file, text)) if self.is_only_page || !text.trim().is_empty() => {
                return Err(format!("{}: {cause}", file.display()));
            }
            _ => {
                read.warnings.extend(
                    (!read.lines.is_empty())
                        .then(|| "it has no transcript, so it is written as it was read".into()),
                );
                read
            }
        };
        page.warnings.extend_from_slice(&self.warnings);
        Ok(page)
    }
}
