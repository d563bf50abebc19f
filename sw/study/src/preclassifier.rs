//! Baird and Mallows's trial: a preclassifier's error, pruning and speed on fresh samples.

use std::time::{Duration, Instant};

use glyphwalk_infer::{Classifier, SoftEngine};
use glyphwalk_model::preclassifier::Preclassifier;
use glyphwalk_model::{Decision, Frames, Leaf, Model, Tree};
use glyphwalk_train::defects::{DefectModel, Spread};
use glyphwalk_train::preclassifier::{self, Purpose, Typefaces, train_on_typefaces};
use glyphwalk_train::{Font, Progress};
use serde::Serialize;

use crate::rate::percent;
use crate::scanner::table_2;
use crate::{Rate, Report, StudyError, Table, require};
use glyphwalk_files::plot::{Axis, Plot};

/// About this many of the fresh samples are classified, with the tree and without it...
const CLASSIFIED: usize = 10_000;
/// ...so many at a time, by turns. A longer turn would seldom escape a busy machine's interruptions.
const TURN: usize = 8;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    pub symbols: Vec<char>,
    pub training: preclassifier::Settings,
    /// What the sensor noise of Ho and Baird's Table 2 is multiplied by.
    pub noise: f32,
    /// Of each pair of typeface and symbol.
    pub held_out: usize,
}

impl Default for Settings {
    fn default() -> Self {
        let (symbols, training) = (glyphwalk_train::print::ascii(), preclassifier::Settings::default());
        Self { symbols, training, noise: crate::scanner::NOISE, held_out: 1000 }
    }
}

impl Settings {
    pub fn quick() -> Self {
        let mut settings = Self { held_out: 100, ..Self::default() };
        settings.training.population = 1500;
        settings
    }

    fn defects(&self) -> DefectModel {
        table_2(Spread::Uniform(7.5, 12.5), 300.0, self.noise)
    }
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trial {
    pub fonts: Vec<String>,
    /// Pairs of typeface and symbol.
    pub classes: usize,
    pub nodes: usize,
    pub target_error: f64,
    pub samples: usize,
    /// The share of samples whose leaf lacks their pair of typeface and symbol.
    pub error_rate: f64,
    pub error_interval: [f64; 2],
    /// All classes, over the mean number in a sample's leaf.
    pub pruning_factor: f64,
    pub speed_up: f64,
    pub with_tree: Run,
    pub without_tree: Run,
    /// For each number of classes from 0, the share of samples whose leaf has no more.
    pub leaf_sizes: Vec<f64>,
}

/// The whole classifier, on one thread.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Run {
    /// The share of samples that it took for another symbol.
    pub misread: f64,
    pub glyphs_per_second: f64,
}

pub fn run(fonts: &[Font], settings: &Settings, progress: &dyn Progress) -> Result<Trial, StudyError> {
    require(settings.held_out > 0, || "the study needs fresh samples".into())?;
    let typefaces = Typefaces::new(fonts, &settings.symbols, settings.defects())?;
    let model = train_on_typefaces(&typefaces, &settings.training, progress)?;
    let Decision::Preclassifier(preclassifier) = model.decision() else {
        unreachable!("it was trained as one")
    };

    let (classes, samples) = (typefaces.pairs(), typefaces.pairs() * settings.held_out);
    progress.begin("testing", samples as u64);
    let (mut errors, mut by_size) = (0, vec![0; classes + 1]);
    let (mut kept, mut truth) = (Frames::new(model.frame()), Vec::new());
    for batch in typefaces.batches(settings.held_out, settings.training.growth.seed, Purpose::Testing) {
        for (index, (frame, pair)) in batch.frames.iter().zip(&batch.labels).enumerate() {
            let owned = &preclassifier.owned[model.trees()[0].leaf_of(frame, (0, 0)) as usize];
            errors += usize::from(owned.binary_search(pair).is_err());
            // At an empty leaf, every class is scored.
            by_size[if owned.is_empty() { classes } else { owned.len() }] += 1;
            if index % samples.div_ceil(CLASSIFIED) == 0 {
                kept.push(frame);
                truth.push(preclassifier.templates[usize::from(*pair)].class);
            }
        }
        progress.advance(batch.labels.len() as u64);
    }
    let scored: usize = by_size.iter().enumerate().map(|(size, samples)| size * samples).sum();
    let running_share = |sum: &mut usize, count: &usize| {
        *sum += count;
        Some(*sum as f64 / samples as f64)
    };
    let [with_tree, without_tree] = race([&model, &unpruned(&model, preclassifier)?], &kept, &truth)?;
    let error = Rate::of(errors, samples);
    Ok(Trial {
        fonts: fonts.iter().map(|font| font.name().into()).collect(),
        classes,
        nodes: model.node_count(),
        target_error: settings.training.target_error,
        samples,
        error_rate: error.rate,
        error_interval: [error.low, error.high],
        pruning_factor: (classes * samples) as f64 / scored as f64,
        speed_up: with_tree.glyphs_per_second / without_tree.glyphs_per_second,
        with_tree,
        without_tree,
        leaf_sizes: by_size.iter().scan(0, running_share).collect(),
    })
}

