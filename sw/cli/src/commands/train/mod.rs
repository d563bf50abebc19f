mod defect;
mod fit;
mod fonts;
mod pages;
mod pictures;
mod preclassifier;
mod rule;
mod samples;
mod shapes;

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::{ArgGroup, ValueEnum};
use glyphwalk_model::{FrameSize, Model};
use glyphwalk_train::design::{self, Growth};
use glyphwalk_train::{Font, print};

use super::Outcome;
use crate::args::count_up_to;
use crate::console::{self, Bar};
use fit::FitArg;

/// Train a model on fonts, on transcribed pages or on a labelled set
#[derive(clap::Args)]
#[command(group(ArgGroup::new("source").required(true).multiple(true)), after_help = "Examples:
  glyphwalk train --font OCRB.otf --charset '0123456789<' --fit up5k -o ocrb.gwm
  glyphwalk train --pages transcribed -o machine.gwm
  glyphwalk train --samples train-images-idx3-ubyte.gz --trees 8 --nodes 2500 -o digits.gwm")]
pub struct Args {
    /// TrueType, OpenType or BDF fonts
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
    #[arg(long, value_name = "CHARS", allow_hyphen_values = true, conflicts_with = "samples")]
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

impl Args {
    pub fn run(self) -> Result<Outcome> {
        self.check_method()?;
        let bar = Bar::new();
        let model = match self.method {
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
        self.charset.as_deref().map_or_else(print::ascii, glyphwalk_data::symbols_of)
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

    fn design(&self) -> design::Method {
        match self.method {
            Method::Independent => design::Method::Independent(self.rule.independent()),
            _ => design::Method::Sampled,
        }
    }

    /// An option of another method would do nothing, which is better told than found out.
    fn check_method(&self) -> Result<()> {
        let two_stages = [Method::Sampled, Method::Independent];
        let rules: [(bool, &[Method], &str); 5] = [
            (!self.pages.is_empty(), &two_stages, "--pages takes --method sampled or independent"),
            (
                self.rule.names_two_stages(),
                &two_stages,
                "--sure-below, --quorum and --reject-margin need --method sampled or independent",
            ),
            (
                self.rule.names_independent(),
                &[Method::Independent],
                "--accuracy, --reject-below and --smoothing need --method independent",
            ),
            (
                self.preclassifier.design.is_given(),
                &[Method::Preclassifier],
                "--target-error and --pruning need --method preclassifier",
            ),
            (
                self.shapes.is_given(),
                &[Method::Shapes],
                "--as-published, --search-poses and --reject-ratio need --method shapes",
            ),
        ];
        match rules.iter().find(|(is_given, methods, _)| *is_given && !methods.contains(&self.method)) {
            Some((.., fault)) => bail!("{fault}"),
            None => Ok(()),
        }
    }
}
