//! Geman, Amit and Wilder's method: tags from the training glyphs, then randomized trees of their
//! arrangements.

mod choice;
mod forest;
mod grower;
mod pool;

use glyphwalk_model::preparation::{Preparation, Scale};
use glyphwalk_model::print::{FRAME, REGISTRATION};
use glyphwalk_model::shapes::{Pose, Range, ShapeForest, TagMap, TagTree};
use glyphwalk_model::{ClassId, Decision, FrameSize, Grey, Input, Model};
use rayon::prelude::*;

use crate::defects::DefectModel;
use crate::design::{Growth, Samples};
use crate::print::{drawn_symbols, font_samples};
use crate::sets::distorted_samples;
use crate::{Font, Progress, TrainError};
use pool::Pool;

// The counts are set by hand, to keep training within a few minutes.
/// Pictures are copied with distortions until there are about this many glyphs...
const GLYPHS: usize = 600_000;
/// ...but a class gets no more than this many from fonts, and a picture no more than `MOST_COPIES`.
const GLYPHS_A_SYMBOL: usize = 2000;
const MOST_COPIES: usize = 50;
/// Each glyph's tags take a kibibyte.
const MAX_GLYPHS: usize = 4 << 20;
/// The tag tree grows on the windows of this many glyphs.
const TAG_GLYPHS: usize = 2000;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    pub growth: Growth,
    /// Whether to keep to the paper: no distorted copies, no ranges in relations, no boosting.
    pub as_published: bool,
    /// Whether the model tries each glyph at three slants and two sizes, and corrects no slant first.
    pub search_poses: bool,
    /// A glyph is rejected if its mode is less than this many times the next class.
    pub reject_ratio: f32,
    /// The glyphs made of each picture, or of each of the fonts' symbols. `None` suits it to their number.
    pub copies: Option<usize>,
}

impl Default for Settings {
    fn default() -> Self {
        let growth = Growth { trees: 100, nodes: 10_000, seed: 1 };
        Self { growth, as_published: false, search_poses: false, reject_ratio: 1.0, copies: None }
    }
}

#[derive(Clone, Copy)]
struct Method {
    ranges: &'static [Range],
    /// The searches at each node, each of which yields 64 candidates.
    draws: usize,
    /// A node is split only if its second class has this many glyphs.
    least_rival: usize,
    glyphs_a_tree: usize,
    /// A glyph's weight is this power of its misses.
    boost: u32,
    /// Whether a question may relate two old tags. Beside ranges, that has not lowered the error.
    loops: bool,
}

impl Method {
    const PUBLISHED: Self = Self {
        ranges: &[Range::Any],
        draws: 8,
        least_rival: 10,
        glyphs_a_tree: usize::MAX,
        boost: 0,
        loops: true,
    };
    /// Chosen on a quarter of MNIST's training set, with the rest to train on.
    const IMPROVED: Self = Self {
        ranges: &[Range::Near, Range::Middle, Range::Far],
        draws: 12,
        least_rival: 6,
        glyphs_a_tree: 40_000,
        boost: 12,
        loops: false,
    };
}

impl Settings {
    /// How pictures are best prepared for a forest with these settings.
    pub fn preparation(&self) -> Preparation {
        let mut preparation = Preparation::plain(FrameSize::new(32, 32));
        (preparation.centre, preparation.deslant) = (true, true);
        preparation.scale = if self.search_poses { Scale::Picture } else { Scale::Ink };
        preparation
    }

    fn poses(&self) -> Vec<Pose> {
        if !self.search_poses {
            return vec![Pose::UPRIGHT];
        }
        [16, 22]
            .into_iter()
            .flat_map(|step| [0, -6, 6].map(|slant| Pose { slant, step: (step, step) }))
            .collect()
    }
}

/// # Panics
/// If a label is not an index into `classes`.
pub fn train_on_pictures(
    pictures: &[Grey],
    labels: &[ClassId],
    classes: Vec<String>,
    mut preparation: Preparation,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Model, TrainError> {
    let suited =
        if settings.as_published { 1 } else { (GLYPHS / pictures.len().max(1)).clamp(1, MOST_COPIES) };
    let copies = settings.copies.unwrap_or(suited);
    check_size(preparation.frame(), copies.saturating_mul(pictures.len()))?;
    let samples = distorted_samples(pictures, labels, &preparation, copies, settings.growth.seed, progress);
    preparation.deslant &= !settings.search_poses;
    train(&samples, classes, Input::Image(preparation), settings, progress)
}

/// A model that reads print. Symbols that no font draws are left out; a blank is the class of specks.
pub fn train_on_fonts(
    fonts: &[Font],
    symbols: &[char],
    defects: &DefectModel,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Model, TrainError> {
    let symbols = drawn_symbols(fonts, symbols)?;
    let copies = settings.copies.unwrap_or((GLYPHS / symbols.len()).clamp(1, GLYPHS_A_SYMBOL));
    check_size(FRAME, copies.saturating_mul(symbols.len()))?;
    let samples = font_samples(fonts, &symbols, copies, defects, settings.growth.seed, progress);
    train(
        &samples,
        symbols.iter().map(char::to_string).collect(),
        Input::Print(REGISTRATION),
        settings,
        progress,
    )
}

fn check_size(frame: FrameSize, glyphs: usize) -> Result<(), TrainError> {
    let most = ShapeForest::MAX_SIDE;
    if frame.width.max(frame.height) > most {
        return Err(TrainError::Input(format!(
            "a shape forest takes up to {most} pixels a side, not {frame}"
        )));
    }
    if !(1..=MAX_GLYPHS).contains(&glyphs) {
        return Err(TrainError::Input(format!(
            "a shape forest grows on 1 to {MAX_GLYPHS} glyphs, not {glyphs}"
        )));
    }
    Ok(())
}

fn train(
    samples: &Samples,
    classes: Vec<String>,
    input: Input,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Model, TrainError> {
    let mut order: Vec<usize> = (0..samples.labels.len()).collect();
    order.sort_by_key(|&sample| samples.labels[sample]);
    let frame = |&sample: &usize| samples.frames.get(sample);
    let tags = TagTree::grow(order.iter().step_by(order.len().div_ceil(TAG_GLYPHS)).map(frame));
    let glyphs: Vec<TagMap> = order.par_iter().map(|sample| tags.map(frame(sample))).collect();
    let labels: Vec<ClassId> = order.iter().map(|&sample| samples.labels[sample]).collect();
    let method = if settings.as_published { Method::PUBLISHED } else { Method::IMPROVED };
    let pool = Pool { glyphs: &glyphs, labels: &labels, method };
    let forest = ShapeForest {
        classes: classes.len() as u16,
        tags,
        trees: forest::grow_trees(&pool, &settings.growth, progress),
        poses: settings.poses(),
        reject_ratio: (16.0 * settings.reject_ratio).round() as u16,
    };
    Ok(Model::new(samples.frames.size(), classes, Vec::new(), input, Decision::Shapes(forest))?)
}
