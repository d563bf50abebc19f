use anyhow::{Context, Result};
use clap::builder::{BoolishValueParser, PossibleValuesParser, TypedValueParser};
use glyphwalk_data::Set;
use glyphwalk_model::preparation::Scale;
use glyphwalk_model::{FrameSize, Model};
use glyphwalk_train::Progress;
use glyphwalk_train::sets::{Recipe, SetTrainer};

use crate::args::{SetArg, count_up_to, frame_size};

const NO_SET: [&str; 2] = ["font", "pages"];
const PREPARING: &str = "Preparing a set's pictures";

#[derive(clap::Args)]
#[group(id = "samples_options")]
#[command(mut_group("set_reading", |group| group.conflicts_with_all(NO_SET)))]
pub struct Options {
    #[command(flatten)]
    set: SetArg,
    /// What a CSV's numbers are [default: pixels if rows are square pictures of 5x5 or more]
    #[arg(long, value_parser = ["pixels", "features"], conflicts_with_all = NO_SET, help_heading = PREPARING)]
    columns: Option<String>,
    /// The size of one plane of the frame [default: 20x20]
    #[arg(long, value_name = "WxH", value_parser = frame_size, conflicts_with_all = NO_SET, help_heading = PREPARING)]
    plane_size: Option<FrameSize>,
    /// A plane for each of these levels of ink, from 1 to 255 [default: 40,128,210]
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = clap::value_parser!(u8).range(1..),
        conflicts_with_all = NO_SET, help_heading = PREPARING)]
    thresholds: Option<Vec<u8>>,
    /// Put each glyph's centre of mass in the middle [default: if it helps]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true,
        conflicts_with_all = NO_SET, help_heading = PREPARING)]
    centre: Option<bool>,
    /// Shear each glyph upright [default: if it helps]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true,
        conflicts_with_all = NO_SET, help_heading = PREPARING)]
    deslant: Option<bool>,
    /// What fills the plane [default: whichever helps]
    #[arg(long, conflicts_with_all = NO_SET, help_heading = PREPARING, value_parser = PossibleValuesParser::new(["picture", "ink"])
        .map(|scale| if scale == "ink" { Scale::Ink } else { Scale::Picture }))]
    scale: Option<Scale>,
    /// Samples made of each picture, all but the first distorted [default: up to 200, for a million in all]
    #[arg(long, value_name = "N", value_parser = count_up_to(100_000), conflicts_with_all = NO_SET, help_heading = PREPARING)]
    copies: Option<usize>,
}

impl Options {
    /// The set of `--samples`.
    pub fn open(&self, args: &super::Args) -> Result<Set> {
        self.set.open(args.samples.as_ref().context("give --samples")?, None)
    }

    pub fn recipe(&self) -> Recipe {
        let mut recipe = Recipe::default();
        recipe.features = self.columns.as_ref().map(|columns| columns == "features");
        (recipe.plane_size, recipe.thresholds, recipe.copies) =
            (self.plane_size, self.thresholds.clone(), self.copies);
        (recipe.centre, recipe.deslant, recipe.scale) = (self.centre, self.deslant, self.scale);
        recipe
    }

    pub fn train(&self, args: &super::Args, progress: &dyn Progress) -> Result<Model> {
        let set = self.open(args)?;
        let trainer = SetTrainer::new(&set, &self.recipe())?;
        let growth = args.growth(SetTrainer::GROWTH, trainer.frame(), trainer.classes().len())?;
        Ok(trainer.train(&growth, &args.design(), progress)?)
    }
}
