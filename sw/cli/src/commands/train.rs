use std::path::PathBuf;

use anyhow::Result;
use clap::ArgGroup;
use clap::builder::{BoolishValueParser, PossibleValuesParser, TypedValueParser};
use glyphwalk_library::forest::InputType;
use glyphwalk_library::process::write_atomically;
use glyphwalk_library::{
    Defect, Design, Device, Font, FrameSize, Quality, Scale, TrainOptions, TrainingData, size_curve, train,
};

use super::Outcome;
use crate::args::{BoardArg, SetArg, ShapeArgs, described, devices};
use crate::console::{self, Console};

const METHODS: [(&str, &str); 4] = [
    ("sampled", "Grow on the samples themselves"),
    ("independent", "Casey and Nagy: grow on each class's pixel probabilities"),
    ("preclassifier", "Baird and Mallows: a tree that prunes the classes of a Bayes classifier"),
    ("shapes", "Geman, Amit and Wilder: trees of tag arrangements, in software only"),
];
const QUALITIES: [(&str, &str); 3] = [
    ("office", "These fonts, printed and scanned well"),
    ("worn", "These fonts, in any condition"),
    ("unknown", "Machines whose type only resembles these fonts"),
];

/// Train a model on fonts, on transcribed pages or on a labelled set
#[derive(clap::Args)]
#[command(mut_group("set_reading", |group| group.conflicts_with_all(["font", "pages"])))]
#[command(group(ArgGroup::new("source").required(true).multiple(true)), after_help = "Examples:
  glyphwalk train --font OCRB.otf --charset '0123456789<' --fit up5k -o ocrb.gwm
  glyphwalk train --font Lat15-VGA16.psf.gz --cell 8x16 -o console.gwm
  glyphwalk train --pages transcribed -o machine.gwm
  glyphwalk train --samples train-images-idx3-ubyte.gz --trees 8 --nodes 2500 -o digits.gwm
  glyphwalk train --samples train.csv --max-luts 400 --input-type u8 -o small.gwm")]
pub struct Args {
    /// TrueType, OpenType, BDF, PCF or PSF fonts, gzipped or not
    #[arg(long, value_name = "FILE", num_args = 1.., group = "source")]
    font: Vec<PathBuf>,
    /// Folders of scans with NAME.gt.txt beside each; any --font fills in what they lack
    #[arg(long, value_name = "DIR", num_args = 1.., group = "source")]
    pages: Vec<PathBuf>,
    /// A labelled set: IDX images, a CSV, or a folder for each class
    #[arg(long, value_name = "SET", group = "source", conflicts_with_all = ["font", "pages"])]
    samples: Option<PathBuf>,
    /// The model file to write
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    /// How the trees are designed [default: sampled]
    #[arg(long, value_parser = described::<Design>(&METHODS))]
    method: Option<Design>,
    /// The number of trees [default: depends on the source and the method]
    #[arg(long, value_name = "N")]
    trees: Option<usize>,
    /// The most tests in one tree [default: depends on the source and the method]
    #[arg(long, value_name = "N")]
    nodes: Option<usize>,
    /// The characters to learn [default: printable ASCII]
    #[arg(long, value_name = "CHARS", allow_hyphen_values = true)]
    charset: Option<String>,
    /// The same seed gives the same model file [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// Grow the trees as large as this device's memory allows, in a core that the Hardware options describe
    #[arg(long, value_name = "DEVICE", value_parser = devices(), help_heading = "Fitting an FPGA")]
    fit: Option<Device>,
    #[command(flatten)]
    shape: ShapeArgs,
    #[command(flatten)]
    board: BoardArg,

    /// Train a quantized model of the set's raw values, whose unrolled core takes at most so many LUTs
    #[arg(long, value_name = "N", help_heading = LUTS)]
    max_luts: Option<usize>,
    /// The inputs of the device's LUTs [default: 4]
    #[arg(long, value_name = "4|6", help_heading = LUTS)]
    lut_inputs: Option<usize>,
    /// u1 to u32, i2 to i32, fixed point such as q4.12, or f32; one for all values, or a list
    #[arg(long, value_name = "TYPE", value_delimiter = ',', help_heading = LUTS)]
    input_type: Vec<InputType>,
    /// Also train four sizes on a part of the set, and draw their accuracy on the rest, as SVG
    #[arg(long, value_name = "FILE", requires = "max_luts", help_heading = LUTS)]
    plot: Option<PathBuf>,

    /// Make a model of a screen whose cells have this size, for `read --cell` and the video core
    #[arg(long, value_name = "WxH", help_heading = FONTS)]
    cell: Option<FrameSize>,
    /// The print that the model is to read [default: worn]
    #[arg(long, value_parser = described::<Quality>(&QUALITIES), help_heading = FONTS)]
    quality: Option<Quality>,
    /// Degraded samples of each character [default: 5000, 500 with --method independent, or 1000 with --cell]
    #[arg(long, value_name = "N", help_heading = FONTS)]
    glyphs: Option<usize>,
    /// Set one of the defects: blur=0.7 fixes it, blur=0.7,0.3 is normal, blur=0.5..1.5 uniform
    #[arg(long, value_name = "NAME=SPREAD", help_heading = FONTS)]
    defect: Vec<Defect>,
    /// A sample of text, whose characters' frequencies are the class priors of --method independent
    #[arg(long, value_name = "FILE", help_heading = FONTS)]
    priors: Option<PathBuf>,
    /// Add a blank class for specks [default: unless --charset is given]
    #[arg(long, help_heading = FONTS)]
    specks: bool,

