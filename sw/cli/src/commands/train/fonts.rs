use std::fs;
use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use clap::ValueEnum;
use glyphwalk_data::text_file;
use glyphwalk_model::Model;
use glyphwalk_model::print::FRAME;
use glyphwalk_train::design::Method;
use glyphwalk_train::print::{self, FontTraining, train_fonts};
use glyphwalk_train::{Font, Progress};

use super::defect::Defect;
use crate::args::count_up_to;
use crate::console;

#[derive(clap::Args)]
#[group(id = "font_options", conflicts_with_all = ["samples", "pages"])]
#[command(next_help_heading = "With --font")]
pub struct Options {
    /// The print that the model is to read
    #[arg(long, value_enum, default_value_t = Quality::Worn)]
    quality: Quality,
    /// Degraded samples of each character [default: 5000, or 500 with --method independent]
    #[arg(long, value_name = "N", value_parser = count_up_to(200_000))]
    pub glyphs: Option<usize>,
    /// Set one of the defects: blur=0.7 fixes it, blur=0.7,0.3 is normal, blur=0.5..1.5 uniform
    #[arg(long, value_name = "NAME=SPREAD", value_parser = Defect::parse)]
    defect: Vec<Defect>,
    /// A sample of text, whose characters' frequencies are the class priors of --method independent
    #[arg(long, value_name = "FILE")]
    pub priors: Option<PathBuf>,
    /// Add a blank class for specks [default: unless --charset is given]
    #[arg(long)]
    specks: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Quality {
    /// These fonts, printed and scanned well
    Office,
    /// These fonts, in any condition
    Worn,
    /// Machines whose type only resembles these fonts
    Unknown,
}

impl Options {
    pub fn train(&self, args: &super::Args, progress: &dyn Progress) -> Result<Model> {
        let (fonts, mut training, origin) = self.training(args)?;
        training.growth = args.growth(training.growth, FRAME, training.symbols.len())?;
        Ok(train_fonts(&fonts, &training, progress)?.with_origin(origin))
    }

    /// The fonts, all settings but the growth, and the model's origin.
    pub fn training(&self, args: &super::Args) -> Result<(Vec<Font>, FontTraining, String)> {
        let fonts = args.fonts()?;
        let mut training = FontTraining::default();
        training.symbols = args.symbols();
        let lacking: String =
            training.symbols.iter().filter(|&&symbol| !fonts.iter().any(|font| font.has(symbol))).collect();
        if !lacking.is_empty() {
            console::warn(format_args!("no font draws these characters, so they are left out: {lacking}"));
        }
        training.symbols.retain(|&symbol| !lacking.contains(symbol));
        if self.specks || args.charset.is_none() {
            training.symbols.insert(0, ' ');
        }
        training.method = args.design();
        let quality = match self.quality {
            Quality::Office => print::Quality::Office,
            Quality::Worn => print::Quality::Worn,
            Quality::Unknown => print::Quality::Unknown,
        };
        (training.defects, training.restyle) = (quality.defects(), quality == print::Quality::Unknown);
        self.defect.iter().for_each(|defect| defect.apply(&mut training.defects));
        if let Some(path) = &self.priors {
            let Method::Independent(settings) = &mut training.method else {
                bail!("--priors needs --method independent")
            };
            let text = fs::read(path)
                .map_err(|error| error.to_string())
                .and_then(|bytes| text_file::transcript(&bytes));
            let text = text.map_err(|cause| anyhow!("{}: {cause}", path.display()))?;
            settings.priors = Some(print::frequencies(&training.symbols, &text));
        }
        let usual = if args.method == super::Method::Independent { 500 } else { training.samples_per_class };
        training.samples_per_class = self.glyphs.unwrap_or(usual);

        let mut names: Vec<&str> = fonts.iter().map(Font::name).collect();
        names.sort_unstable();
        names.dedup();
        let origin = format!("trained on fonts: {}", names.join(", "));
        Ok((fonts, training, origin))
    }
}
