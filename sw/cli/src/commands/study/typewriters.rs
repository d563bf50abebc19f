use anyhow::Result;
use glyphwalk_library::study::typewriters::{self, Settings};

use super::{Common, FontArg, Outcome};
use crate::args::set;

/// Train on five simulated typewriters and read pages from ten (Casey and Jih)
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk study typewriters --quick
  glyphwalk study typewriters --font NimbusMonoPS-Regular.otf -o results")]
pub struct Args {
    #[command(flatten)]
    font: FontArg,
    /// The least number of characters to read, blanks not counted [default: 208450]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    characters: Option<u32>,
    #[command(flatten)]
    common: Common,
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let mut settings = if self.common.quick { Settings::quick() } else { Settings::default() };
        self.common.apply(&mut settings.symbols, &mut settings.seed)?;
        set(&mut settings.characters, self.characters.map(|count| count as usize));
        let font = self.font.load()?;
        self.common.conduct(|progress| typewriters::run(&font, &settings, progress))
    }
}
