use std::num::NonZeroUsize;
use std::path::PathBuf;

use glyphwalk_read::batch::Batch;

use crate::{
    BatchOutcome, Destination, EngineKind, EngineOptions, Error, Format, Model, PageFiles, PageRange,
    Progress, ReadOptions, Reader,
};

/// How [`read_batch`] reads, and what it writes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BatchOptions {
    /// How characters are chosen.
    pub reading: ReadOptions,
    /// What walks the trees.
    pub engine: EngineOptions,
    /// Which pages of each file to read.
    pub pages: PageRange,
    /// By default, the one that the extension of a [`Destination::File`] asks for, or else text.
    pub format: Option<Format>,
    /// What stands for a rejected glyph in running text. Without it, the best guess does.
    pub reject_mark: Option<String>,
    /// How many pages are read at once. The default is one for each core.
    pub jobs: Option<NonZeroUsize>,
    /// Where to write a picture of each stage.
    pub debug_folder: Option<PathBuf>,
}

/// Reads many files on several threads, and writes their pages in order, with a few in memory at a time.
/// A file or a page that cannot be read is no error: `progress` hears why it is left out.
pub fn read_batch(
    model: &Model,
    files: &PageFiles,
    destination: Destination<'_>,
    options: &BatchOptions,
    progress: &dyn Progress,
) -> Result<BatchOutcome, Error> {
    let by_name = if let Destination::File(path) = destination { Format::for_path(path) } else { None };
    let jobs = match options.engine.kind {
        // A port can be open only once.
        EngineKind::Serial(_) => None,
        _ => options.jobs.or_else(|| std::thread::available_parallelism().ok()),
    };
    let batch = Batch {
        reader: &Reader::new(model, &options.reading)?,
        open_engine: &|| options.engine.open(model),
        pages: &options.pages,
        format: options.format.or(by_name).unwrap_or_default(),
        reject_mark: options.reject_mark.as_deref(),
        jobs: jobs.map_or(1, usize::from),
        debug_folder: options.debug_folder.as_deref(),
    };
    Ok(batch.run(files, destination, progress)?)
}
