use std::path::PathBuf;

use anyhow::Result;
use glyphwalk_library::Font;
use glyphwalk_library::study::preclassifier::{self, Settings};

use super::{Common, NoiseArg, Outcome};
use crate::args::{count_up_to, number_within, set};

/// A preclassifier's error, pruning factor and speed-up on fresh samples (Baird and Mallows)
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk study preclassifier --font URWGothic-BookOblique.otf --json
  glyphwalk study preclassifier --font fonts/*.otf --target-error 0.005 -o results")]
pub struct Args {
    /// TrueType or OpenType fonts, merged into one tree [default: DejaVu Sans Mono]
    #[arg(long, value_name = "FILE", num_args = 1..)]
    font: Vec<PathBuf>,
    /// The share of glyphs whose class the tree may prune [default: 0.01]
    #[arg(long, value_name = "SHARE", value_parser = number_within(0.000_001, 0.5))]
    target_error: Option<f64>,
    /// Grow the tree until it prunes its own samples' classes by this factor [default: 9]
    #[arg(long, value_name = "FACTOR", value_parser = number_within(1.0, 65_535.0))]
    pruning: Option<f64>,
    /// The most tests in the tree [default: 4000]
    #[arg(long, value_name = "N", value_parser = count_up_to(1_000_000))]
    nodes: Option<usize>,
    /// Samples of each typeface's character that populate the tree [default: 10000]
    #[arg(long, value_name = "N", value_parser = count_up_to(1_000_000))]
    samples: Option<usize>,
    /// Fresh samples of each typeface's character [default: 1000]
    #[arg(long, value_name = "N", value_parser = count_up_to(1_000_000))]
    held_out: Option<usize>,
    #[command(flatten)]
    noise: NoiseArg,
    #[command(flatten)]
    common: Common,
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let mut settings = if self.common.quick { Settings::quick() } else { Settings::default() };
        self.common.apply(&mut settings.symbols, &mut settings.training.growth.seed)?;
        set(&mut settings.training.target_error, self.target_error);
        set(&mut settings.training.pruning, self.pruning);
        self.noise.apply(&mut settings.noise);
        set(&mut settings.training.growth.nodes, self.nodes);
        set(&mut settings.training.population, self.samples);
        set(&mut settings.held_out, self.held_out);
        let mut fonts = self.font.iter().map(Font::load).collect::<Result<Vec<_>, _>>()?;
        if fonts.is_empty() {
            fonts.push(Font::bundled());
        }
        self.common.conduct(|progress| preclassifier::run(&fonts, &settings, progress))
    }
}
