mod defect;
mod fonts;
mod pages;
mod preclassifier;
mod rule;
mod samples;
mod shapes;

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::builder::RangedU64ValueParser;
use clap::{ArgGroup, ValueEnum};
use glyphwalk_model::{FrameSize, Model};
use glyphwalk_train::design::{Growth, Independent};
use glyphwalk_train::{Font, print};

use super::Outcome;
use super::hardware::fit::FitArg;
use crate::console::{self, Bar};

/// Train a model on fonts, on transcribed pages or on a labelled set
#[derive(clap::Args)]
#[command(group(ArgGroup::new("source").required(true).multiple(true)), after_help = "Examples:
  glyphwalk train --font OCRB.otf --charset '0123456789<' --fit up5k -o ocrb.gwm
  glyphwalk train --pages transcribed -o machine.gwm
  glyphwalk train --samples train-images-idx3-ubyte.gz --trees 8 --nodes 2500 -o digits.gwm")]
pub struct Args {
    /// TrueType or OpenType fonts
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
    /// How the trees are designed
    #[arg(long, value_enum, default_value_t = Method::Sampled)]
    method: Method,
    /// The number of trees [default: depends on the source and the method]
    #[arg(long, value_name = "N", value_parser = count_up_to(Model::MAX_TREES))]
    trees: Option<usize>,
    /// The most tests in one tree [default: depends on the source and the method]
    #[arg(long, value_name = "N", value_parser = count_up_to(Model::MAX_NODES))]
    nodes: Option<usize>,
    /// The characters to learn [default: printable ASCII]
    #[arg(long, value_name = "CHARS", allow_hyphen_values = true)]
    charset: Option<String>,
    /// The same seed gives the same model file
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    fit: FitArg,
    #[command(flatten)]
    font_options: fonts::Options,
    #[command(flatten)]
    set_options: samples::Options,
    #[command(flatten)]
    preclassifier: preclassifier::Options,
    #[command(flatten)]
    shapes: shapes::Options,
    #[command(flatten)]
    rule: rule::Options,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Method {
    /// Grow on the samples themselves
    Sampled,
    /// Casey and Nagy: grow on each class's pixel probabilities
    Independent,
    /// Baird and Mallows: a tree that prunes the classes of a Bayes classifier
    Preclassifier,
    /// Geman, Amit and Wilder: trees of tag arrangements, in software only
    Shapes,
}

fn count_up_to(most: usize) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most as u64)
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        if self.rule.names_independent() && self.method != Method::Independent {
            bail!("--accuracy, --reject-below and --smoothing need --method independent");
        }
        let bar = Bar::new();
        let model = match self.method {
            Method::Preclassifier | Method::Shapes if !self.pages.is_empty() => {
                bail!("--pages takes --method sampled or independent")
            }
            Method::Preclassifier => self.preclassifier.train(&self, &bar),
            Method::Shapes => self.shapes.train(&self, &bar),
            _ if self.samples.is_some() => self.set_options.train(&self, &bar),
            _ if !self.pages.is_empty() => pages::train(&self, &bar),
            _ => self.font_options.train(&self, &bar),
        }?;
        drop(bar);
        let model = self.rule.apply(model)?;
        model.save(&self.output)?;
        console::note(format_args!("wrote {}: {} classes", self.output.display(), model.classes().len()));
        Ok(Outcome::Done)
    }

    fn fonts(&self) -> Result<Vec<Font>> {
        Ok(self.font.iter().map(Font::load).collect::<Result<_, _>>()?)
    }

    /// The characters of `--charset`, composed and each once, or ASCII.
    fn symbols(&self) -> Vec<char> {
        self.charset.as_deref().map_or_else(print::ascii, print::symbols_of)
    }

    /// The sizes asked for, else those that `--fit` allows, else `default`'s.
    fn growth(&self, default: Growth, frame: FrameSize, classes: usize) -> Result<Growth> {
        let trees = self.trees.unwrap_or(default.trees);
        let nodes = match (self.nodes, self.fit.node_budget(frame, classes, trees)?) {
            (Some(asked), Some(budget)) => asked.min(budget),
            (asked, budget) => asked.or(budget).unwrap_or(default.nodes),
        };
        if trees * nodes > Model::MAX_NODES {
            bail!("{trees} trees of {nodes} nodes pass the limit of {} nodes in all", Model::MAX_NODES);
        }
        Ok(Growth { trees, nodes, seed: self.seed })
    }

    fn print_method(&self) -> print::Method {
        self.independent().map_or(print::Method::Sampled, print::Method::Independent)
    }

    /// The settings of `--method independent`, if that is the method.
    fn independent(&self) -> Option<Independent> {
        (self.method == Method::Independent).then(|| self.rule.independent())
    }
}
