//! Which files are a scan's transcripts.
//!
//! `box/doc.tif` has `doc.gt.txt`. A name may also hold the scan's extension and its folders, as `box_doc.tif.gt.txt`
//! does; a range of pages, as `doc.pages-1-9.gt.txt` does; and a browser's number for a copy, as `doc.gt (1).txt` does.

use std::collections::{HashMap, HashSet};
use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use glyphwalk_image::is_named_as_image;

/// Where the transcripts are that correct a batch.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Transcripts {
    /// Each scan has `NAME.gt.txt` beside it.
    BesideScans,
    /// This is a folder of such files, or else the transcript of the only scan.
    At(PathBuf),
}

/// Finds transcripts, and lists each folder only once.
#[derive(Default)]
pub(crate) struct Finder(HashMap<PathBuf, HashMap<String, Vec<PathBuf>>>);

impl Finder {
    /// The transcripts in `folder` that name the scan most fully, in its own case if there are such.
    pub fn of_scan(&mut self, scan: &Path, folder: &Path) -> Vec<PathBuf> {
        let listed = self.listed(folder);
        let named = |stem: &String| {
            let files = listed.get(&stem.to_lowercase())?;
            let is_exact = |file: &&PathBuf| {
                file.file_name().is_some_and(|name| name.to_string_lossy().starts_with(stem))
            };
            let exact = Vec::from_iter(files.iter().filter(is_exact).cloned());
            Some(if exact.is_empty() { files.clone() } else { exact })
        };
        stems(scan).iter().rev().find_map(named).unwrap_or_default()
    }

    /// All the transcripts in a folder, by the stem that names their scan, in lower case.
    pub fn listed(&mut self, folder: &Path) -> &HashMap<String, Vec<PathBuf>> {
        self.0.entry(folder.to_owned()).or_insert_with(|| {
            let mut found = HashMap::<_, Vec<_>>::new();
            for name in names_in(folder).unwrap_or_default() {
                if let Some((stem, _)) = parse(&name.to_string_lossy()) {
                    found.entry(stem.to_lowercase()).or_default().push(folder.join(&name));
                }
            }
            found
        })
    }
}

fn names_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut names: Vec<PathBuf> = fs::read_dir(Path::new(".").join(folder))?
        .map(|entry| Ok(entry?.file_name().into()))
        .collect::<io::Result<_>>()?;
    names.retain(|name| !name.as_os_str().as_encoded_bytes().starts_with(b"._"));
    names.sort();
    Ok(names)
}

/// A transcript's stem, and its number as a copy.
pub(super) fn parse(name: &str) -> Option<(&str, u32)> {
    // Only ASCII changes, so the places are those of `name`.
    let lower = name.to_ascii_lowercase();
    let (stem, copy) = lower.strip_suffix(".txt")?.rsplit_once(".gt")?;
    let copy = if copy.is_empty() { 0 } else { copy.trim_matches([' ', '(', ')', '-']).parse().ok()? };
    let is_range = |range: &str| range.bytes().all(|byte| b"0123456789-+".contains(&byte));
    let stem =
        stem.rsplit_once(".pages-").filter(|(_, range)| is_range(range)).map_or(stem, |(stem, _)| stem);
    Some((&name[..stem.len()], copy))
}

/// The stems that may name a scan, shortest first.
fn stems(scan: &Path) -> Vec<String> {
    let whole = std::path::absolute(scan).unwrap_or_else(|_| scan.to_owned());
    let mut folders = Vec::new();
    for part in whole.parent().into_iter().flat_map(Path::components) {
        match part {
            Component::Normal(name) => folders.push(format!("{}_", name.display())),
            _ => drop(folders.pop()),
        }
    }
    let names =
        [scan.file_stem(), scan.file_name()].map(|name| name.unwrap_or_default().display().to_string());
    let prefixes = (0..=folders.len()).rev().map(|first| folders[first..].concat());
    prefixes.flat_map(|prefix| names.clone().map(|name| format!("{prefix}{name}"))).collect()
}

