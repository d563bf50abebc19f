use std::path::PathBuf;

use glyphwalk_library::{DEFAULT_SEED, Samples};

/// The glyphs to run through a core.
#[derive(clap::Args)]
pub struct GlyphArgs {
    /// Pages, or one labelled set [default: frames made from the model's trees]
    #[arg(value_name = "PAGE|SET")]
    inputs: Vec<PathBuf>,
    /// Print the model's characters in this font instead, at office quality
    #[arg(long, value_name = "FILE", conflicts_with = "inputs")]
    font: Option<PathBuf>,
    /// How many glyphs or rows to make up [default: 10000, or fewer for a large model]
    #[arg(long, visible_alias = "rows", value_name = "N", conflicts_with = "inputs")]
    glyphs: Option<usize>,
    /// The seed of all that is random
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED)]
    pub seed: u64,
}

impl GlyphArgs {
    pub fn samples(self) -> Samples {
        match self.font {
            Some(font) => Samples::Font(font, self.glyphs),
            None if self.inputs.is_empty() => Samples::MadeUp(self.glyphs),
            None => Samples::Files(self.inputs),
        }
    }
}
