use anyhow::Result;
use glyphwalk_library::study::accuracy_map::{self, Settings};

use super::{Common, FontArg, Outcome};
use crate::args::{EngineArg, ModelArg, set};

/// A model's accuracy over blur, threshold and sensor noise, in all and by character (Ho and Baird)
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk study accuracy-map -m meter.gwm --font meter.ttf -o results
  glyphwalk study accuracy-map --resolution 200 --threshold 0.3,0.5,0.7 --engine verilator")]
pub struct Args {
    #[command(flatten)]
    model: ModelArg,
    #[command(flatten)]
    engine: EngineArg,
    #[command(flatten)]
    font: FontArg,
    /// Standard deviations of the blur, in pixels [default: 0.5,1,1.5,2,2.5]
    #[arg(long, value_name = "PX,...", value_delimiter = ',')]
    blur: Option<Vec<f32>>,
    /// Intensities, from 0 to 1, at which a pixel turns black [default: 0.2,0.25,0.3,0.35,0.4]
    #[arg(long, value_name = "LEVEL,...", value_delimiter = ',')]
    threshold: Option<Vec<f32>>,
    /// Standard deviations of each pixel's noise [default: 0,0.025,0.05,0.075,0.1]
    #[arg(long, value_name = "LEVEL,...", value_delimiter = ',')]
    sensitivity: Option<Vec<f32>>,
    /// The type size, in points [default: 10]
    #[arg(long, value_name = "PT")]
    size: Option<f32>,
    /// The scanner's pixels an inch [default: 300]
    #[arg(long, value_name = "PPI")]
    resolution: Option<f32>,
    /// Samples of each character at each point [default: 25]
    #[arg(long, value_name = "N")]
    samples: Option<usize>,
    #[command(flatten)]
    common: Common,
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let mut settings = if self.common.quick { Settings::quick() } else { Settings::default() };
        self.common.apply(&mut settings.symbols, &mut settings.seed)?;
        set(&mut settings.blurs, self.blur);
        set(&mut settings.thresholds, self.threshold);
        set(&mut settings.sensitivities, self.sensitivity);
        set(&mut settings.size, self.size);
        set(&mut settings.resolution, self.resolution);
        set(&mut settings.samples, self.samples);
        let (model, font) = (self.model.load()?, self.font.load()?);
        let mut engine = self.engine.options().open(&model)?;
        self.common.conduct(|progress| accuracy_map::run(&model, engine.as_mut(), &font, &settings, progress))
    }
}
