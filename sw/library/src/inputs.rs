//! From the paths that a user gives to frames and transcribed scans.

use std::path::{Path, PathBuf};

use glyphwalk_data::is_set;
use glyphwalk_read::{Transcribed, TranscribedFolder};

use crate::{Error, Frames, Model, Progress, ReadOptions, Reader, SoftEngine, load_pages, open_set};

/// The frames of sets, of pages, and of folders of pages.
pub(crate) fn frames_of(paths: &[PathBuf], model: &Model, progress: &dyn Progress) -> Result<Frames, Error> {
    let mut frames = Frames::new(model.frame());
    for path in paths {
        if is_set(path) {
            frames.append(&open_set(path, &Default::default(), Some(model), progress)?.frames(model)?);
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

/// Every picture of these files and folders.
#[cfg(feature = "simulate")]
pub(crate) fn pictures_of(paths: &[PathBuf]) -> Result<Vec<crate::Grey>, Error> {
    let mut pictures = Vec::new();
    for path in paths {
        for file in scans_in(path)? {
            pictures.extend(load_pages(&file)?);
        }
    }
    Ok(pictures)
}

fn scans_in(path: &Path) -> Result<Vec<PathBuf>, Error> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let TranscribedFolder { transcribed, lone_scans: mut scans, .. } = Transcribed::find(path)?;
    scans.extend(transcribed.iter().map(|scan| scan.scan().to_owned()));
    scans.sort();
    Ok(scans)
}

/// The transcribed scans of the folders, with a warning for each file that is passed over.
#[cfg(any(feature = "evaluate", feature = "train"))]
pub(crate) fn transcribed(folders: &[PathBuf], progress: &dyn Progress) -> Result<Vec<Transcribed>, Error> {
    let mut all = Vec::new();
    for folder in folders {
        let (found, name) = (Transcribed::find(folder)?, folder.display());
        crate::error::require(
            !found.transcribed.is_empty(),
            format_args!("{name}: no scan there has a transcript, NAME.gt.txt, beside it"),
        )?;
        for scan in found.lone_scans {
            progress.warn(&format!("{}: left out, since it has no .gt.txt beside it", scan.display()));
        }
        for transcript in found.lone_transcripts {
            progress.warn(&format!(
                "{}: left out, since no scan beside it goes by that name",
                transcript.display()
            ));
        }
        found.transcribed.iter().flat_map(Transcribed::overruled).for_each(|warning| progress.warn(&warning));
        all.extend(found.transcribed);
    }
    Ok(all)
}
