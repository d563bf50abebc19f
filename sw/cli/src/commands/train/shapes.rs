use anyhow::{Result, ensure};
use glyphwalk_model::preparation::Preparation;
use glyphwalk_model::{ClassId, Grey, Model};
use glyphwalk_train::Progress;
use glyphwalk_train::print::FRAME;
use glyphwalk_train::shapes::{Settings, train_on_fonts, train_on_pictures};

use crate::commands::study::{number_within, set};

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
    pub fn train(&self, args: &super::Args, progress: &dyn Progress) -> Result<Model> {
        let mut settings = Settings::default();
        ensure!(
            args.fit.node_budget(FRAME, 2, 1)?.is_none(),
            "a shape forest runs in software only; leave out --fit"
        );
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

/// The set of `--samples`, for a method that takes pictures alone.
pub struct Pictures {
    pub pictures: Vec<Grey>,
    pub labels: Vec<ClassId>,
    pub classes: Vec<String>,
    pub preparation: Preparation,
    pub origin: String,
}

impl Pictures {
    /// The options that were given override `preparation`.
    pub fn open(args: &super::Args, mut preparation: Preparation) -> Result<Self> {
        let recipe = args.set_options.recipe();
        ensure!(recipe.features != Some(true), "this method takes pictures, and not --columns features");
        recipe.adjust(&mut preparation);
        ensure!(preparation.is_within_limits(), "the planes are too many or too large");
        let set = args.set_options.open(args)?;
        let (classes, labels) = set.classes()?;
        ensure!(classes.len() > 1, "all samples are of one class, {:?}", classes[0]);
        let origin = format!("trained on a set of {} samples, seed {}", set.len(), args.seed);
        Ok(Self { pictures: set.pictures()?, labels, classes, preparation, origin })
    }
}
