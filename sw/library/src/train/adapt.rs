use glyphwalk_fit::ADAPT_PAGES;

use crate::{BatchOptions, Error, Model, PageFiles, Progress};

/// Adds trees that are trained on the surer glyphs of a few pages, spread over the files. They need no transcript.
/// If the new trees seem to do harm, the model is returned as it is; and `None` if no page can be opened.
pub fn adapt(
    model: &Model,
    files: &PageFiles,
    options: &BatchOptions,
    progress: &dyn Progress,
) -> Result<Option<Model>, Error> {
    let pages = Vec::from_iter(files.sample(&options.pages, ADAPT_PAGES));
    if pages.is_empty() {
        // Reading them will say what is wrong with each.
        progress.warn("there is no page to adapt to");
        return Ok(None);
    }
    let threads = rayon::ThreadPoolBuilder::new().num_threads(options.jobs.map_or(0, usize::from)).build();
    let open_engine = |model: &Model| options.engine.open(model);
    let adapt = || glyphwalk_fit::adapt(model, &pages, &options.reading, &open_engine, progress);
    Ok(Some(threads.map_err(|error| Error::Failed(error.to_string()))?.install(adapt)?))
}
