mod reading;
mod scan;

use std::path::PathBuf;

use anyhow::Result;
use glyphwalk_library::{PageFiles, PageRange, Transcripts};

use super::Outcome;
use reading::Reading;

#[derive(clap::Subcommand)]
pub enum Command {
    Read(Box<Args>),
    Scan(Box<scan::Args>),
}

impl Command {
    pub fn run(self) -> Result<Outcome> {
        match self {
            Self::Read(args) => args.run(),
            Self::Scan(args) => args.run(),
        }
    }
}

/// Read pages of print, with every column of fixed-pitch type in place
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk read letter.png
  glyphwalk read listing.pdf --pages 3-9 --adapt --save-model printer.gwm
  glyphwalk read letter.tif --format html -o proofread.html
  glyphwalk read letter.tif --transcript letter.gt.txt -o letter.pdf
  glyphwalk read box12/ --format pdf --output-dir searchable/ --resume
  glyphwalk read screen.png --cell 8x16 -m console.gwm")]
pub struct Args {
    /// PNG, JPEG, TIFF, PDF, BMP or PNM files, folders of them, or - for standard input
    #[arg(value_name = "PAGE", required = true)]
    inputs: Vec<PathBuf>,
    /// The pages of each file to read, as in 1-3,7,10-
    #[arg(long, value_name = "RANGE", allow_hyphen_values = true)]
    pages: Option<PageRange>,
    /// Write this corrected text, with the scan's positions; for many scans, a folder with NAME.gt.txt for each
    /// [with no value: NAME.gt.txt beside each scan]
    #[arg(long, value_name = "FILE")]
    transcript: Option<Option<PathBuf>>,
    #[command(flatten)]
    reading: Reading,
    /// Pass over each input whose output is already in --output-dir, and is no older than it
    #[arg(long, requires = "output_dir")]
    resume: bool,
}

impl Args {
    fn run(self) -> Result<Outcome> {
        let model = self.reading.prepare()?;
        let inputs = PageFiles::find(&self.inputs, &self.reading.written_paths());
        let transcripts = self.transcript.map(|path| path.map_or(Transcripts::BesideScans, Transcripts::At));
        self.reading.run(model, &inputs, self.pages.unwrap_or_default(), transcripts, self.resume)
    }
}
