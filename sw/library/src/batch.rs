use std::num::NonZeroUsize;
use std::path::PathBuf;

use glyphwalk_read::batch::{Batch, PageReader};

use crate::{
    BatchOutcome, Destination, EngineError, EngineKind, EngineOptions, Error, Format, Grey, Grid, Input,
    Model, PageFiles, PageRange, Progress, ReadError, ReadOptions, Reader, Transcripts, read_screen,
};

/// How [`read_batch`] reads, and what it writes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BatchOptions {
    /// How characters are chosen.
    pub reading: ReadOptions,
    /// Where the cells of a screen are. A model of a screen has its own by default, from the picture's corner.
    pub cell: Option<Grid>,
    /// What walks the trees.
    pub engine: EngineOptions,
    /// Which pages of each file to read.
    pub pages: PageRange,
    /// Where the transcripts are whose text is written in place of what was read.
    pub transcripts: Option<Transcripts>,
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
    let open_engine = || options.engine.open(model);
    let screen_reader = |picture: &Grey| {
        read_screen(model, picture, options.cell, &options.engine).map_err(|error| match error {
            Error::Invalid(cause) => ReadError::Unsuitable(cause),
            other => EngineError::new(other).into(),
        })
    };
    let print_reader;
    let reader = if options.cell.is_some() || matches!(model.input(), Input::Screen(_)) {
        crate::screen::check(model, options.cell, &options.engine)?;
        if let Some(option) =
            options.reading.only_for_print().or(options.debug_folder.as_ref().map(|_| "debug"))
        {
            return Err(Error::Invalid(format!(
                "a screen is read as the video core reads it, so --{option} does not apply"
            )));
        }
        PageReader::Screen(&screen_reader)
    } else {
        print_reader = Reader::new(model, &options.reading)?;
        PageReader::Print(&print_reader, &open_engine)
    };
    let batch = Batch {
        reader,
        pages: &options.pages,
        transcripts: options.transcripts.as_ref(),
        format: options.format.or(by_name).unwrap_or_default(),
        reject_mark: options.reject_mark.as_deref(),
        jobs: jobs.map_or(1, usize::from),
        debug_folder: options.debug_folder.as_deref(),
    };
    Ok(batch.run(files, destination, progress)?)
}
