use std::path::PathBuf;

use anyhow::{Result, anyhow};
use clap::ArgGroup;
use glyphwalk_library::forest::InputType;
use glyphwalk_library::process::write_atomically;
use glyphwalk_library::{Calibration, Metric, Model, QuantizeError, QuantizeOptions, Scales, quantize_model};

use super::Outcome;
use crate::args::SetArg;
use crate::console;

const SEARCH: &str = "The search";

/// Turn an imported model into integers, so that its core needs no host
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk quantize forest.gwm -o forest-u8.gwm --input-type u8
  glyphwalk quantize forest.gwm -o mixed.gwm --input-type u1,i12,q4.12,f32
  glyphwalk quantize forest.gwm -o scaled.gwm --input-type u10 --calibrate train.csv --scales shift
  glyphwalk quantize forest.gwm -o small.gwm --input-type u8 --calibrate train.csv --max-loss 0.5
  glyphwalk quantize forest.gwm -o fitting.gwm --input-type u8 --calibrate train.csv --max-luts 500
  glyphwalk quantize retrained.gwm -o next.gwm --like scaled.gwm")]
#[command(group(ArgGroup::new("search").multiple(true).requires("calibrate")))]
pub struct Args {
    /// A float model, as import writes it
    model: PathBuf,
    /// The model file to write
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    /// u1 to u32, i2 to i32, fixed point such as q4.12 or uq0.8, or f32; one for all features, or a list
    #[arg(long, value_name = "TYPE", required_unless_present = "like", value_delimiter = ',')]
    input_type: Vec<InputType>,
    /// Rows like those that the core will meet. Features that do not fit their type are scaled by them
    #[arg(long, value_name = "SET")]
    calibrate: Option<PathBuf>,
    /// Rows that the model was not trained on, with any labels in them. The loss is measured on these
    #[arg(long, value_name = "SET")]
    validate: Option<PathBuf>,
    /// The scales that a feature may get; a shift is a whole offset and a power of two [default: any]
    #[arg(long, value_name = "any|shift")]
    scales: Option<Scales>,
    /// Keep this quantized model's types, scales, order of features and unit of scores
    #[arg(long, value_name = "MODEL")]
    like: Option<PathBuf>,
    /// The most bits of a leaf's score [default: so many that only near ties change]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=32))]
    score_bits: Option<u32>,
    /// Of two classes, give the second where the float model's probability of it is above this
    #[arg(long, value_name = "P")]
    threshold: Option<f64>,
    /// What a loss is of: accuracy, balanced, auc or recall@RATE; for a regressor r2, rmse or max-error
    /// [default: accuracy, or r2]
    #[arg(long)]
    metric: Option<Metric>,
    /// The inputs of the device's LUTs [default: 4]
    #[arg(long, value_name = "4|6")]
    lut_inputs: Option<usize>,
    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
    /// Search for the smallest circuit that loses at most this on new rows: in percentage points, in hundredths
    /// of AUC, in percent of the RMSE, or for max-error in the output's units
    #[arg(long, value_name = "POINTS", group = "search", help_heading = SEARCH)]
    max_loss: Option<f64>,
    /// The most LUTs of the unrolled core. Without --max-loss, search for the most accurate model that fits
    #[arg(long, value_name = "N", group = "search", help_heading = SEARCH)]
    max_luts: Option<usize>,
    /// The same for that core's latency
    #[arg(long, value_name = "CLOCKS", group = "search", help_heading = SEARCH)]
    max_latency: Option<usize>,
    /// The search's seed [default: 1]
    #[arg(long, value_name = "N", requires = "search", help_heading = SEARCH)]
    seed: Option<u64>,
    /// Draw the search's sizes against their losses, as SVG
    #[arg(long, value_name = "FILE", requires = "search", help_heading = SEARCH)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    set: SetArg,
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let model = Model::load(&self.model)?;
        let set = self.calibrate.as_ref().map(|path| self.set.open(path, Some(&model))).transpose()?;
        let others = if set.is_some() { &self.set.without_labels() } else { &self.set };
        let new_set = self.validate.as_ref().map(|path| others.open(path, Some(&model))).transpose()?;
        let name_file = |error: QuantizeError| match (&error, &set, &new_set) {
            (QuantizeError::Calibration(_), Some(set), _) | (QuantizeError::Validation(_), _, Some(set)) => {
                set.fault(error).into()
            }
            _ => anyhow!("{}: {error}", self.model.display()),
        };
        let calibration = set.as_ref().map(|set| Calibration::from_set(set, &model)).transpose()?;
        let mut options = QuantizeOptions::new(self.input_type);
        options.validation = new_set.as_ref().map(|set| Calibration::from_set(set, &model)).transpose()?;
        options.like = self.like.as_ref().map(Model::load).transpose()?;
        copy!(self => options; score_bits, threshold, metric, max_loss, max_luts, max_latency);
        options.scales = self.scales.unwrap_or(options.scales);
        options.lut_inputs = self.lut_inputs.unwrap_or(options.lut_inputs);
        options.seed = self.seed.unwrap_or(options.seed);
        let quantized = quantize_model(&model, &options, calibration.as_ref(), &console::Console::new());
        let quantized = quantized.map_err(name_file)?;
        quantized.warnings.iter().for_each(console::warn);
        quantized.model.save(&self.output)?;
        match (&self.plot, &quantized.report.search) {
            (Some(path), Some(search)) => write_atomically(path, search.plot().as_bytes())?,
            (Some(_), None) => {
                console::note("the exact model is within the limits, so there are no steps to plot")
            }
            (None, _) => {}
        }
        if self.json { console::print_json(&quantized.report) } else { console::print(&quantized.report) }?;
        console::note(format_args!("wrote {}", self.output.display()));
        Ok(Outcome::Done)
    }
}
