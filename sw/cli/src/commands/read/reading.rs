//! What `read` and `scan` share.

use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::builder::{NonEmptyStringValueParser, PossibleValuesParser, TypedValueParser};
use glyphwalk_fit::{ADAPT_PAGES, adapt};
use glyphwalk_model::Model;
use glyphwalk_read::batch::{Batch, BatchError, BatchOptions, Destination, Event, Inputs, PageRange};
use glyphwalk_read::output::Format;
use glyphwalk_read::{Alphabet, ReadOptions, Reader};
use glyphwalk_train::Progress;

use crate::args::{EngineArg, ModelArg};
use crate::commands::Outcome;
use crate::console::{self, Bar};

const PROGRESS_STEPS: u64 = 10_000;

#[derive(clap::Args)]
pub struct Reading {
    #[command(flatten)]
    model: ModelArg,
    #[command(flatten)]
    engine: EngineArg,
    /// First retrain the model on these pages' own surer glyphs
    #[arg(long)]
    adapt: bool,
    /// Keep the adapted model, for more pages from the same machine
    #[arg(long, value_name = "MODEL", requires = "adapt")]
    save_model: Option<PathBuf>,
    /// The only characters that the pages hold
    #[arg(long, value_name = "CHARS", allow_hyphen_values = true)]
    charset: Option<String>,
    /// The only alphabet that the pages hold [default: found for each word]
    #[arg(long, value_parser = alphabet_parser())]
    alphabet: Option<Alphabet>,
    /// Decide each glyph alone, without its neighbours
    #[arg(long)]
    no_context: bool,
    /// Print MARK for each rejected glyph, in place of the best guess [default mark: U+FFFD]
    #[arg(long, value_name = "MARK", num_args = 0..=1, require_equals = true, default_missing_value = "\u{fffd}")]
    #[arg(value_parser = NonEmptyStringValueParser::new())]
    mark_rejects: Option<String>,
    /// Exit with status 1 if any page gets a warning; the text is still written
    #[arg(long)]
    strict: bool,
    /// What to write; html is a page for proofreading [default: by the extension of -o, else text]
    #[arg(short, long, value_parser = format_parser())]
    format: Option<Format>,
    /// Write all the pages to this file [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write a file for each input into this folder
    #[arg(long, value_name = "DIR", conflicts_with = "output")]
    pub output_dir: Option<PathBuf>,
    /// How many pages to read at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Write a picture of each stage of each page into this folder
    #[arg(long, value_name = "DIR")]
    debug: Option<PathBuf>,
}

fn alphabet_parser() -> impl TypedValueParser<Value = Alphabet> {
    PossibleValuesParser::new(Alphabet::ALL.iter().map(|alphabet| alphabet.name()))
        .try_map(|name| name.parse())
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name())).try_map(|name| {
        Format::ALL.iter().copied().find(|format| format.name() == name).ok_or("no such format")
    })
}

impl Reading {
    pub fn written_paths(&self) -> Vec<&Path> {
        [self.output_file(), self.output_dir.as_deref(), self.debug.as_deref()]
            .into_iter()
            .flatten()
            .collect()
    }

    fn output_file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != Path::new("-"))
    }

    fn format(&self) -> Format {
        self.format.or_else(|| Format::for_path(self.output_file()?)).unwrap_or_default()
    }

    fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.charset = self.charset.clone();
        options.alphabet = self.alphabet;
        options.no_context = self.no_context;
        options
    }

    pub fn prepare(&self) -> Result<Model> {
        let is_piped =
            self.output_file().is_some() || self.output_dir.is_some() || !io::stdout().is_terminal();
        ensure!(is_piped || self.format() != Format::Pdf, "a PDF is not for the terminal; give -o FILE");
        self.model.load()
    }

    /// Finds what would fail later, before paper has been fed or a model trained.
    pub fn check_options(&self, model: &Model) -> Result<()> {
        Reader::new(model, &self.read_options())?;
        Ok(())
    }

    fn adapted(&self, model: &Model, inputs: &Inputs, pages: &PageRange) -> Result<Option<Model>> {
        self.check_options(model)?;
        if let Some(jobs) = self.jobs {
            rayon::ThreadPoolBuilder::new().num_threads(jobs.get()).build_global()?;
        }
        let sample = Vec::from_iter(inputs.sample(pages, ADAPT_PAGES));
        if sample.is_empty() {
            // Reading them will say what is wrong with each.
            console::warn("there is no page to adapt to");
            return Ok(None);
        }
        let adapted =
            adapt(model, &sample, &self.read_options(), &|model| self.engine.open(model), &Bar::new())?;
        if let Some(path) = &self.save_model {
            adapted.save(path)?;
        }
        Ok(Some(adapted))
    }

    pub fn run(&self, model: Model, inputs: &Inputs, pages: PageRange, resume: bool) -> Result<Outcome> {
        let model = if self.adapt { self.adapted(&model, inputs, &pages)?.unwrap_or(model) } else { model };
        let reader = Reader::new(&model, &self.read_options())?;
        let mut options = BatchOptions::default();
        options.format = self.format();
        options.reject_mark = self.mark_rejects.clone();
        options.pages = pages;
        options.jobs = if self.engine.allows_many() { self.jobs } else { Some(NonZeroUsize::MIN) };
        options.debug_folder = self.debug.clone();

        let bar = Bar::new();
        bar.begin("reading", PROGRESS_STEPS);
        let mut out = StandardOutput(&bar);
        let destination = match (self.output_file(), &self.output_dir) {
            (Some(file), _) => Destination::File(file),
            (_, Some(folder)) if resume => Destination::ResumedFolder(folder),
            (_, Some(folder)) => Destination::Folder(folder),
            (None, None) => Destination::Stream(&mut out),
        };
        let mut has_warned = false;
        let mut tell = |event| match event {
            Event::Progress(share) => bar.0.set_position((share * PROGRESS_STEPS as f64) as u64),
            Event::Warning(text) => {
                has_warned = true;
                bar.0.suspend(|| console::warn(text));
            }
            Event::BadInput(text) => bar.0.suspend(|| console::error(text)),
            _ => {}
        };
        match Batch::new(&reader, &|| self.engine.open(&model), &options).run(inputs, destination, &mut tell)
        {
            Ok(true) if self.strict && has_warned => Ok(Outcome::CheckFailed),
            Ok(true) => Ok(Outcome::Done),
            Ok(false) => Ok(Outcome::SomeInputBad),
            // Unwrapped, so that a closed pipe is known for what it is.
            Err(BatchError::Output(error)) => Err(error.into()),
            Err(error) => Err(error.into()),
        }
    }
}

/// Keeps the text and the progress bar apart on a terminal.
struct StandardOutput<'a>(&'a Bar);

impl Write for StandardOutput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut out = io::stdout().lock();
        let written = self.0.0.suspend(|| out.write_all(bytes).and_then(|()| out.flush()));
        let describe = |error: io::Error| {
            io::Error::new(error.kind(), format!("cannot write to standard output: {error}"))
        };
        written.map(|()| bytes.len()).map_err(describe)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
