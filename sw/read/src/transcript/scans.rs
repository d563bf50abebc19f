//! Pages with `NAME.gt.txt` beside them.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use glyphwalk_data::text_file;
use glyphwalk_image::{is_image_file, load_pages};
use glyphwalk_model::Grey;

use super::{Finder, Transcript};
use crate::ReadError;

/// A scan and its transcript. Files are read only when they are needed.
#[derive(Clone, Debug)]
pub struct Transcribed {
    scan: PathBuf,
    transcripts: Vec<PathBuf>,
    /// The page and its text, if they are not in files.
    held: Option<(Grey, String)>,
}

/// What a folder holds, each by name.
#[derive(Debug, Default)]
pub struct TranscribedFolder {
    /// The scans that have a transcript.
    pub transcribed: Vec<Transcribed>,
    /// The scans that have none.
    pub lone_scans: Vec<PathBuf>,
    /// The transcripts that are of no scan there.
    pub lone_transcripts: Vec<PathBuf>,
}

impl Transcribed {
    /// The scans and transcripts in a folder. A file stands for itself.
    pub fn find(path: &Path) -> Result<TranscribedFolder, ReadError> {
        let listed = if path.is_file() {
            Ok(vec![path.to_owned()])
        } else {
            fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
        };
        let mut scans: Vec<PathBuf> =
            listed.map_err(|error| ReadError::Unsuitable(format!("{}: {error}", path.display())))?;
        scans.retain(|scan| is_image_file(scan));
        scans.sort();
        let (mut finder, mut found) = (Finder::default(), TranscribedFolder::default());
        for scan in scans {
            match finder.of_scan(&scan, scan.parent().unwrap_or(path)) {
                none if none.is_empty() => found.lone_scans.push(scan),
                transcripts => found.transcribed.push(Self { scan, transcripts, held: None }),
            }
        }
        let used = HashSet::<_>::from_iter(found.transcribed.iter().flat_map(|scan| &scan.transcripts));
        found
            .lone_transcripts
            .extend(finder.listed(path).values().flatten().filter(|file| !used.contains(file)).cloned());
        found.lone_transcripts.sort();
        Ok(found)
    }

    /// A page and its transcript that are in no file.
    pub fn in_memory(page: Grey, text: String) -> Self {
        Self { scan: PathBuf::new(), transcripts: Vec::new(), held: Some((page, text)) }
    }

    /// Empty for a page in memory.
    pub fn scan(&self) -> &Path {
        &self.scan
    }

    /// A sentence for each of its transcripts that a newer one overrules.
    pub fn overruled(&self) -> Vec<String> {
        Transcript::open(&self.transcripts).map_or(Vec::new(), |transcript| transcript.overruled())
    }

    /// Each page with its text, in a typewriter's characters. Form feeds part the pages of a transcript.
    pub fn load(&self) -> Result<Vec<(Grey, String)>, ReadError> {
        if let Some(held) = &self.held {
            return Ok(vec![held.clone()]);
        }
        let transcript = Transcript::open(&self.transcripts).map_err(ReadError::Unsuitable)?;
        let pages = load_pages(&self.scan).map_err(|error| ReadError::Unsuitable(error.to_string()))?;
        let count = pages.len();
        let texts = transcript.pages(count, &Vec::from_iter(0..count)).map_err(ReadError::Unsuitable)?;
        // In a file of many pages, one with no text has not been transcribed.
        let transcribed = |(page, text): (Grey, Option<(_, &str)>)| {
            text.filter(|(_, text)| count == 1 || !text.trim().is_empty())
                .map(|(_, text)| (page, text_file::plain(text)))
        };
        Ok(pages.into_iter().zip(texts).filter_map(transcribed).collect())
    }
}