    #[command(flatten)]
    set: SetArg,
    /// What a CSV's numbers are [default: pixels if rows are square pictures of 5x5 or more]
    #[arg(long, value_parser = ["pixels", "features"], help_heading = PICTURES)]
    columns: Option<String>,
    /// The size of one plane of the frame [default: 20x20]
    #[arg(long, value_name = "WxH", help_heading = PICTURES)]
    plane_size: Option<FrameSize>,
    /// A plane for each of these levels of ink, from 1 to 255 [default: 40,128,210]
    #[arg(long, value_name = "N,...", value_delimiter = ',', help_heading = PICTURES)]
    thresholds: Option<Vec<u8>>,
    /// Put each glyph's centre of mass in the middle [default: if it helps]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true, help_heading = PICTURES)]
    centre: Option<bool>,
    /// Shear each glyph upright [default: if it helps]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true, help_heading = PICTURES)]
    deslant: Option<bool>,
    /// What fills the plane [default: whichever helps]
    #[arg(long, help_heading = PICTURES, value_parser = PossibleValuesParser::new(["picture", "ink"])
        .map(|scale| if scale == "ink" { Scale::Ink } else { Scale::Picture }))]
    scale: Option<Scale>,
    /// Samples made of each picture, all but the first distorted [default: up to 200, for a million in all]
    #[arg(long, value_name = "N", help_heading = PICTURES)]
    copies: Option<usize>,

    /// The share of glyphs whose class the tree may prune [default: 0.01]
    #[arg(long, value_name = "SHARE", help_heading = PRECLASSIFIER)]
    target_error: Option<f64>,
    /// Grow the tree until it prunes its own samples' classes by this factor [default: 9]
    #[arg(long, value_name = "FACTOR", help_heading = PRECLASSIFIER)]
    pruning: Option<f64>,

    /// Keep to the paper: no distorted copies, no ranges in relations, no boosting
    #[arg(long, help_heading = SHAPES)]
    as_published: bool,
    /// Try each glyph at three slants and two sizes, in place of correcting them
    #[arg(long, help_heading = SHAPES)]
    search_poses: bool,
    /// Reject a glyph whose best class is less than this many times the next [default: 1, which rejects none]
    #[arg(long, value_name = "RATIO", help_heading = SHAPES)]
    reject_ratio: Option<f64>,

    /// t: a leaf is sure if its estimated error is under this
    #[arg(long, value_name = "P", help_heading = STAGES)]
    sure_below: Option<f64>,
    /// The sure leaves that decide a glyph at once, if all sure leaves agree
    #[arg(long, value_name = "N", help_heading = STAGES)]
    quorum: Option<u16>,
    /// D: the vote rejects a glyph whose lead is less than this
    #[arg(long, value_name = "BITS", help_heading = STAGES)]
    reject_margin: Option<f64>,
    /// With --method independent: stop growing at this estimated accuracy
    #[arg(long, value_name = "P", help_heading = STAGES)]
    accuracy: Option<f64>,
    /// With --method independent: a leaf whose majority has no more than this share rejects [default: 0.5]
    #[arg(long, value_name = "P", help_heading = STAGES)]
    reject_below: Option<f64>,
    /// With --method independent: what is added to each pixel's black and white counts [default: 1]
    #[arg(long, value_name = "ALPHA", help_heading = STAGES)]
    smoothing: Option<f64>,
}

const LUTS: &str = "Training for a number of LUTs";
const FONTS: &str = "With --font";
const PICTURES: &str = "Preparing a set's pictures";
const PRECLASSIFIER: &str = "With --method preclassifier";
const SHAPES: &str = "With --method shapes";
const STAGES: &str = "The two-stage decision";

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let mut options = TrainOptions::default();
        copy!(self => options; trees, nodes, charset, seed, fit, cell, quality, glyphs, priors, specks);
        copy!(self => options; max_luts, lut_inputs);
        options.input_types = self.input_type;
        copy!(self => options; target_error, pruning, as_published, search_poses, reject_ratio);
        copy!(self => options; sure_below, quorum, reject_margin, accuracy, reject_below, smoothing);
        copy!(self => options.recipe; plane_size, thresholds, centre, deslant, scale, copies);
        options.recipe.features = self.columns.map(|columns| columns == "features");
        (options.method, options.defects) = (self.method.unwrap_or_default(), self.defect);
        options.hardware = self.shape.hardware();
        options.hardware.board = self.board.board;

        let fonts = &self.font.iter().map(Font::load).collect::<Result<Vec<_>, _>>()?;
        let set = self.samples.map(|path| self.set.open(&path, None)).transpose()?;
        let data = match &set {
            Some(set) => TrainingData::Set(set),
            None if self.pages.is_empty() => TrainingData::Fonts(fonts),
            None => TrainingData::Pages { folders: &self.pages, fonts },
        };
        let model = train(data, &options, &Console::new())?;
        model.save(&self.output)?;
        console::note(format_args!("wrote {}: {} classes", self.output.display(), model.classes().len()));
        if let Some((path, set)) = self.plot.zip(set) {
            write_atomically(&path, size_curve(&set, &options, &Console::new())?.plot().as_bytes())?;
        }
        Ok(Outcome::Done)
    }
}
