//! Puts a bundle in the place of an earlier one: whole or not at all, and beside the user's own files.
//!
//! `NAME.json` lists the files that are ours. All new files are drafted before any takes its name. While they are
//! renamed, `NAME.json` says that the core is unfinished, so that not even a crash leaves a mixed core that opens.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use glyphwalk_files::{AtomicFile, create_folder};
use serde::{Deserialize, Serialize};

use super::Bundle;
use super::manifest::{MARK, Manifest, is_plain};
use crate::Error;

/// Before there was a list, these files said at their head that glyphwalk wrote them.
const SIGNED: [&str; 9] = [
    ".v",
    "_board.v",
    "_wishbone.v",
    "_axi_lite.v",
    "_tb_host.v",
    "_model.h",
    "_model.c",
    "_driver.h",
    "_driver.c",
];
/// And each of these came with one of those.
const UNSIGNED: [(&str, &str); 3] = [
    (
        ".v",
        ".md .core _tb.v _tb_frames.hex _tb_results.hex _nodes.hex _leaves.hex _leaves.csv _roots.hex _lists.hex \
         _votes.hex _proof.json",
    ),
    ("_board.v", ".pcf .lpf"),
    ("_model.c", "_samples.hex"),
];

/// What every `NAME.json` of ours can tell, also one of an unfinished core.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Inventory {
    glyphwalk_core: u32,
    unfinished: bool,
    written: BTreeSet<String>,
    model_checksum: Option<u32>,
}

impl Bundle {
    /// Makes the folder if need be, and replaces the core of this name there, whole or not at all. Files of an
    /// earlier core that this one lacks are removed. A file that glyphwalk did not write is never replaced.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let folder = folder.as_ref();
        create_folder(folder)?;
        // Not every system can lock a folder, and one run alone needs no lock.
        let _turn = File::open(folder).and_then(|folder| folder.lock().map(|()| folder));
        AtomicFile::remove_abandoned(folder);
        let path = |suffix: &str| folder.join(format!("{}{suffix}", self.name()));
        let is_there =
            |suffix: &str| fs::read(path(suffix)).is_ok_and(|found| found == self.text(suffix).as_bytes());
        let is_file =
            |suffix: &str| fs::metadata(path(suffix)).is_ok_and(|found| found.is_file() && found.len() > 0);

        let (old, new) = (Inventory::find(&path), self.suffixes());
        let is_foreign =
            |suffix: &&str| !old.written.contains(*suffix) && is_file(suffix) && !is_there(suffix);
        if let Some(suffix) = new.iter().map(String::as_str).find(is_foreign) {
            return Err(Error::Invalid(format!(
                "{} is not a file of an earlier core, and would be replaced; move it, or give another --name or folder",
                path(suffix).display()
            )));
        }
        let others = || new.iter().filter(|suffix| *suffix != ".json");
        let all = BTreeSet::from_iter(
            old.written.iter().filter(|suffix| path(suffix).exists()).chain(&new).cloned(),
        );
        // The same core again, as `synth` writes it, leaves the C that was made for it.
        let is_same =
            old.model_checksum == self.manifest.model_checksum && others().all(|suffix| is_there(suffix));
        let written = if is_same { all.clone() } else { new.clone() };
        let stale = Vec::from_iter(all.difference(&written).map(|suffix| path(suffix)));

        let draft = |suffix: &str, text: &str| {
            let mut file = AtomicFile::create(&path(suffix))?;
            file.write_all(text.as_bytes()).map(|()| file)
        };
        let notice = Inventory { glyphwalk_core: 2, unfinished: true, written: all, model_checksum: None };
        let mut drafts =
            vec![draft(".json", &serde_json::to_string(&notice).expect("it holds only numbers and text"))?];
        for suffix in others() {
            drafts.push(draft(suffix, self.text(suffix))?);
        }
        drafts.push(draft(".json", &Manifest { written, ..self.manifest.clone() }.to_json())?);
        Ok(AtomicFile::commit_together(&drafts, &stale)?)
    }
}

impl Inventory {
    /// `path` gives the file of a suffix.
    fn find(path: &dyn Fn(&str) -> PathBuf) -> Self {
        let text = |suffix: &str| {
            let bytes = Some(path(suffix)).filter(|path| path.is_file()).and_then(|path| fs::read(path).ok());
            String::from_utf8_lossy(&bytes.unwrap_or_default()).trim_start_matches('\u{feff}').to_owned()
        };
        let json = Some(text(".json")).filter(|json| json.contains(MARK));
        let mut found: Self =
            json.as_ref().and_then(|json| serde_json::from_str(json).ok()).unwrap_or_default();
        if found.written.is_empty() {
            let is_signed = |suffix: &&str| {
                text(suffix).lines().next().is_some_and(|head| head.contains(" by glyphwalk "))
            };
            let signed = Vec::from_iter(SIGNED.into_iter().filter(is_signed));
            let unsigned =
                UNSIGNED.iter().filter(|(with, _)| signed.contains(with)).flat_map(|own| own.1.split(' '));
            found.written =
                unsigned.chain(signed.clone()).chain(json.map(|_| ".json")).map(str::to_owned).collect();
        }
        found.written.retain(|suffix| is_plain(suffix));
        found
    }
}
