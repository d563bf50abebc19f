//! Models trained on a set: of pictures, or of rows of numbers.

mod distortion;
mod features;
mod recipe;

use glyphwalk_data::{Set, SetError};
use glyphwalk_model::preparation::Preparation;
use glyphwalk_model::{ClassId, Decision, FrameSize, Grey, Input, Model, TwoStage};

use crate::Progress;
use crate::design::{Growth, Method, Samples, calibrate, refine};
pub(crate) use distortion::distorted_samples;
pub use recipe::Recipe;

// The counts are set by hand, to keep training within a minute or so.
/// Pictures are copied with distortions until there are about this many...
const SAMPLES: usize = 1_000_000;
/// ...but no picture more often than this.
const MOST_COPIES: usize = 200;
/// The limit on all frames together.
const MAX_SAMPLE_BYTES: usize = 4 << 30;

/// A labelled set, ready to grow trees on. Its frame is known before the trees' size must be chosen.
pub struct SetTrainer<'s> {
    set: &'s Set,
    classes: Vec<String>,
    labels: Vec<ClassId>,
    material: Material<'s>,
}

enum Material<'s> {
    Pictures { pictures: Vec<Grey>, preparation: Preparation, copies: usize },
    Features(features::Features<'s>),
}

impl<'s> SetTrainer<'s> {
    /// The size of a model of a set, unless another is asked for.
    pub const GROWTH: Growth = Growth { trees: 8, nodes: 2500, seed: 1 };

    pub fn new(set: &'s Set, recipe: &Recipe) -> Result<Self, SetError> {
        let (classes, labels) = set.classes_to_learn()?;
        let material = match set.rows() {
            Some(rows) if recipe.features.unwrap_or_else(|| !rows.look_like_pictures()) => {
                Material::Features(features::Features::new(rows))
            }
            None if recipe.features == Some(true) => {
                return Err(set.fault("it holds pictures, and only rows of numbers can be features"));
            }
            _ => {
                let pictures = set.pictures()?;
                let preparation = recipe.preparation(&pictures, &labels).map_err(|cause| set.fault(cause))?;
                let copies = recipe.copies.unwrap_or((SAMPLES / set.len()).min(MOST_COPIES)).max(1);
                if copies.saturating_mul(set.len() * 8 * preparation.frame().words()) > MAX_SAMPLE_BYTES {
                    let limit = MAX_SAMPLE_BYTES >> 30;
                    return Err(set.fault(format_args!(
                        "{copies} copies of each picture pass the limit of {limit} GiB"
                    )));
                }
                Material::Pictures { pictures, preparation, copies }
            }
        };
        Ok(Self { set, classes, labels, material })
    }

    pub fn classes(&self) -> &[String] {
        &self.classes
    }

    /// The model's frame is no larger than this.
    pub fn frame(&self) -> FrameSize {
        match &self.material {
            Material::Pictures { preparation, .. } => preparation.frame(),
            Material::Features(features) => features.frame(),
        }
    }

    pub fn train(self, growth: &Growth, method: &Method, progress: &dyn Progress) -> Result<Model, SetError> {
        let grow = |samples: &Samples| method.grow(samples, growth, progress);
        let model = match self.material {
            Material::Pictures { pictures, preparation, copies } => {
                let samples =
                    distorted_samples(&pictures, &self.labels, &preparation, copies, growth.seed, progress);
                let (mut trees, classes) = (grow(&samples), self.classes.len());
                let rule = match method {
                    Method::Sampled => refine(&mut trees, &samples, classes, growth.seed, progress)
                        .and_then(|()| calibrate(&trees, &samples, classes, growth.seed)),
                    Method::Independent(_) => Ok(TwoStage::standard(trees.len(), classes)),
                };
                let decision = Decision::TwoStage(rule.map_err(|invalid| self.set.fault(invalid))?);
                Model::new(preparation.frame(), self.classes, trees, Input::Image(preparation), decision)
            }
            Material::Features(features) => {
                let trees = grow(&features.samples(self.labels));
                features.model(self.classes, trees)
            }
        };
        let origin = format!("trained on a set of {} samples, seed {}", self.set.len(), growth.seed);
        Ok(model.map_err(|invalid| self.set.fault(invalid))?.with_origin(origin))
    }
}
