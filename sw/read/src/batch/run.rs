use std::io::{self, Cursor};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glyphwalk_files::{Progress, create_folder, write_atomically};
use glyphwalk_image::Document;
use glyphwalk_infer::{Engine, EngineError};
use glyphwalk_model::Grey;

use super::corrections::{self, Correction};
use super::destination::Outlet;
use super::inputs::Input;
use super::ordered::map_in_order;
use super::{BatchError, BatchOutcome, Destination, Inputs, PageRange, names};
use crate::output::{Format, Fragment, PageRecord};
use crate::transcript::download_stems;
use crate::{PageText, ReadError, Reader, Transcripts};

/// The steps of progress in each input, which its pages share.
const STEPS: usize = 10_000;

/// Reads many inputs on several threads, and writes their pages in order.
pub struct Batch<'a> {
    /// All threads share it.
    pub reader: PageReader<'a>,
    /// Which pages of each input to read.
    pub pages: &'a PageRange,
    /// Where the text is that corrects them.
    pub transcripts: Option<&'a Transcripts>,
    /// That of the output.
    pub format: Format,
    /// What stands for a rejected glyph in running text.
    pub reject_mark: Option<&'a str>,
    /// How many pages are read at once.
    pub jobs: usize,
    /// Where to write a picture of each stage.
    pub debug_folder: Option<&'a Path>,
}

/// What turns a batch's pictures into text.
pub enum PageReader<'a> {
    /// For print. Each thread opens an engine when it first needs one.
    Print(&'a Reader<'a>, &'a (dyn Fn() -> Result<Box<dyn Engine>, EngineError> + Sync)),
    /// For screens, which have no stages to picture.
    Screen(&'a (dyn Fn(&Grey) -> Result<PageText, ReadError> + Sync)),
}

/// One page to read, or the reason why an input gives none.
struct Task<'a> {
    place: Place<'a>,
    page: Result<PageTask, String>,
}

struct PageTask {
    document: Arc<Document>,
    index: usize,
    serial: usize,
    correction: Option<Correction>,
}

#[derive(Clone, Copy)]
struct Place<'a> {
    number: usize,
    input: &'a Input,
    /// How many of the input's tasks there are up to this one, and in all.
    done: usize,
    of: usize,
}

/// A page and its warnings, or why it is left out.
type Reading = Result<(Fragment, Vec<String>), String>;

