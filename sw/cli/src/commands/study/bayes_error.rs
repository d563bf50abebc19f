use anyhow::Result;
use glyphwalk_library::study::bayes_error::{self, Settings};

use super::{Common, FontArg, NoiseArg, Outcome};
use crate::args::set;

/// The error that no classifier can beat, by type size (Ho and Baird)
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk study bayes-error --font NimbusRoman-Regular.otf -o results
  glyphwalk study bayes-error --charset 0O --sizes 6,8 --resolution 150 --quick")]
pub struct Args {
    #[command(flatten)]
    font: FontArg,
    /// Type sizes, in points [default: 5,6,7,8,9,10]
    #[arg(long, value_name = "PT,...", value_delimiter = ',')]
    sizes: Option<Vec<f32>>,
    /// The scanner's pixels an inch [default: 100]
    #[arg(long, value_name = "PPI")]
    resolution: Option<f32>,
    #[command(flatten)]
    noise: NoiseArg,
    /// Samples at each size, of all characters together [default: 1000000]
    #[arg(long, value_name = "N")]
    samples: Option<usize>,
    /// Fresh samples at each size [default: 20000]
    #[arg(long, value_name = "N")]
    held_out: Option<usize>,
    #[command(flatten)]
    common: Common,
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let mut settings = if self.common.quick { Settings::quick() } else { Settings::default() };
        self.common.apply(&mut settings.symbols, &mut settings.seed)?;
        self.noise.apply(&mut settings.noise);
        set(&mut settings.sizes, self.sizes);
        set(&mut settings.resolution, self.resolution);
        set(&mut settings.samples, self.samples);
        set(&mut settings.held_out, self.held_out);
        let font = self.font.load()?;
        self.common.conduct(|progress| bayes_error::run(&font, &settings, progress))
    }
}
