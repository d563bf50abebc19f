//! Ho and Baird's second study: given ever more samples, do unlike classifiers reach like accuracy?

mod distribution_map;
mod nearest;
mod oblique;
mod projection;

use glyphwalk_infer::{Classifier, SoftEngine};
use glyphwalk_model::{ClassId, Decision, FrameSize, Frames, Grey, Input, Model, TwoStage};
use glyphwalk_train::defects::Spread;
use glyphwalk_train::design::{Growth, Samples, grow_sampled};
use glyphwalk_train::{Font, Progress, Silent};
use serde::Serialize;

use crate::rate::percent;
use crate::scanner::{Scanner, require_legible, table_2};
use crate::{Rate, Report, StudyError, Table, require, require_symbols};
use glyphwalk_files::plot::{Axis, Plot};

const SIDE: usize = 48;
const FRAME: FrameSize = FrameSize::new(SIDE as u32, SIDE as u32);
/// In points. They differ, so that no test image can repeat a training image by its size alone.
const TRAINING_SIZES: [f32; 5] = [5.0, 7.0, 9.0, 11.0, 13.0];
const TEST_SIZES: [f32; 5] = [6.0, 8.0, 10.0, 12.0, 14.0];
/// A distribution map needs features for every pair of classes.
const MAX_SYMBOLS: usize = 16;
const MAX_SAMPLES: usize = 5_000_000;
const METHODS: [&str; 4] = ["nearest neighbour", "oblique tree", "distribution map", "pixel trees"];

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    pub symbols: Vec<char>,
    /// In pixels an inch.
    pub resolution: f32,
    /// What the sensor noise of the paper's Table 2 is multiplied by.
    pub noise: f32,
    /// The sizes of the training sets, each a part of the next.
    pub samples: Vec<usize>,
    pub held_out: usize,
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            symbols: vec!['c', 'e'],
            resolution: 300.0,
            noise: crate::scanner::NOISE,
            samples: vec![1000, 3000, 10_000, 30_000, 60_000],
            held_out: 100_000,
            seed: 1,
        }
    }
}