/// The same Bayes classifier behind one leaf that owns every class.
fn unpruned(model: &Model, preclassifier: &Preclassifier) -> Result<Model, StudyError> {
    let owned = vec![(0..preclassifier.templates.len() as u16).collect()];
    let decision = Decision::Preclassifier(Preclassifier { owned, ..preclassifier.clone() });
    let trees = vec![Tree::single_leaf(Leaf::REJECT)];
    Ok(Model::new(model.frame(), model.classes().to_vec(), trees, model.input().clone(), decision)?)
}

fn race(models: [&Model; 2], frames: &Frames, truth: &[u16]) -> Result<[Run; 2], StudyError> {
    let mut runners = models.map(|model| (Classifier::new(model), SoftEngine::new(model), Duration::ZERO, 0));
    for (first, truth) in (0..).step_by(TURN).zip(truth.chunks(TURN)) {
        let mut turn = Frames::new(frames.size());
        (first..first + truth.len()).for_each(|index| turn.push(frames.get(index)));
        for (classifier, engine, time, misread) in &mut runners {
            // The best of three leaves out the times when another program had the core.
            let (mut best, mut verdicts) = (Duration::MAX, Vec::new());
            for _ in 0..3 {
                let start = Instant::now();
                verdicts = classifier.classify(engine, &turn)?;
                best = best.min(start.elapsed());
            }
            *time += best;
            *misread +=
                verdicts.iter().zip(truth).filter(|&(verdict, &class)| verdict.class != class).count();
        }
    }
    let count = truth.len() as f64;
    Ok(runners.map(|(.., time, misread)| Run {
        misread: misread as f64 / count,
        glyphs_per_second: count / time.as_secs_f64(),
    }))
}

impl Trial {
    fn title(&self) -> String {
        match &self.fonts[..] {
            [font] => format!("A preclassifier for {font}"),
            fonts => format!("A preclassifier for {} typefaces", fonts.len()),
        }
    }
}

impl Report for Trial {
    fn tables(&self) -> Vec<Table> {
        let facts = [
            ("classes", self.classes.to_string()),
            ("nodes", self.nodes.to_string()),
            ("fresh samples", self.samples.to_string()),
            ("target error %", percent(self.target_error)),
            ("true class pruned %", percent(self.error_rate)),
            ("its interval %", self.error_interval.map(percent).join(" to ")),
            ("pruning factor", format!("{:.2}", self.pruning_factor)),
            ("misread with the tree %", percent(self.with_tree.misread)),
            ("misread without it %", percent(self.without_tree.misread)),
            ("glyphs a second with the tree", format!("{:.0}", self.with_tree.glyphs_per_second)),
            ("glyphs a second without it", format!("{:.0}", self.without_tree.glyphs_per_second)),
            ("speed-up", format!("{:.2}", self.speed_up)),
        ];
        let rows = facts.map(|(name, value)| vec![name.into(), value]);
        vec![Table::new("preclassifier", self.title(), ["measure", "value"], rows)]
    }

    fn plots(&self) -> Vec<(&'static str, String)> {
        let points = self.leaf_sizes.iter().enumerate().map(|(size, share)| (size as f64, 100.0 * share));
        let plot =
            Plot::new(&self.title(), Axis::log("classes left to score, at most"), Axis::linear("glyphs, %"));
        vec![("preclassifier", plot.line("fresh samples", points).to_svg())]
    }
}
