//! A core that was written earlier, as its files stand.

use std::collections::BTreeMap;
use std::path::Path;
use std::{fs, io};

use glyphwalk_model::Model;

use super::manifest::{MARK, Manifest};
use super::{Bundle, SIMULATION_TOP};
use crate::Error;

impl Bundle {
    /// The core in a folder, as its files stand. `name` picks one of several.
    pub fn read(folder: impl AsRef<Path>, name: Option<&str>) -> Result<Self, Error> {
        let folder = folder.as_ref();
        // This waits for a run that is replacing the core, where folders can be locked.
        let _turn = fs::File::open(folder).and_then(|folder| folder.lock_shared().map(|()| folder));
        let name = name.map_or_else(|| only_core(folder), |name| Ok(name.to_owned()))?;
        crate::name::check(&name)?;
        let path = folder.join(format!("{name}.json"));
        let manifest = Manifest::from_json(&read_text(&path)?)
            .map_err(|cause| Error::Invalid(format!("{}: {cause}", path.display())))?;
        let mut bundle = Self { manifest: manifest.clone(), files: BTreeMap::new() };
        let simulation_top = manifest.simulation_top.as_ref().map(|_| SIMULATION_TOP);
        for suffix in manifest.sources().into_iter().chain(simulation_top) {
            bundle.add(suffix, read_text(&folder.join(format!("{}{suffix}", manifest.name)))?);
        }
        Ok(bundle)
    }

    /// The words of the table's files, part after part.
    #[doc(hidden)]
    pub fn table_words(&self) -> Result<Vec<u64>, Error> {
        let mut words = Vec::new();
        for part in self.table_format().map_or(Vec::new(), |format| format.parts()) {
            let invalid = |cause| Error::Invalid(format!("{}{}{cause}", self.name(), part.suffix));
            let (start, what) = (words.len(), part.word);
            for (number, line) in (1..).zip(self.text(part.suffix).lines()) {
                for word in line.split("//").next().unwrap_or_default().split_whitespace() {
                    let value = u64::from_str_radix(word, 16).ok();
                    let value = value.filter(|&value| u128::from(value) >> part.bits == 0);
                    let fault = || invalid(format!(", line {number}: {word:.20?} is not a {what}"));
                    words.push(value.ok_or_else(fault)?);
                }
            }
            let count = words.len() - start;
            if count != part.words {
                return Err(invalid(format!(" holds {count} {what}s, and the core {}", part.words)));
            }
        }
        Ok(words)
    }

    /// The first way in which a video core's ROM files differ from the model's.
    #[doc(hidden)]
    pub fn fault_in_video_roms(&self, model: &Model) -> Result<Option<String>, Error> {
        let roms = self.video().map(|video| crate::backend::video::roms(model, video)).transpose()?;
        let words = |text: &str| {
            let words =
                text.lines().flat_map(|line| line.split("//").next().unwrap_or_default().split_whitespace());
            Vec::from_iter(words.map(|word| u64::from_str_radix(word, 16).ok()))
        };
        Ok(roms.into_iter().flatten().find_map(|(suffix, text)| {
            let (found, due) = (words(self.text(&suffix)), words(&text));
            let address =
                (0..found.len().max(due.len())).find(|&address| found.get(address) != due.get(address))?;
            Some(format!("the word at address {address} of {}{suffix} is not the model's", self.name()))
        }))
    }
}

/// A core is known by its `NAME.v` and `NAME.json`, or by its table if one of those is lost.
fn only_core(folder: &Path) -> Result<String, Error> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder).map_err(|error| unreadable(folder, error))? {
        let file = entry?.file_name().to_string_lossy().into_owned();
        let has_manifest = |name: &&str| {
            read_text(&folder.join(format!("{name}.json"))).is_ok_and(|text| text.contains(MARK))
        };
        let name = file.strip_suffix("_nodes.hex").or(file.strip_suffix(".v").filter(has_manifest));
        names.extend(name.filter(|name| crate::name::check(name).is_ok()).map(str::to_owned));
    }
    names.sort();
    names.dedup();
    let fault = match &names[..] {
        [name] => return Ok(name.clone()),
        [] => "holds no NAME.v with its NAME.json; `glyphwalk gen` writes a core".into(),
        _ => format!("holds the cores {}; pick one with --name", names.join(", ")),
    };
    Err(Error::Invalid(format!("{} {fault}", folder.display())))
}

/// Editors may add a byte-order mark, or comments in another encoding.
fn read_text(path: &Path) -> Result<String, Error> {
    let bytes = fs::read(path).map_err(|error| unreadable(path, error))?;
    if bytes.contains(&0) {
        return Err(Error::Invalid(format!("{} is not UTF-8 text", path.display())));
    }
    Ok(String::from_utf8_lossy(&bytes)
        .trim_start_matches('\u{feff}')
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}

fn unreadable(path: &Path, error: io::Error) -> Error {
    io::Error::new(error.kind(), format!("cannot read {}: {error}", path.display())).into()
}