/// For each scan, the shortest stem that sets it apart from the others, and from its namesakes in the folders beside its own.
/// All of a browser's downloads end in one folder.
pub(crate) fn download_stems<'p>(scans: impl Iterator<Item = &'p Path> + Clone) -> Vec<String> {
    let mut all: Vec<PathBuf> = scans.clone().map(Path::to_owned).collect();
    let mut by_folder = HashMap::<_, HashSet<_>>::new();
    for scan in scans.clone() {
        by_folder.entry(scan.parent().and_then(Path::parent)).or_default().insert(namesake_key(scan));
    }
    for (above, names) in by_folder.into_iter().filter_map(|(above, names)| Some((above?, names))) {
        for folder in
            names_in(above).unwrap_or_default().iter().filter(|name| !name.to_string_lossy().starts_with('.'))
        {
            let files = names_in(&above.join(folder)).unwrap_or_default().into_iter();
            all.extend(
                files
                    .filter(|name| names.contains(&namesake_key(name)))
                    .map(|name| above.join(folder).join(name)),
            );
        }
    }
    let mut all = Vec::from_iter(all.iter().map(|scan| stems(scan)));
    all.sort();
    all.dedup();
    let mut owners = HashMap::<_, usize>::new();
    // Many file systems ignore case.
    all.iter().flatten().for_each(|stem| *owners.entry(stem.to_lowercase()).or_default() += 1);
    let shortest = |scan| {
        let mut own = stems(scan);
        own.swap_remove(own.iter().position(|stem| owners[&stem.to_lowercase()] == 1).unwrap_or(0))
    };
    scans.map(shortest).collect()
}

/// Pictures of any kind are namesakes. A PDF is not theirs, since it is often what they were read into.
fn namesake_key(file: &Path) -> String {
    let is_picture =
        is_named_as_image(file) && !file.extension().is_some_and(|own| own.eq_ignore_ascii_case("pdf"));
    if is_picture { file.file_stem() } else { file.file_name() }
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_known_as_browsers_and_the_proofreader_make_them() {
        for (name, found) in [
            ("doc.gt.txt", Some(("doc", 0))),
            ("Doc.GT.TXT", Some(("Doc", 0))),
            ("doc.gt (12).txt", Some(("doc", 12))),
            ("doc.gt(1).txt", Some(("doc", 1))),
            ("doc.gt-2.txt", Some(("doc", 2))),
            ("doc (1).gt.txt", Some(("doc (1)", 0))),
            ("doc.pages-1-3+7.gt (1).txt", Some(("doc", 1))),
            ("doc.pages-old.gt.txt", Some(("doc.pages-old", 0))),
            ("doc.gtk.txt", None),
            ("doc.txt", None),
        ] {
            assert_eq!(parse(name), found, "{name}");
        }
    }

    #[test]
    fn a_download_names_as_much_of_its_scan_as_sets_it_apart() {
        let scans = ["no/a/1.jpg", "no/b/1.jpg", "no/a/2.jpg", "no/a/2.png", "no/a/3.jpg", "no/b/../a/3.jpg"];
        assert_eq!(download_stems(scans.iter().map(Path::new)), ["a_1", "b_1", "2.jpg", "2.png", "3", "3"]);
    }

    #[test]
    fn a_namesake_in_the_next_box_counts_whatever_its_kind_but_an_output_does_not() {
        let boxes = tempfile::tempdir().unwrap();
        for file in
            ["a/1.jpg", "a/2.jpg", "b/1.PNG", "b/2.pdf", "b/2.txt"].map(|file| boxes.path().join(file))
        {
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            fs::write(file, "").unwrap();
        }
        let scans = ["a/1.jpg", "a/2.jpg"].map(|scan| boxes.path().join(scan));
        let stems = download_stems(scans.iter().map(PathBuf::as_path));
        assert_eq!(stems, ["1.jpg", "2"]);
    }

    #[test]
    fn a_transcript_is_found_in_another_case_unless_the_scan_has_its_own() {
        let files = ["PAGE.gt.txt", "page.gt.txt"].map(PathBuf::from);
        let mut finder =
            Finder(HashMap::from([(".".into(), HashMap::from([("page".into(), files.to_vec())]))]));
        assert_eq!(finder.of_scan(Path::new("page.png"), Path::new(".")), files[1..]);
        assert_eq!(finder.of_scan(Path::new("Page.png"), Path::new(".")), files);
    }
}
