use glyphwalk_train::sets::SetTrainer;
use glyphwalk_train::{preclassifier, shapes};

use super::{Design, TrainOptions};
use crate::error::require;
use crate::{Error, FrameSize, Model, Preparation, Progress, Scale, Set};

pub(super) fn train(set: &Set, options: &TrainOptions, progress: &dyn Progress) -> Result<Model, Error> {
    if let Some(training) = options.for_luts() {
        return Ok(training.train(set, progress)?);
    }
    if let Design::Preclassifier | Design::Shapes = options.method {
        let origin = format!("trained on a set of {} samples, seed {}", set.len(), options.seed());
        return Ok(train_on_pictures(set, options, progress)?.with_origin(origin));
    }
    let trainer = SetTrainer::new(set, &options.recipe)?;
    let growth = options.growth(SetTrainer::GROWTH, trainer.frame(), trainer.classes().len())?;
    Ok(trainer.train(&growth, &options.design(), progress)?)
}

/// The methods that take pictures alone.
fn train_on_pictures(set: &Set, options: &TrainOptions, progress: &dyn Progress) -> Result<Model, Error> {
    require(options.recipe.features != Some(true), "this method takes pictures, and not --columns features")?;
    let ((classes, labels), pictures) = (set.classes_to_learn()?, set.pictures()?);
    let adjusted = |mut preparation: Preparation| {
        options.recipe.adjust(&mut preparation);
        require(preparation.is_within_limits(), "the planes are too many or too large").map(|()| preparation)
    };
    if options.method == Design::Shapes {
        let settings = options.shapes()?;
        let preparation = adjusted(settings.preparation())?;
        return Ok(shapes::train_on_pictures(&pictures, &labels, classes, preparation, &settings, progress)?);
    }
    let mut preparation = Preparation::plain(FrameSize::new(24, 24));
    (preparation.centre, preparation.deslant, preparation.scale) = (true, true, Scale::Ink);
    let preparation = adjusted(preparation)?;
    let settings = options.preclassifier(preparation.frame(), classes.len())?;
    Ok(preclassifier::train_on_pictures(&pictures, &labels, classes, preparation, &settings, progress)?)
}
