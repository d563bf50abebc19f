use anyhow::Result;
use glyphwalk_library::study::bound::{self, Settings};

use super::{Common, FontArg, Outcome};
use crate::args::{count_up_to, set};

/// The least error of any tree, and a design's estimated against its actual error (Casey and Nagy)
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk study bound -o results
  glyphwalk study bound --classes 10,94 --reliability 0.9,0.99 --quick
  glyphwalk study bound --font OCRB.otf --charset 0123456789 --nodes 10,30,100")]
pub struct Args {
    #[command(flatten)]
    font: FontArg,
    /// The numbers of classes to give the limit for [default: that of the characters]
    #[arg(long, value_name = "N,...", value_delimiter = ',')]
    classes: Option<Vec<usize>>,
    /// The chances that a pixel has its class's usual colour [default: 0.9,0.95,0.99,0.999]
    #[arg(long, value_name = "P,...", value_delimiter = ',')]
    reliability: Option<Vec<f64>>,
    /// Give the limit for trees up to this deep [default: 20]
    #[arg(long, value_name = "N")]
    depth: Option<u32>,
    /// The sizes of the trees to design [default: 30 to 2000]
    #[arg(long, value_name = "N,...", value_delimiter = ',',
        value_parser = count_up_to(100_000))]
    nodes: Option<Vec<usize>>,
    /// Samples of each character to design on [default: 50]
    #[arg(long, value_name = "N")]
    samples: Option<usize>,
    /// Fresh samples of each character to test on [default: 10000]
    #[arg(long, value_name = "N")]
    held_out: Option<usize>,
    #[command(flatten)]
    common: Common,
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let mut settings = if self.common.quick { Settings::quick() } else { Settings::default() };
        self.common.apply(&mut settings.symbols, &mut settings.seed)?;
        set(&mut settings.classes, self.classes);
        set(&mut settings.reliabilities, self.reliability);
        set(&mut settings.depth, self.depth);
        set(&mut settings.nodes, self.nodes);
        set(&mut settings.samples, self.samples);
        set(&mut settings.held_out, self.held_out);
        let font = self.font.load()?;
        self.common.conduct(|progress| bound::run(&font, &settings, progress))
    }
}
