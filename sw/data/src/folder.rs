//! Pictures in files: a folder for each class, a plain folder, or one file.

use std::fs;
use std::path::{Path, PathBuf};

use glyphwalk_image::{is_image_file, is_named_as_image, load_pages};
use rayon::prelude::*;
use unicode_normalization::UnicodeNormalization;

use super::{Content, Names, Set, SetError, source};

/// What file managers and archivers leave behind, beside hidden files.
const LITTER: [&str; 3] = ["Thumbs.db", "desktop.ini", "__MACOSX"];

/// The name is enough, so that a damaged picture is reported and not passed over.
pub(super) fn is_picture(path: &Path) -> bool {
    is_named_as_image(path) || !source::is_named_as_table(path) && is_image_file(path)
}

/// Whether a folder holds folders of pictures, and no transcripts as a folder of pages does.
pub(super) fn has_classes(path: &Path) -> bool {
    let is_transcript = |file: &PathBuf| file.to_string_lossy().ends_with(".gt.txt");
    let Ok(top) = Listing::of(path) else { return false };
    let mut classes = top.folders.iter().filter_map(|folder| Listing::of(folder).ok());
    !top.others.iter().any(is_transcript)
        && classes
            .find(|class| !class.pictures.is_empty())
            .is_some_and(|class| !class.others.iter().any(is_transcript))
}

pub(super) fn read(path: &Path) -> Result<Set, SetError> {
    let top = if path.is_dir() {
        Listing::of(path)?
    } else {
        Listing { pictures: vec![path.into()], ..Listing::default() }
    };
    let (mut files, mut passed_over) = (Vec::new(), Vec::new());
    for folder in &top.folders {
        let class = Listing::of(folder)?;
        files.extend(class.pictures.into_iter().map(|file| (file, Some(folder))));
        passed_over.extend(class.others.into_iter().chain(class.folders));
    }
    if files.is_empty() {
        files.extend(top.pictures.into_iter().map(|file| (file, None)));
    } else {
        passed_over.extend(top.pictures);
    }
    if files.is_empty() {
        return Err(SetError::at(path, "neither it nor the folders in it hold pictures"));
    }

    let decoded: Vec<_> = files.par_iter().map(|(file, _)| load_pages(file)).collect();
    let (mut pictures, mut names, mut labels) = (Vec::new(), Vec::new(), Vec::new());
    for ((file, folder), pages) in files.iter().zip(decoded) {
        let pages = pages.map_err(|error| SetError::at(path, error))?;
        let (name, count) = (file.display(), pages.len());
        names.extend(
            (1..=count).map(|page| if count > 1 { format!("{name} page {page}") } else { name.to_string() }),
        );
        labels.extend(std::iter::repeat_n(folder.map(|folder| label_of(folder)), count));
        pictures.extend(pages);
    }
    let mut set = Set::new(path, Content::Files(pictures));
    (set.names, set.labels) =
        (Names::Files(names), labels.into_iter().collect::<Option<Vec<_>>>().map(Into::into));
    if let Some(first) = passed_over.first() {
        let (count, first) = (passed_over.len(), first.display());
        set.warnings
            .push(format!("passed over {count} that are not pictures in a class's folder, such as {first}"));
    }
    Ok(set)
}

/// A folder's name. `U+002F` stands for a character that a name cannot hold.
fn label_of(folder: &Path) -> String {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    let coded = name.strip_prefix("U+").filter(|digits| digits.len() >= 4);
    let coded = coded.and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
    coded.map_or_else(|| name.nfc().collect(), String::from)
}

/// A folder's entries, in the order of their names.
#[derive(Default)]
struct Listing {
    folders: Vec<PathBuf>,
    pictures: Vec<PathBuf>,
    others: Vec<PathBuf>,
}

impl Listing {
    fn of(folder: &Path) -> Result<Self, SetError> {
        let entries =
            fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
        let mut names: Vec<_> = entries.map_err(|error| SetError::at(folder, error))?;
        names.retain(|name| {
            !name.as_encoded_bytes().starts_with(b".") && !LITTER.iter().any(|litter| name == litter)
        });
        names.sort();
        let mut listing = Self::default();
        for path in names.into_iter().map(|name| folder.join(name)) {
            match path {
                _ if path.is_dir() => listing.folders.push(path),
                _ if is_picture(&path) => listing.pictures.push(path),
                _ => listing.others.push(path),
            }
        }
        Ok(listing)
    }
}
