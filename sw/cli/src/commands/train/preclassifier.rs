use anyhow::{Result, ensure};
use glyphwalk_model::preparation::{Preparation, Scale};
use glyphwalk_model::print::FRAME;
use glyphwalk_model::{FrameSize, Model};
use glyphwalk_train::Progress;
use glyphwalk_train::preclassifier::{Settings, Typefaces, train_on_pictures, train_on_typefaces};

use super::pictures::Pictures;
use crate::args::{DesignArg, set};

#[derive(clap::Args)]
#[group(id = "preclassifier_options")]
#[command(next_help_heading = "With --method preclassifier")]
pub struct Options {
    #[command(flatten)]
    pub design: DesignArg,
}

impl Options {
    pub fn train(&self, args: &super::Args, progress: &dyn Progress) -> Result<Model> {
        ensure!(args.trees.is_none_or(|trees| trees == 1), "a preclassifier has one tree; leave out --trees");
        let mut settings = Settings::default();
        self.design.apply(&mut settings);
        if args.samples.is_none() {
            let (fonts, training, origin) = args.font_options.training(args)?;
            let typefaces = Typefaces::new(&fonts, &training.symbols, training.defects)?;
            settings.growth = args.growth(settings.growth, FRAME, training.symbols.len())?;
            set(&mut settings.population, args.font_options.glyphs);
            return Ok(train_on_typefaces(&typefaces, &settings, progress)?.with_origin(origin));
        }
        let mut preparation = Preparation::plain(FrameSize::new(24, 24));
        (preparation.centre, preparation.deslant, preparation.scale) = (true, true, Scale::Ink);
        let set = Pictures::open(args, preparation)?;
        settings.growth = args.growth(settings.growth, set.preparation.frame(), set.classes.len())?;
        let model =
            train_on_pictures(&set.pictures, &set.labels, set.classes, set.preparation, &settings, progress)?;
        Ok(model.with_origin(set.origin))
    }
}
