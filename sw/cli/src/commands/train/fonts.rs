use anyhow::Result;
use glyphwalk_model::Model;
use glyphwalk_train::Progress;
use glyphwalk_train::print::{FRAME, FontTraining, Method, train_fonts};

#[derive(clap::Args)]
#[group(id = "font_options")]
pub struct Options {}

impl Options {
    pub fn train(&self, args: &super::Args, progress: &dyn Progress) -> Result<Model> {
        let mut training = FontTraining::default();
        training.symbols = args.symbols();
        training.growth = args.growth(training.growth, FRAME, training.symbols.len())?;
        training.method = args.independent().map_or(Method::Sampled, Method::Independent);
        Ok(train_fonts(&args.fonts()?, &training, progress)?)
    }
}