impl Batch<'_> {
    /// `progress` hears of warnings and bad inputs in the order of the pages.
    pub fn run(
        &self,
        Inputs(inputs): &Inputs,
        destination: Destination,
        progress: &dyn Progress,
    ) -> Result<BatchOutcome, BatchError> {
        let transcripts = match self.transcripts {
            Some(transcripts) => corrections::find(transcripts, inputs)?,
            None => vec![Vec::new(); inputs.len()],
        };
        let mut outlet = Outlet::open(destination, self.format, inputs, &transcripts)?;
        let wanted: Vec<_> = inputs
            .iter()
            .enumerate()
            .filter(|&(number, input)| !outlet.has_already(number, input, &transcripts[number]))
            .collect();
        let (mut pages_before, numbers_run_on) = (0, !outlet.is_one_for_each_input());
        let tasks = wanted.iter().flat_map(|&(number, input)| {
            pages_before = if numbers_run_on { pages_before } else { 0 };
            self.tasks(number, input, &transcripts[number], &mut pages_before)
        });
        let debug_stems: Vec<_> = match self.debug_folder {
            Some(folder) => names::stems(inputs).iter().map(|stem| folder.join(stem)).collect(),
            None => Vec::new(),
        };
        let transcript_stems = match self.format {
            Format::Html => download_stems(inputs.iter().map(|input| Path::new(&input.name))),
            _ => vec![String::new(); inputs.len()],
        };
        let work = |engine: &mut _, Task { place, page }| match page {
            Ok(page) => (
                place,
                self.read(
                    engine,
                    place,
                    &page,
                    &transcript_stems[place.number],
                    debug_stems.get(place.number),
                ),
            ),
            Err(fault) => (place, Ok(Err(fault))),
        };

        progress.begin("reading", (wanted.len() * STEPS) as u64);
        let (mut outcome, mut left_out, mut of_earlier_inputs) = (BatchOutcome::default(), Vec::new(), 0);
        map_in_order(tasks, self.jobs, work, |(place, reading)| {
            match reading? {
                Ok((fragment, warnings)) => {
                    warnings.iter().for_each(|warning| progress.warn(warning));
                    outcome.warnings += warnings.len();
                    outlet.add(place.number, place.input, fragment)?;
                }
                Err(fault) => {
                    progress.leave_out(&fault);
                    left_out.push(fault);
                }
            }
            progress.advance((STEPS * place.done / place.of - STEPS * (place.done - 1) / place.of) as u64);
            if place.done == place.of {
                let warning = outlet
                    .end_input(&left_out[std::mem::replace(&mut of_earlier_inputs, left_out.len())..])?;
                warning.inspect(|warning| progress.warn(warning));
            }
            Ok::<_, BatchError>(())
        })?;
        outlet.finish(&left_out)?.inspect(|warning| progress.warn(warning));
        Ok(BatchOutcome { left_out: left_out.len(), ..outcome })
    }

    fn tasks<'i>(
        &self,
        number: usize,
        input: &'i Input,
        transcripts: &[PathBuf],
        pages_before: &mut usize,
    ) -> Vec<Task<'i>> {
        let place = |done, of| Place { number, input, done, of };
        let failure = |fault| vec![Task { place: place(1, 1), page: Err(fault) }];
        let document = match input.open() {
            Ok(document) => document,
            Err(fault) => return failure(fault),
        };
        let indices = self.pages.indices(document.page_count());
        if indices.is_empty() {
            return failure(format!(
                "{}: it ends at page {}, before those asked for",
                input.name,
                document.page_count()
            ));
        }
        let mut corrections = match self
            .transcripts
            .map(|_| Correction::of_pages(transcripts, document.page_count(), &indices))
        {
            Some(Err(fault)) => return failure(fault),
            other => other.into_iter().flatten().flatten(),
        };
        let first_serial = *pages_before + 1;
        *pages_before += document.page_count();
        let task = |(at, &index): (usize, &usize)| Task {
            place: place(at + 1, indices.len()),
            page: Ok(PageTask {
                document: document.clone(),
                index,
                serial: first_serial + index,
                correction: corrections.next(),
            }),
        };
        indices.iter().enumerate().map(task).collect()
    }

    fn read(
        &self,
        engine: &mut Option<Box<dyn Engine>>,
        place: Place,
        PageTask { document, index, serial, correction }: &PageTask,
        transcript_stem: &str,
        debug_stem: Option<&PathBuf>,
    ) -> Result<Reading, BatchError> {
        let page = match document.page(*index) {
            Ok(page) => page,
            Err(error) => return Ok(Err(error.to_string())),
        };
        let debug_stem = debug_stem.map(|stem| stem.with_added_extension((index + 1).to_string()));
        let name = document.page_name(*index);
        // A fault of ours on one page must not cost the user the others.
        let read = AssertUnwindSafe(|| {
            let text = self.read_text(&page.grey, engine, debug_stem.as_deref())?;
            correction
                .iter()
                .try_fold(text, |text, correction| correction.apply(text))
                .map_err(BatchError::Refused)
        });
        let text = match catch_unwind(read)
            .unwrap_or_else(|_| Err(BatchError::Refused("an internal error".into())))
        {
            Err(BatchError::Refused(cause)) => return Ok(Err(format!("{name}: {cause}"))),
            other => other?,
        };
        let record = PageRecord {
            file: &place.input.name,
            transcript_stem,
            input: place.number,
            number: index + 1,
            pages_in_file: document.page_count(),
            serial: *serial,
            page: &page,
            jpeg: document.as_plain_jpeg(),
            text: &text,
            reject_mark: self.reject_mark,
        };
        let warnings = text.warnings.iter().map(|warning| format!("{name}: {warning}")).collect();
        Ok(Ok((Fragment::new(self.format, &record)?, warnings)))
    }

    fn read_text(
        &self,
        page: &Grey,
        engine: &mut Option<Box<dyn Engine>>,
        debug_stem: Option<&Path>,
    ) -> Result<PageText, BatchError> {
        let sort = |error| match error {
            ReadError::Engine(error) => BatchError::Engine(error),
            other => BatchError::Refused(other.to_string()),
        };
        let (reader, engine) = match (&self.reader, engine) {
            (PageReader::Screen(read), _) => return read(page).map_err(sort),
            (PageReader::Print(reader, _), Some(engine)) => (reader, engine.as_mut()),
            (PageReader::Print(reader, open), engine) => (reader, engine.insert(open()?).as_mut()),
        };
        let Some(stem) = debug_stem else { return reader.read(page, engine).map_err(sort) };
        let (text, pictures) = reader.read_with_pictures(page, engine).map_err(sort)?;
        stem.parent().map_or(Ok(()), create_folder)?;
        for (stage, picture) in pictures {
            let mut file = Cursor::new(Vec::new());
            picture.write_to(&mut file, image::ImageFormat::Png).map_err(io::Error::other)?;
            write_atomically(&stem.with_added_extension(format!("{stage}.png")), file.get_ref())?;
        }
        Ok(text)
    }
}
