use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use glyphwalk_data::{Set, is_set};
use glyphwalk_image::load_pages;
use glyphwalk_infer::SoftEngine;
use glyphwalk_model::{Frames, Model};
use glyphwalk_read::{ReadOptions, Reader, Transcribed};

use crate::console;

/// The frames of sets, of pages, and of folders of pages.
pub fn frames_of(paths: &[PathBuf], model: &Model) -> Result<Frames> {
    let mut frames = Frames::new(model.frame());
    for path in paths {
        if is_set(path) {
            let set = Set::open_for(path, model)?;
            set.warnings().iter().for_each(console::warn);
            frames.append(&set.frames(model)?);
            continue;
        }
        let (reader, mut engine) = (Reader::new(model, &ReadOptions::default())?, SoftEngine::new(model));
        for scan in scans_in(path)? {
            for page in load_pages(&scan)? {
                frames.append(&reader.frames(&page, &mut engine)?);
            }
        }
    }
    Ok(frames)
}

fn scans_in(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let (transcribed, mut scans) = Transcribed::find(path)?;
    scans.extend(transcribed.iter().map(|scan| scan.scan().to_owned()));
    scans.sort();
    Ok(scans)
}

/// The transcribed scans of the folders, with a warning for each scan that has no transcript.
pub fn transcribed(folders: &[PathBuf]) -> Result<Vec<Transcribed>> {
    let mut all = Vec::new();
    for folder in folders {
        let (found, lacking) = Transcribed::find(folder)?;
        if found.is_empty() {
            bail!("{}: no scan there has a transcript, NAME.gt.txt, beside it", folder.display());
        }
        for scan in lacking {
            console::warn(format_args!("{}: left out, since it has no .gt.txt beside it", scan.display()));
        }
        all.extend(found);
    }
    Ok(all)
}
