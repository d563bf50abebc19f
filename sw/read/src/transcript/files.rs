//! The text of a scan's pages, from one transcript or from several.

use std::cmp::Reverse;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use glyphwalk_data::text_file;

use super::names;

const MAX_BYTES: u64 = 16 << 20;
/// Aligning a page takes time and memory by the square of its characters. A3 filled with small print has 30,000.
const MAX_PAGE_CHARACTERS: usize = 40_000;
/// Files that were copied together differ in age by less than this, so their numbers tell which is the later.
const ONE_MOMENT: Duration = Duration::from_secs(2);

/// Each file with its text, the latest first.
pub(crate) struct Transcript(Vec<(PathBuf, String)>);

impl Transcript {
    /// The error names the file.
    pub fn open(files: &[PathBuf]) -> Result<Self, String> {
        let open = |file: PathBuf| match text_of(&file) {
            Ok(text) => Ok((file, text)),
            Err(cause) => Err(format!("{}: {cause}", file.display())),
        };
        latest_first(files).into_iter().map(open).collect::<Result<_, _>>().map(Self)
    }

    /// For each of a scan's `count` pages, the latest file in which it is not empty, and its text there.
    /// A page of blanks has been cleared. A file may hold all the pages, or only the `wanted` ones.
    pub fn pages(&self, count: usize, wanted: &[usize]) -> Result<Vec<Option<(&Path, &str)>>, String> {
        let mut pages: Vec<Option<(&Path, &str)>> = vec![None; count];
        for (file, text) in &self.0 {
            let mut texts: Vec<&str> = if count == 1 { vec![text] } else { text.split('\x0c').collect() };
            // Some programs end every page with a form feed.
            let has_extra = [count, wanted.len()].contains(&(texts.len() - 1)) && texts.len() != count;
            texts.pop_if(|last| has_extra && last.trim().is_empty());
            let places = match texts.len() {
                all if all == count => Vec::from_iter(0..count),
                some if some == wanted.len() => wanted.to_vec(),
                other => {
                    return Err(format!(
                        "{}: the scan has {count} pages and the transcript {other}; part them with form feeds",
                        file.display()
                    ));
                }
            };
            for (place, text) in places.into_iter().zip(texts) {
                check_length(text).map_err(|cause| format!("{}: {cause}", file.display()))?;
                if pages[place].is_none_or(|(_, later)| later.is_empty()) && (count == 1 || !text.is_empty())
                {
                    pages[place] = Some((file, text));
                }
            }
        }
        Ok(pages)
    }

    /// A sentence for each file that has other text for a page than a later file has.
    pub fn overruled(&self) -> Vec<String> {
        let differ = |(later, earlier): (&str, &str)| {
            !later.is_empty() && !earlier.trim().is_empty() && later.trim() != earlier.trim()
        };
        let overruled = |(place, (file, text)): (usize, &(PathBuf, String))| {
            let (later, _) = self.0[..place]
                .iter()
                .find(|(_, later)| later.split('\x0c').zip(text.split('\x0c')).any(differ))?;
            Some(format!(
                "{}: passed over where it differs from {}, which is newer",
                file.display(),
                later.display()
            ))
        };
        self.0.iter().enumerate().filter_map(overruled).collect()
    }
}

/// The error is the cause alone.
pub(super) fn check_length(page: &str) -> Result<(), String> {
    match page.chars().filter(|symbol| !symbol.is_whitespace()).count() {
        ..=MAX_PAGE_CHARACTERS => Ok(()),
        _ => Err(format!("a page has more than the limit of {MAX_PAGE_CHARACTERS} characters")),
    }
}

fn text_of(file: &Path) -> Result<String, String> {
    if fs::metadata(file).is_ok_and(|file| file.len() > MAX_BYTES) {
        return Err(format!("larger than the limit of {} MiB for a transcript", MAX_BYTES >> 20));
    }
    let text =
        text_file::in_columns(&text_file::decode(&fs::read(file).map_err(|error| error.to_string())?)?);
    // Editors end a file with a newline, which must not make an empty last page a cleared one.
    Ok(text.strip_suffix('\n').unwrap_or(&text).to_owned())
}

fn latest_first(files: &[PathBuf]) -> Vec<PathBuf> {
    let modified =
        |file: &Path| file.metadata().and_then(|file| file.modified()).unwrap_or(SystemTime::UNIX_EPOCH);
    let mut files = Vec::from_iter(files.iter().map(|file| (modified(file), file.clone())));
    files.sort_by_key(|&(time, _)| Reverse(time));
    for together in files.chunk_by_mut(|later, earlier| later.0 < earlier.0 + ONE_MOMENT) {
        together
            .sort_by_key(|(_, file)| Reverse(names::parse(&file.to_string_lossy()).map(|(_, copy)| copy)));
    }
    files.into_iter().map(|(_, file)| file).collect()
}
