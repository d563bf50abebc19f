mod accuracy_map;
mod asymptote;
mod bayes_error;
mod bound;
mod preclassifier;
mod typewriters;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use glyphwalk_library::process::{create_folder, write_atomically};
use glyphwalk_library::study::{Report, StudyError, symbols_of};
use glyphwalk_library::{DEFAULT_SEED, Font, Progress};

use super::Outcome;
use crate::args::{number_within, set};
use crate::console::{self, Console};

/// Rerun the papers' experiments on any font
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk study bound --quick
  glyphwalk study bayes-error --font NimbusRoman-Regular.otf -o results
  glyphwalk study accuracy-map -m meter.gwm --font meter.ttf --engine verilator")]
pub struct Args {
    #[command(subcommand)]
    study: Study,
}

#[derive(clap::Subcommand)]
enum Study {
    Bound(bound::Args),
    BayesError(bayes_error::Args),
    Asymptote(asymptote::Args),
    AccuracyMap(accuracy_map::Args),
    Preclassifier(preclassifier::Args),
    Typewriters(typewriters::Args),
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        match self.study {
            Study::Bound(args) => args.run(),
            Study::BayesError(args) => args.run(),
            Study::Asymptote(args) => args.run(),
            Study::AccuracyMap(args) => args.run(),
            Study::Preclassifier(args) => args.run(),
            Study::Typewriters(args) => args.run(),
        }
    }
}

#[derive(clap::Args)]
struct FontArg {
    /// A TrueType or OpenType font [default: DejaVu Sans Mono]
    #[arg(long, value_name = "FILE")]
    font: Option<PathBuf>,
}

impl FontArg {
    fn load(&self) -> Result<Font> {
        Ok(self.font.as_ref().map_or_else(|| Ok(Font::bundled()), Font::load)?)
    }
}

#[derive(clap::Args)]
struct NoiseArg {
    /// What the sensor noise of Ho and Baird's Table 2 is multiplied by [default: 0.25]
    #[arg(long, value_name = "TIMES", value_parser = number_within(0.0, 10.0))]
    noise: Option<f64>,
}

impl NoiseArg {
    fn apply(&self, noise: &mut f32) {
        set(noise, self.noise.map(|times| times as f32));
    }
}

/// What every study takes.
#[derive(clap::Args)]
struct Common {
    /// The characters to study [default: the paper's]
    #[arg(long, alias = "symbols", value_name = "CHARS", allow_hyphen_values = true)]
    charset: Option<String>,
    /// Use few samples, for a rough result in seconds
    #[arg(long)]
    quick: bool,
    /// The same seed gives the same samples
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED)]
    seed: u64,
    /// Write each table as CSV and each plot as SVG into this folder
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Common {
    fn apply(&self, symbols: &mut Vec<char>, seed: &mut u64) -> Result<()> {
        if let Some(charset) = &self.charset {
            *symbols = symbols_of(charset);
            ensure!(!symbols.is_empty(), "--charset holds no characters");
        }
        *seed = self.seed;
        Ok(())
    }

    /// Runs a study under a progress bar, and gives out its report.
    fn conduct<R: Report>(
        &self,
        study: impl FnOnce(&dyn Progress) -> Result<R, StudyError>,
    ) -> Result<Outcome> {
        // A folder that cannot be made must show before the long run, not after it.
        if let Some(folder) = &self.output {
            create_folder(folder)?;
        }
        let report = study(&Console::new())?;
        let tables = report.tables();
        if let Some(folder) = &self.output {
            let sheets = tables.iter().map(|table| (format!("{}.csv", table.name()), table.to_csv()));
            let plots =
                report.plots().into_iter().map(|(name, svg)| (format!("{name}.svg"), svg.into_bytes()));
            for (name, bytes) in sheets.chain(plots) {
                write_atomically(&folder.join(&name), &bytes)?;
                console::note(format_args!("wrote {}", folder.join(name).display()));
            }
        }
        if self.json {
            console::print_json(&report)?;
        } else {
            console::print(Vec::from_iter(tables.iter().map(ToString::to_string)).join("\n"))?;
        }
        Ok(Outcome::Done)
    }
}
