use anyhow::Result;
use glyphwalk_library::study::asymptote::{self, Settings};

use super::{Common, FontArg, NoiseArg, Outcome};
use crate::args::set;

/// The accuracy of four classifiers as their training set grows (Ho and Baird)
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk study asymptote --font NimbusRoman-Regular.otf -o results
  glyphwalk study asymptote --charset 1lI --samples 300,3000,30000 --held-out 10000")]
pub struct Args {
    #[command(flatten)]
    font: FontArg,
    /// The sizes of the training sets, of all characters together [default: 1000 to 60000]
    #[arg(long, value_name = "N,...", value_delimiter = ',')]
    samples: Option<Vec<usize>>,
    /// The size of the test set [default: 100000]
    #[arg(long, value_name = "N")]
    held_out: Option<usize>,
    /// The scanner's pixels an inch [default: 300]
    #[arg(long, value_name = "PPI")]
    resolution: Option<f32>,
    #[command(flatten)]
    noise: NoiseArg,
    #[command(flatten)]
    common: Common,
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let mut settings = if self.common.quick { Settings::quick() } else { Settings::default() };
        set(&mut settings.samples, self.samples);
        set(&mut settings.held_out, self.held_out);
        set(&mut settings.resolution, self.resolution);
        self.noise.apply(&mut settings.noise);
        self.common.apply(&mut settings.symbols, &mut settings.seed)?;
        let font = self.font.load()?;
        self.common.conduct(|progress| asymptote::run(&font, &settings, progress))
    }
}
