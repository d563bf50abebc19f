use anyhow::{Result, ensure};
use glyphwalk_model::Model;
use glyphwalk_model::print::FRAME;
use glyphwalk_train::Progress;
use glyphwalk_train::shapes::{Settings, train_on_fonts, train_on_pictures};

use super::pictures::Pictures;
use crate::args::{number_within, set};

#[derive(clap::Args)]
#[group(id = "shapes_options")]
#[command(next_help_heading = "With --method shapes")]
pub struct Options {
    /// Keep to the paper: no distorted copies, no ranges in relations, no boosting
    #[arg(long)]
    as_published: bool,
    /// Try each glyph at three slants and two sizes, in place of correcting them
    #[arg(long)]
    search_poses: bool,
    /// Reject a glyph whose best class is less than this many times the next [default: 1, which rejects none]
    #[arg(long, value_name = "RATIO", value_parser = number_within(1.0, 1000.0))]
    reject_ratio: Option<f64>,
}

impl Options {
    pub fn is_given(&self) -> bool {
        self.as_published || self.search_poses || self.reject_ratio.is_some()
    }

    pub fn train(&self, args: &super::Args, progress: &dyn Progress) -> Result<Model> {
        let mut settings = Settings::default();
        ensure!(!args.fit.is_given(), "a shape forest runs in software only; leave out --fit");
        settings.growth = args.growth(settings.growth, FRAME, 2)?;
        (settings.as_published, settings.search_poses) = (self.as_published, self.search_poses);
        set(&mut settings.reject_ratio, self.reject_ratio.map(|ratio| ratio as f32));
        if args.samples.is_none() {
            let (fonts, training, origin) = args.font_options.training(args)?;
            settings.copies = args.font_options.glyphs;
            return Ok(train_on_fonts(&fonts, &training.symbols, &training.defects, &settings, progress)?
                .with_origin(origin));
        }
        settings.copies = args.set_options.recipe().copies;
        let set = Pictures::open(args, settings.preparation())?;
        let model =
            train_on_pictures(&set.pictures, &set.labels, set.classes, set.preparation, &settings, progress)?;
        Ok(model.with_origin(set.origin))
    }
}
