use std::ffi::OsString;
use std::num::NonZeroU32;
use std::path::PathBuf;

use anyhow::Result;
use glyphwalk_library::{PageRange, Reader, ScanOptions, list_scanners, scan};

use super::reading::Reading;
use crate::commands::Outcome;
use crate::console::{self, Console};

/// Scan pages through SANE's scanimage, and read them
#[derive(clap::Args)]
#[group(id = "scan")]
#[command(after_help = "Examples:
  glyphwalk scan --list
  glyphwalk scan
  glyphwalk scan --feeder --keep scans/ -o letters.pdf
  glyphwalk scan --device test:0 -- --test-picture Grid")]
pub struct Args {
    /// List the scanners, and stop
    #[arg(long)]
    list: bool,
    /// The scanner, as --list names it [default: SANE's first]
    #[arg(short, long, value_name = "NAME")]
    device: Option<String>,
    /// In dots an inch
    #[arg(long, value_name = "DPI", default_value_t = ScanOptions::DPI)]
    resolution: NonZeroU32,
    /// Scan until the feeder is empty
    #[arg(long)]
    feeder: bool,
    /// The scanner's own name for where the paper is, such as "ADF Duplex"
    #[arg(long, value_name = "NAME")]
    source: Option<String>,
    /// Stop after this many pages
    #[arg(long, value_name = "N", requires = "feeder")]
    count: Option<NonZeroU32>,
    /// Keep the scans in this folder, as TIFF
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// Further options for scanimage
    #[arg(last = true, value_name = "OPTION")]
    more: Vec<OsString>,
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        if self.list {
            let list = list_scanners()?;
            if list.is_empty() {
                console::note("SANE finds no scanner");
            }
            return console::print(list).map(|()| Outcome::Done);
        }
        let model = self.reading.prepare()?;
        // What would fail later must show before paper has been fed.
        Reader::new(&model, &self.reading.read_options())?;
        let mut options = ScanOptions::default();
        copy!(self => options; device, feeder, source, keep);
        (options.dpi, options.most_pages, options.more_arguments) =
            (Some(self.resolution), self.count, self.more);
        options.number_after = self.reading.output_dir.clone();
        let scan = scan(&options, &Console::new())?;
        self.reading.run(model, scan.inputs(), PageRange::default(), None, false)
    }
}
