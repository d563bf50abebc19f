//! From fonts, pages or a set to a model: which trainer runs, and with what settings.

mod adapt;
mod defect;
mod fonts;
mod options;
mod pages;
mod samples;

use std::path::PathBuf;

use glyphwalk_model::{Decision, Probability};
use glyphwalk_quantize::{LutTraining, QuantizeOptions, SizeCurve};
use glyphwalk_train::design::{Growth, Independent, Method};
use glyphwalk_train::{preclassifier, print, shapes};

use crate::error::{invalid, require};
use crate::{Error, Font, FrameSize, Model, Progress, Set};
pub use adapt::adapt;
pub use defect::Defect;
pub use fonts::typed_page;
pub use options::{Design, TrainOptions};

/// What a model learns from.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum TrainingData<'a> {
    /// Fonts, which are printed with defects.
    Fonts(&'a [Font]),
    /// Transcribed pages.
    Pages {
        /// Folders of scans, with `NAME.gt.txt` beside each.
        folders: &'a [PathBuf],
        /// These fill in the characters that the pages lack. If there are none, two that are compiled in do.
        fonts: &'a [Font],
    },
    /// Labelled pictures, or rows of numbers.
    Set(&'a Set),
}

/// Trains a model, on all cores. It takes from seconds to minutes.
pub fn train(
    data: TrainingData<'_>,
    options: &TrainOptions,
    progress: &dyn Progress,
) -> Result<Model, Error> {
    options.check_ranges()?;
    options.check_use(&data)?;
    let model = match data {
        TrainingData::Fonts(fonts) => fonts::train(fonts, options, progress),
        TrainingData::Pages { folders, fonts } => pages::train(folders, fonts, options, progress),
        TrainingData::Set(set) => samples::train(set, options, progress),
    }?;
    if options.names_two_stages() { options.with_own_rule(model) } else { Ok(model) }
}

/// Trains for `options.max_luts` and for three smaller sizes, and tests each model on samples that it holds out.
pub fn size_curve(set: &Set, options: &TrainOptions, progress: &dyn Progress) -> Result<SizeCurve, Error> {
    options.check_ranges()?;
    options.check_use(&TrainingData::Set(set))?;
    Ok(options.for_luts().ok_or_else(|| invalid("--plot goes with --max-luts"))?.curve(set, progress)?)
}

/// The options as each trainer's settings.
impl TrainOptions {
    fn symbols(&self) -> Vec<char> {
        self.charset.as_deref().map_or_else(print::ascii, glyphwalk_data::symbols_of)
    }

    /// The sizes asked for, else those that `fit` allows, else `usual`'s.
    fn growth(&self, usual: Growth, frame: FrameSize, classes: usize) -> Result<Growth, Error> {
        let (trees, most) = (self.trees.unwrap_or(usual.trees), Model::MAX_NODES);
        let budget = self.fit.map(|device| device.node_budget(&self.hardware, frame, classes, trees));
        let nodes = self.nodes.into_iter().chain(budget.transpose()?).min().unwrap_or(usual.nodes);
        let too_many = format!("{trees} trees of {nodes} nodes pass the limit of {most} nodes in all");
        require(trees * nodes <= most, too_many)?;
        Ok(Growth { trees, nodes, seed: self.seed() })
    }

    fn for_luts(&self) -> Option<LutTraining> {
        Some(LutTraining {
            max_luts: self.max_luts?,
            lut_inputs: self.lut_inputs.unwrap_or(QuantizeOptions::new(Vec::new()).lut_inputs),
            input_types: self.input_types.clone(),
            features: self.recipe.features,
            copies: self.recipe.copies,
            seed: self.seed(),
        })
    }

    fn design(&self) -> Method {
        let usual = Independent::default();
        match self.method {
            Design::Independent => Method::Independent(Independent {
                accuracy: self.accuracy.unwrap_or(usual.accuracy),
                reject_below: self.reject_below.unwrap_or(usual.reject_below),
                smoothing: self.smoothing.unwrap_or(usual.smoothing),
                ..usual
            }),
            _ => Method::Sampled,
        }
    }

    fn preclassifier(&self, frame: FrameSize, classes: usize) -> Result<preclassifier::Settings, Error> {
        let mut settings = preclassifier::Settings::default();
        settings.growth = self.growth(settings.growth, frame, classes)?;
        settings.target_error = self.target_error.unwrap_or(settings.target_error);
        settings.pruning = self.pruning.unwrap_or(settings.pruning);
        settings.population = self.glyphs.unwrap_or(settings.population);
        Ok(settings)
    }

    fn shapes(&self) -> Result<shapes::Settings, Error> {
        let mut settings = shapes::Settings::default();
        // No device is fitted, so the frame and the classes do not count.
        settings.growth = self.growth(settings.growth, FrameSize::new(1, 1), 1)?;
        (settings.as_published, settings.search_poses) = (self.as_published, self.search_poses);
        settings.reject_ratio = self.reject_ratio.map_or(settings.reject_ratio, |ratio| ratio as f32);
        settings.copies = self.glyphs.or(self.recipe.copies);
        Ok(settings)
    }

    fn with_own_rule(&self, model: Model) -> Result<Model, Error> {
        let &Decision::TwoStage(mut rule) = model.decision() else {
            return Err(invalid(
                "--sure-below, --quorum and --reject-margin are for print and pictures, not for features",
            ));
        };
        rule.first.threshold = self.sure_below.map_or(rule.first.threshold, Probability::from_f64);
        rule.first.quorum = self.quorum.unwrap_or(rule.first.quorum);
        rule.tolerance = self.reject_margin.map_or(rule.tolerance, |bits| (16.0 * bits).round() as u32);
        Ok(model.with_rule(rule)?)
    }
}
