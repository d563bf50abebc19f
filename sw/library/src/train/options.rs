use std::path::PathBuf;
use std::str::FromStr;

use super::Defect;
use crate::error::{invalid, require};
use crate::forest::InputType;
use crate::{DEFAULT_SEED, Device, Error, FrameSize, Hardware, Model, Quality, Recipe};

/// How the trees are designed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Design {
    /// They grow on the samples themselves.
    #[default]
    Sampled,
    /// Casey and Nagy: they grow on each class's pixel probabilities.
    Independent,
    /// Baird and Mallows: a tree prunes the classes of a Bayes classifier.
    Preclassifier,
    /// Geman, Amit and Wilder: trees of tag arrangements, in software only.
    Shapes,
}

impl FromStr for Design {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "sampled" => Ok(Self::Sampled),
            "independent" => Ok(Self::Independent),
            "preclassifier" => Ok(Self::Preclassifier),
            "shapes" => Ok(Self::Shapes),
            _ => Err(invalid("the methods are sampled, independent, preclassifier and shapes")),
        }
    }
}

/// How [`train`](crate::train) makes a model. What is `None` suits the data and the method.
/// An option that would do nothing with them is refused.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TrainOptions {
    /// How the trees are designed.
    pub method: Design,
    /// The number of trees.
    pub trees: Option<usize>,
    /// The most tests in one tree.
    pub nodes: Option<usize>,
    /// The characters to learn from fonts or pages. By default, printable ASCII.
    pub charset: Option<String>,
    /// The same seed gives the same model.
    pub seed: Option<u64>,
    /// The trees grow as large as this device's memory allows, in a core of the shape `hardware`.
    pub fit: Option<Device>,
    /// See `fit`.
    pub hardware: Hardware,

    /// With fonts: the print that the model is to read. By default worn.
    pub quality: Option<Quality>,
    /// With fonts: the degraded samples of each character.
    pub glyphs: Option<usize>,
    /// With fonts: changes to the quality's defects.
    pub defects: Vec<Defect>,
    /// With fonts and the independent method: a sample of text, whose characters' frequencies are the priors.
    pub priors: Option<PathBuf>,
    /// With fonts: adds a blank class for specks, as is done anyway without a charset.
    pub specks: bool,
    /// With fonts: makes a model of a screen, whose cells have this size. Give a bold font too if it has bold text.
    pub cell: Option<FrameSize>,
    /// With a set: how its samples become frames.
    pub recipe: Recipe,

    /// With a set: trains a quantized model of its raw values, whose unrolled core takes at most so many LUTs.
    pub max_luts: Option<usize>,
    /// With `max_luts`: the inputs of the device's LUTs, 4 or 6. By default 4.
    pub lut_inputs: Option<usize>,
    /// With `max_luts`: one type for all values, or one for each.
    pub input_types: Vec<InputType>,

    /// Casey and Jih's `t`: a leaf is sure if its estimated error is under this.
    pub sure_below: Option<f64>,
    /// The sure leaves that decide a glyph at once, if all sure leaves agree.
    pub quorum: Option<u16>,
    /// Casey and Jih's `D`: the vote rejects a glyph whose lead is less than so many bits.
    pub reject_margin: Option<f64>,

    /// With the independent method: growth stops at this estimated accuracy.
    pub accuracy: Option<f64>,
    /// With the independent method: a leaf whose majority has no more than this share rejects.
    pub reject_below: Option<f64>,
    /// With the independent method: what is added to each pixel's black and white counts.
    pub smoothing: Option<f64>,

    /// With a preclassifier: the share of glyphs whose class the tree may prune.
    pub target_error: Option<f64>,
    /// With a preclassifier: the tree grows until it prunes its own samples' classes by this factor.
    pub pruning: Option<f64>,

    /// With shapes: keeps to the paper, with no distorted copies, no ranges in relations and no boosting.
    pub as_published: bool,
    /// With shapes: tries each glyph at three slants and two sizes, in place of correcting them.
    pub search_poses: bool,
    /// With shapes: rejects a glyph whose best class is less than this many times the next.
    pub reject_ratio: Option<f64>,
}

impl TrainOptions {
    pub(super) fn seed(&self) -> u64 {
        self.seed.unwrap_or(DEFAULT_SEED)
    }

    pub(super) fn names_two_stages(&self) -> bool {
        self.sure_below.is_some() || self.quorum.is_some() || self.reject_margin.is_some()
    }

