use std::path::PathBuf;

use anyhow::Result;
use glyphwalk_study::preclassifier::{self, Settings};
use glyphwalk_train::Font;

use super::{Common, NoiseArg, Outcome};
use crate::args::{DesignArg, count_up_to, set};

/// A preclassifier's error, pruning factor and speed-up on fresh samples (Baird and Mallows)
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk study preclassifier --font URWGothic-BookOblique.otf --json
  glyphwalk study preclassifier --font fonts/*.otf --target-error 0.005 -o results")]
pub struct Args {
    /// TrueType or OpenType fonts, merged into one tree [default: DejaVu Sans Mono]
    #[arg(long, value_name = "FILE", num_args = 1..)]
    font: Vec<PathBuf>,
    #[command(flatten)]
    design: DesignArg,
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
        self.design.apply(&mut settings.training);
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
