use std::path::PathBuf;

use anyhow::{Result, ensure};
use glyphwalk_model::{Frames, Model};
use glyphwalk_train::Font;
use glyphwalk_train::print::office_glyphs;

const DEFAULT_GLYPHS: usize = 10_000;
/// In one run's made-up frames together.
const MOST_BITS: usize = 1 << 34;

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
    #[arg(long, visible_alias = "rows", value_name = "N", conflicts_with = "inputs", value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    glyphs: Option<u32>,
    /// The seed of all that is random
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
}

impl GlyphArgs {
    /// How many frames to make up.
    pub fn count(&self, model: &Model) -> Result<usize> {
        // A row is held as a 64-bit code for each feature.
        let bits = model.integer().map_or(model.frame().bits(), |integer| 64 * integer.features.len());
        let walks = model.trees().len().max(1);
        let default = DEFAULT_GLYPHS.min((1 << 25) / bits).min(100_000 / walks).max(30);
        let count = self.glyphs.map_or(default, |count| count as usize);
        ensure!(count * bits <= MOST_BITS, "at most {} samples can be made for this model", MOST_BITS / bits);
        Ok(count)
    }

    /// The frames and what they are, if the user named any.
    pub fn frames(&self, model: &Model) -> Result<Option<(Frames, String)>> {
        let (frames, source) = match &self.font {
            Some(path) => (
                office_glyphs(model, &Font::load(path)?, self.count(model)?, self.seed)?,
                format!("office-quality print in {}", path.display()),
            ),
            None if self.inputs.is_empty() => return Ok(None),
            None => {
                let names: Vec<_> = self.inputs.iter().map(|path| path.display().to_string()).collect();
                (crate::inputs::frames_of(&self.inputs, model)?, names.join(", "))
            }
        };
        ensure!(!frames.is_empty(), "there is no glyph of the model's in {source}");
        Ok(Some((frames, source)))
    }
}