    pub(super) fn check_ranges(&self) -> Result<(), Error> {
        let count = |count: Option<usize>| count.map(|count| count as f64);
        let faintest = self.recipe.thresholds.iter().flatten().min().copied().map(f64::from);
        for (flag, given, least, most) in [
            ("trees", count(self.trees), 1.0, Model::MAX_TREES as f64),
            ("nodes", count(self.nodes), 1.0, Model::MAX_NODES as f64),
            ("glyphs", count(self.glyphs), 1.0, 200_000.0),
            ("copies", count(self.recipe.copies), 1.0, 100_000.0),
            ("max-luts", count(self.max_luts), 16.0, 30_000.0),
            ("thresholds", faintest, 1.0, 255.0),
            ("sure-below", self.sure_below, 0.0, 1.0),
            ("reject-margin", self.reject_margin, 0.0, 1e6),
            ("accuracy", self.accuracy, 0.0, 1.0),
            ("reject-below", self.reject_below, 0.0, 1.0),
            ("smoothing", self.smoothing, 1e-6, 1e6),
            ("target-error", self.target_error, 1e-6, 0.5),
            ("pruning", self.pruning, 1.0, 65_535.0),
            ("reject-ratio", self.reject_ratio, 1.0, 1000.0),
        ] {
            let is_within = given.is_none_or(|number| (least..=most).contains(&number));
            require(is_within, format_args!("--{flag}: give a number from {least} to {most}"))?;
        }
        require(matches!(self.lut_inputs, None | Some(4 | 6)), "--lut-inputs: a LUT has 4 or 6 inputs")
    }

    /// An option of another source or method would do nothing, which is better told than found out.
    pub(super) fn check_use(&self, data: &super::TrainingData<'_>) -> Result<(), Error> {
        use super::TrainingData::{Fonts, Pages, Set};

        let any = |given: &[Option<f64>]| given.iter().any(Option::is_some);
        let is = |method| self.method == method;
        let has_two_stages = is(Design::Sampled) || is(Design::Independent);
        let names_fonts = self.quality.is_some() || self.glyphs.is_some() || !self.defects.is_empty();
        let names_print = self.quality.is_some() || !self.defects.is_empty() || self.specks;
        let mut preparation = self.recipe.clone();
        (preparation.features, preparation.copies) = (None, None);
        let names_trees = !is(Design::Sampled)
            || self.trees.or(self.nodes).is_some()
            || self.fit.is_some()
            || self.names_two_stages()
            || preparation != Recipe::default();
        let has_luts = self.max_luts.is_some();
        let rules = [
            (has_luts, matches!(data, Set(_)), "--max-luts goes with --samples"),
            (has_luts, !self.input_types.is_empty(), "--max-luts needs --input-type, such as u8"),
            (
                has_luts,
                !names_trees,
                "--max-luts chooses the trees and takes raw values, so of the other options for a set it takes only \
                 --columns and --copies",
            ),
            (
                self.lut_inputs.is_some() || !self.input_types.is_empty(),
                has_luts,
                "--lut-inputs and --input-type go with --max-luts",
            ),
            (self.cell.is_some(), matches!(data, Fonts(_)), "--cell goes with --font alone"),
            (
                self.cell.is_some(),
                is(Design::Sampled) && !names_print && !self.names_two_stages() && self.fit.is_none(),
                "with --cell, the options are --charset, --trees, --nodes, --glyphs and --seed",
            ),
            (matches!(data, Pages { .. }), has_two_stages, "--pages takes --method sampled or independent"),
            (
                self.names_two_stages(),
                has_two_stages,
                "--sure-below, --quorum and --reject-margin need --method sampled or independent",
            ),
            (
                any(&[self.accuracy, self.reject_below, self.smoothing]) || self.priors.is_some(),
                is(Design::Independent),
                "--accuracy, --reject-below, --smoothing and --priors need --method independent",
            ),
            (
                any(&[self.target_error, self.pruning]),
                is(Design::Preclassifier),
                "--target-error and --pruning need --method preclassifier",
            ),
            (
                self.as_published || self.search_poses || self.reject_ratio.is_some(),
                is(Design::Shapes),
                "--as-published, --search-poses and --reject-ratio need --method shapes",
            ),
            (is(Design::Shapes), self.fit.is_none(), "a shape forest runs in software only; leave out --fit"),
            (
                is(Design::Preclassifier),
                self.trees <= Some(1),
                "a preclassifier has one tree; leave out --trees",
            ),
            (self.hardware != Hardware::default(), self.fit.is_some(), "the Hardware options go with --fit"),
            (
                names_fonts || self.priors.is_some() || self.specks,
                matches!(data, Fonts(_)),
                "--quality, --glyphs, --defect, --priors and --specks go with --font alone",
            ),
            (
                self.recipe != Recipe::default(),
                matches!(data, Set(_)),
                "only the pictures of --samples are prepared",
            ),
            (self.charset.is_some(), !matches!(data, Set(_)), "--charset goes with --font or --pages"),
        ];
        rules
            .into_iter()
            .try_for_each(|(is_given, is_allowed, fault)| require(!is_given || is_allowed, fault))
    }
}
