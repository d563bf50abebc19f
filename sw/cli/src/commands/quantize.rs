use std::path::PathBuf;

use anyhow::{Result, anyhow};
use glyphwalk_library::forest::InputType;
use glyphwalk_library::process::write_atomically;
use glyphwalk_library::{Calibration, Model, QuantizeError, QuantizeOptions, quantize_model};

use super::Outcome;
use crate::args::{SetArg, number_within};
use crate::console;

/// Turn an imported model into integers, so that its core needs no host
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk quantize forest.gwm -o forest-u8.gwm --input-type u8
  glyphwalk quantize forest.gwm -o scaled.gwm --input-type u10 --calibrate train.csv
  glyphwalk quantize forest.gwm -o small.gwm --input-type u8 --calibrate train.csv --max-loss 0.5
  glyphwalk quantize forest.gwm -o mixed.gwm --input-type u1,i12,q4.12,f32")]
pub struct Args {
    /// A float model, as import writes it
    model: PathBuf,
    /// The model file to write
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    /// u1 to u32, i2 to i32, fixed point such as q4.12 or uq0.8, or f32; one for all features, or a list
    #[arg(long, value_name = "TYPE", required = true, value_delimiter = ',')]
    input_type: Vec<InputType>,
    /// Rows like those that the core will meet. Features that do not fit an integer type are scaled by them
    #[arg(long, value_name = "SET")]
    calibrate: Option<PathBuf>,
    /// The most bits of a leaf's score [default: so many that only near ties change]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=32))]
    score_bits: Option<u32>,
    /// Search for the smallest circuit that loses at most this on new rows, in percentage points: of accuracy,
    /// or without labels of agreement with the float model, or for a regressor of R²
    #[arg(long, value_name = "POINTS", requires = "calibrate", value_parser = number_within(0.0, 100.0))]
    max_loss: Option<f64>,
    /// The search's seed
    #[arg(long, value_name = "N", requires = "max_loss")]
    seed: Option<u64>,
    /// Draw the search's sizes against their losses, as SVG
    #[arg(long, value_name = "FILE", requires = "max_loss")]
    plot: Option<PathBuf>,
    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    set: SetArg,
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let model = Model::load(&self.model)?;
        let set = self.calibrate.as_ref().map(|path| self.set.open(path, Some(&model))).transpose()?;
        let name_file = |error: QuantizeError| match (&error, &set) {
            (QuantizeError::Calibration(_), Some(set)) => set.fault(error).into(),
            _ => anyhow!("{}: {error}", self.model.display()),
        };
        let calibration = set.as_ref().map(|set| Calibration::from_set(set, &model)).transpose()?;
        let mut options = QuantizeOptions::new(self.input_type);
        (options.score_bits, options.max_loss) = (self.score_bits, self.max_loss);
        options.seed = self.seed.unwrap_or(options.seed);
        let quantized = quantize_model(&model, &options, calibration.as_ref(), &console::Console::new());
        let quantized = quantized.map_err(name_file)?;
        quantized.warnings.iter().for_each(console::warn);
        quantized.model.save(&self.output)?;
        if let (Some(path), Some(search)) = (&self.plot, &quantized.report.search) {
            write_atomically(path, search.plot().as_bytes())?;
        }
        if self.json { console::print_json(&quantized.report) } else { console::print(&quantized.report) }?;
        console::note(format_args!("wrote {}", self.output.display()));
        Ok(Outcome::Done)
    }
}