impl Settings {
    pub fn quick() -> Self {
        Self { samples: vec![30, 300, 3000], held_out: 2000, ..Self::default() }
    }
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Asymptote {
    pub font: String,
    pub symbols: String,
    pub held_out: usize,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Step {
    pub samples: usize,
    pub nearest_neighbour: Score,
    pub oblique_tree: Score,
    pub distribution_map: Score,
    /// What `train` makes by default: three sampled trees and the two-stage vote.
    pub pixel_trees: Score,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Score {
    pub errors: usize,
    pub rejects: usize,
    /// Errors and rejects together.
    pub missed: Rate,
}

impl Score {
    fn of(answers: &[Option<ClassId>], labels: &[ClassId]) -> Self {
        let missed = answers.iter().zip(labels).filter(|&(&answer, &label)| answer != Some(label)).count();
        let rejects = answers.iter().filter(|answer| answer.is_none()).count();
        Self { errors: missed - rejects, rejects, missed: Rate::of(missed, labels.len()) }
    }
}

pub fn run(font: &Font, settings: &Settings, progress: &dyn Progress) -> Result<Asymptote, StudyError> {
    let Settings { symbols, resolution, noise, mut samples, held_out, seed } = settings.clone();
    require_symbols(font, &symbols)?;
    require(symbols.len() <= MAX_SYMBOLS, || format!("the study takes up to {MAX_SYMBOLS} characters"))?;
    let counts = symbols.len()..=MAX_SAMPLES;
    require(samples.iter().chain([&held_out]).all(|count| counts.contains(count)), || {
        format!("each set needs from {} to {MAX_SAMPLES} samples", symbols.len())
    })?;
    TRAINING_SIZES.iter().chain(&TEST_SIZES).try_for_each(|&size| require_legible(size, resolution))?;
    samples.sort_unstable();
    samples.dedup();

    let most = samples.last().copied().unwrap_or(0);
    progress.begin("sampling", (most + held_out) as u64);
    let scanner = Scanner::new(font, &symbols, TEST_SIZES[4] * resolution / 72.0);
    let [all, test] =
        [(most, TRAINING_SIZES, 0), (held_out, TEST_SIZES, 1)].map(|(count, sizes, purpose)| {
            let defects =
                |round: usize| table_2(Spread::Fixed(sizes[round % sizes.len()]), resolution, noise);
            scanner.samples(count, FRAME, (seed, purpose), defects, stretch, progress)
        });

    progress.begin("training and testing", (most * held_out) as u64);
    let (mut training, mut neighbours) = (Samples::new(FRAME), nearest::Neighbours::new(&test.frames));
    let mut steps = Vec::new();
    for count in samples {
        let known = training.labels.len();
        (known..count).for_each(|sample| training.frames.push(all.frames.get(sample)));
        training.labels.extend(&all.labels[known..count]);
        neighbours.meet(&training, known, progress);
        let score = |answers: &[Option<ClassId>]| Score::of(answers, &test.labels);
        steps.push(Step {
            samples: count,
            nearest_neighbour: score(&neighbours.answers()),
            oblique_tree: score(&oblique::classify(&training, &test.frames)),
            distribution_map: score(&distribution_map::classify(&training, symbols.len(), &test.frames)),
            pixel_trees: score(&pixel_trees(&training, &symbols, seed, &test.frames)?),
        });
    }
    Ok(Asymptote { font: font.name().into(), symbols: symbols.iter().collect(), held_out, steps })
}

/// Scales the picture, across and down apart, to fill the frame.
fn stretch(picture: &Grey, frames: &mut Frames) {
    let [columns, rows] = [picture.width(), picture.height()]
        .map(|length| std::array::from_fn::<_, SIDE, _>(|at| (2 * at + 1) * length / (2 * SIDE)));
    frames.push_with(|x, y| !picture.pixels().is_empty() && picture.at(columns[x], rows[y]) > 0);
}

fn pixel_trees(
    training: &Samples,
    symbols: &[char],
    seed: u64,
    test: &Frames,
) -> Result<Vec<Option<ClassId>>, StudyError> {
    let trees = grow_sampled(training, &Growth { seed, ..Growth::default() }, &Silent);
    let decision = Decision::TwoStage(TwoStage::standard(trees.len(), symbols.len()));
    let model =
        Model::new(FRAME, symbols.iter().map(char::to_string).collect(), trees, Input::Bits, decision)?;
    let verdicts = Classifier::new(&model).classify(&mut SoftEngine::new(&model), test)?;
    Ok(verdicts.iter().map(|verdict| (!verdict.rejected).then_some(verdict.class)).collect())
}

impl Step {
    fn scores(&self) -> [Score; METHODS.len()] {
        [self.nearest_neighbour, self.oblique_tree, self.distribution_map, self.pixel_trees]
    }
}

impl Asymptote {
    fn title(&self) -> String {
        format!("\"{}\" in {}, on {} fresh samples", self.symbols, self.font, self.held_out)
    }
}

impl Report for Asymptote {
    fn tables(&self) -> Vec<Table> {
        let rows = METHODS.iter().enumerate().flat_map(|(method, name)| {
            self.steps.iter().map(move |step| {
                let Score { errors, rejects, missed } = step.scores()[method];
                let counts = [step.samples, errors, rejects].map(|count| count.to_string());
                let right = [missed.rate, missed.high, missed.low].map(|missed| percent(1.0 - missed));
                [&[name.to_string()][..], &counts, &right].concat()
            })
        });
        let headings = ["method", "samples", "errors", "rejects", "right %", "from", "to"];
        vec![Table::new("asymptote", self.title(), headings, rows)]
    }

    fn plots(&self) -> Vec<(&'static str, String)> {
        let mut plot =
            Plot::new(&self.title(), Axis::log("training samples"), Axis::log("errors and rejects, %"));
        for (method, name) in METHODS.iter().enumerate() {
            let point = |step: &Step| step.scores()[method].missed.at(step.samples as f64);
            plot = plot.line_with_intervals(name, self.steps.iter().map(point));
        }
        vec![("asymptote", plot.to_svg())]
    }
}
