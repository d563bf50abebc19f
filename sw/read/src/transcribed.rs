//! Pages with `NAME.gt.txt` beside them.

use std::fs;
use std::path::{Path, PathBuf};

use glyphwalk_data::text_file;
use glyphwalk_image::{is_image_file, load_pages};
use glyphwalk_model::Grey;

use crate::ReadError;

const ENDING: &str = "gt.txt";
const MAX_TRANSCRIPT_BYTES: u64 = 16 << 20;
/// Aligning a page takes time and memory by the square of its characters. A3 filled with small print has 30,000.
const MAX_PAGE_CHARACTERS: usize = 40_000;

/// A scan and its transcript. Files are read only when they are needed.
#[derive(Clone, Debug)]
pub struct Transcribed {
    scan: PathBuf,
    /// The page and its text, if they are not in files.
    held: Option<(Grey, String)>,
}

impl Transcribed {
    /// The transcribed scans in a folder, by name, and the scans that have no transcript. A file stands for itself.
    pub fn find(path: &Path) -> Result<(Vec<Self>, Vec<PathBuf>), ReadError> {
        let listed = if path.is_file() {
            Ok(vec![path.to_owned()])
        } else {
            fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
        };
        let mut scans: Vec<PathBuf> = listed.map_err(|error| unsuitable(path, error))?;
        scans.retain(|scan| is_image_file(scan));
        scans.sort();
        let (found, lacking): (Vec<_>, Vec<_>) =
            scans.into_iter().partition(|scan| scan.with_extension(ENDING).is_file());
        Ok((found.into_iter().map(|scan| Self { scan, held: None }).collect(), lacking))
    }

    /// A page and its transcript that are in no file.
    pub fn in_memory(page: Grey, text: String) -> Self {
        Self { scan: PathBuf::new(), held: Some((page, text)) }
    }

    /// Empty for a page in memory.
    pub fn scan(&self) -> &Path {
        &self.scan
    }

    /// Each page with its text. Form feeds part the pages of a transcript.
    pub fn load(&self) -> Result<Vec<(Grey, String)>, ReadError> {
        if let Some(held) = &self.held {
            return Ok(vec![held.clone()]);
        }
        let transcript = self.scan.with_extension(ENDING);
        let fail = |cause: String| unsuitable(&transcript, cause);
        if fs::metadata(&transcript).is_ok_and(|file| file.len() > MAX_TRANSCRIPT_BYTES) {
            return Err(fail(format!(
                "larger than the limit of {} MiB for a transcript",
                MAX_TRANSCRIPT_BYTES >> 20
            )));
        }
        let bytes = fs::read(&transcript).map_err(|error| fail(error.to_string()))?;
        let text = text_file::transcript(&bytes).map_err(fail)?;
        let pages = load_pages(&self.scan).map_err(|error| ReadError::Unsuitable(error.to_string()))?;
        let mut texts: Vec<&str> = if pages.len() == 1 { vec![&text] } else { text.split('\x0c').collect() };
        texts.pop_if(|last| {
            pages.len() > 1 && last.trim().is_empty() && text.matches('\x0c').count() == pages.len()
        });
        if texts.len() != pages.len() {
            return Err(fail(format!(
                "the scan has {} pages and the transcript {}; part them with form feeds",
                pages.len(),
                texts.len()
            )));
        }
        if texts
            .iter()
            .any(|text| text.chars().filter(|symbol| !symbol.is_whitespace()).count() > MAX_PAGE_CHARACTERS)
        {
            return Err(fail(format!("a page has more than the limit of {MAX_PAGE_CHARACTERS} characters")));
        }
        // In a file of many pages, one with no text has not been transcribed.
        let is_transcribed = |(_, text): &(Grey, String)| texts.len() == 1 || !text.trim().is_empty();
        Ok(pages.into_iter().zip(texts.iter().map(|&text| text.to_owned())).filter(is_transcribed).collect())
    }
}

fn unsuitable(path: &Path, cause: impl std::fmt::Display) -> ReadError {
    ReadError::Unsuitable(format!("{}: {cause}", path.display()))
}
