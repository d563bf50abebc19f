//! What `read` and `scan` share.

use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::builder::NonEmptyStringValueParser;
use glyphwalk_library::{
    Alphabet, BatchOptions, Destination, Format, Model, PageFiles, PageRange, ReadOptions, Rect, Transcripts,
    adapt, read_batch,
};

use crate::args::{EngineArg, ModelArg, VideoArgs, one_of};
use crate::commands::Outcome;
use crate::console::Console;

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
    #[arg(long, value_parser = one_of(Alphabet::ALL, Alphabet::name))]
    alphabet: Option<Alphabet>,
    /// Decide each glyph alone, without its neighbours
    #[arg(long)]
    no_context: bool,
    /// The clockwise turn that sets the pages upright [default: found for each page]
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true)]
    rotate: Option<f32>,
    /// The width of a column of the usual print [default: found for each page]
    #[arg(long, value_name = "PIXELS")]
    pitch: Option<f32>,
    /// Read only this part of each picture
    #[arg(long, value_name = "WxH+X+Y")]
    region: Option<Rect>,
    /// How many columns of text stand side by side; with 1, every line runs across the page
    #[arg(long, value_name = "auto|N", default_value = "auto", value_parser = columns)]
    columns: std::option::Option<usize>,
    /// Print MARK for each rejected glyph, in place of the best guess [default mark: U+FFFD]
    #[arg(long, value_name = "MARK", num_args = 0..=1, require_equals = true, default_missing_value = "\u{fffd}")]
    #[arg(value_parser = NonEmptyStringValueParser::new())]
    mark_rejects: Option<String>,
    /// Exit with status 1 if any page gets a warning; the text is still written
    #[arg(long)]
    strict: bool,
    /// What to write; html is a page for proofreading [default: by the extension of -o, else text]
    #[arg(short, long, value_parser = one_of(Format::ALL, Format::name))]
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
    #[command(flatten)]
    video: VideoArgs,
}

fn columns(text: &str) -> Result<Option<usize>, &'static str> {
    if text == "auto" { Ok(None) } else { text.parse().map(Some).map_err(|_| "it is `auto` or a number") }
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

    pub fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.charset = self.charset.clone();
        options.alphabet = self.alphabet;
        (options.no_context, options.region) = (self.no_context, self.region);
        (options.rotate, options.pitch, options.columns) = (self.rotate, self.pitch, self.columns);
        options
    }

    pub fn prepare(&self) -> Result<Model> {
        let is_piped =
            self.output_file().is_some() || self.output_dir.is_some() || !io::stdout().is_terminal();
        ensure!(is_piped || self.format != Some(Format::Pdf), "a PDF is not for the terminal; give -o FILE");
        self.model.load()
    }

    pub fn run(
        &self,
        mut model: Model,
        files: &PageFiles,
        pages: PageRange,
        transcripts: Option<Transcripts>,
        resume: bool,
    ) -> Result<Outcome> {
        let (console, mut options) = (Console::new(), BatchOptions::default());
        (options.reading, options.engine) = (self.read_options(), self.engine.options());
        (options.pages, options.transcripts) = (pages, transcripts);
        (options.reject_mark, options.debug_folder) = (self.mark_rejects.clone(), self.debug.clone());
        self.video.apply(&mut options.engine.hardware);
        options.cell = options.engine.hardware.cell.take();
        copy!(self => options; format, jobs);
        if self.adapt
            && let Some(adapted) = adapt(&model, files, &options, &console)?
        {
            self.save_model.iter().try_for_each(|path| adapted.save(path))?;
            model = adapted;
        }
        let mut out = StandardOutput(&console);
        let destination = match (self.output_file(), &self.output_dir) {
            (Some(file), _) => Destination::File(file),
            (_, Some(folder)) if resume => Destination::ResumedFolder(folder),
            (_, Some(folder)) => Destination::Folder(folder),
            (None, None) => Destination::Stream(&mut out),
        };
        Ok(match read_batch(&model, files, destination, &options, &console)? {
            outcome if outcome.left_out > 0 => Outcome::SomeInputBad,
            outcome if self.strict && outcome.warnings > 0 => Outcome::CheckFailed,
            _ => Outcome::Done,
        })
    }
}

/// Keeps the text and the progress bar apart on a terminal.
struct StandardOutput<'a>(&'a Console);

impl Write for StandardOutput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut out = io::stdout().lock();
        let written = self.0.apart(|| out.write_all(bytes).and_then(|()| out.flush()));
        let describe = |error: io::Error| {
            io::Error::new(error.kind(), format!("cannot write to standard output: {error}"))
        };
        written.map(|()| bytes.len()).map_err(describe)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
