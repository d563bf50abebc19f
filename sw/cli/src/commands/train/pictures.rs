use anyhow::{Result, ensure};
use glyphwalk_model::preparation::Preparation;
use glyphwalk_model::{ClassId, Grey};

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
