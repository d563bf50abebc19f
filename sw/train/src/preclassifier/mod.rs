//! Baird and Mallows's method: grow a tree to a pruning factor, populate it with fresh samples, and
//! give each class the fewest leaves that meet a target error.

mod good_turing;
mod leaf_counts;
mod pruning;
mod typefaces;

use glyphwalk_model::preparation::Preparation;
use glyphwalk_model::print::{FRAME, REGISTRATION};
use glyphwalk_model::{ClassId, Decision, Grey, Input, Model};

use crate::design::{Growth, Samples};
use crate::sets::distorted_samples;
use crate::{Progress, Silent, TrainError};
use leaf_counts::LeafCounts;
use pruning::grow_to_factor;
pub use typefaces::{Purpose, Typefaces};

/// A tree grows on no more samples than this, which is 75 for each node of the largest usual tree.
const GROWING_SAMPLES: usize = 300_000;
/// The limit on templates times leaves, each of which takes a counter.
const MAX_COUNTERS: usize = 1 << 29;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// There is always one tree.
    pub growth: Growth,
    /// Growth stops when a training sample's leaf holds, on average, one in this many of the classes.
    pub pruning: f64,
    /// The share of glyphs whose class the tree may prune.
    pub target_error: f64,
    /// The samples of each pair of typeface and symbol that populate the tree.
    pub population: usize,
}

impl Default for Settings {
    fn default() -> Self {
        let growth = Growth { trees: 1, nodes: 4000, seed: 1 };
        Self { growth, pruning: 9.0, target_error: 0.01, population: 10_000 }
    }
}

/// A model that reads print.
pub fn train_on_typefaces(
    typefaces: &Typefaces<'_>,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Model, TrainError> {
    let (pairs, seed) = (typefaces.pairs(), settings.growth.seed);
    let per_pair = GROWING_SAMPLES.div_ceil(pairs).min(settings.population.div_ceil(10));
    progress.begin("printing samples", (pairs * per_pair) as u64);
    let mut growing = Samples::new(FRAME);
    for batch in typefaces.batches(per_pair, seed, Purpose::Growing) {
        growing.append(&batch);
        progress.advance(batch.labels.len() as u64);
    }
    let mut counts = grow(&growing, pairs, settings, progress)?;
    progress.begin("populating the tree", (pairs * settings.population) as u64);
    for batch in typefaces.batches(settings.population, seed, Purpose::Populating) {
        counts.populate(&batch);
        counts.count_ink(&batch);
        progress.advance(batch.labels.len() as u64);
    }
    let classes: Vec<ClassId> = typefaces.pairs.iter().map(|&(_, class)| class).collect();
    let (tree, preclassifier) = counts.finish(&classes, settings.target_error, seed);
    let names = typefaces.symbols.iter().map(char::to_string).collect();
    Ok(Model::new(
        FRAME,
        names,
        vec![tree],
        Input::Print(REGISTRATION),
        Decision::Preclassifier(preclassifier),
    )?)
}

/// A model of labelled pictures. The tree grows on a random half of each class, and the other half
/// populates it: distorted copies would not be fresh samples.
///
/// # Panics
/// If a label is not an index into `classes`.
pub fn train_on_pictures(
    pictures: &[Grey],
    labels: &[ClassId],
    classes: Vec<String>,
    preparation: Preparation,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Model, TrainError> {
    let all = distorted_samples(pictures, labels, &preparation, 1, settings.growth.seed, &Silent);
    let mut order: Vec<usize> = (0..labels.len()).collect();
    rand::seq::SliceRandom::shuffle(&mut order[..], &mut crate::stream(settings.growth.seed, &[]));
    order.sort_by_key(|&sample| labels[sample]);
    let mut halves = [(); 2].map(|()| Samples::new(preparation.frame()));
    for (turn, sample) in order.into_iter().enumerate() {
        halves[turn % 2].frames.push(all.frames.get(sample));
        halves[turn % 2].labels.push(labels[sample]);
    }
    let mut counts = grow(&halves[0], classes.len(), settings, progress)?;
    counts.populate(&halves[1]);
    counts.count_ink(&all);
    let own: Vec<ClassId> = (0..classes.len()).map(|class| class as ClassId).collect();
    let (tree, preclassifier) = counts.finish(&own, settings.target_error, settings.growth.seed);
    let decision = Decision::Preclassifier(preclassifier);
    Ok(Model::new(preparation.frame(), classes, vec![tree], Input::Image(preparation), decision)?)
}

fn grow(
    samples: &Samples,
    templates: usize,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<LeafCounts, TrainError> {
    if !(settings.target_error > 0.0 && settings.target_error <= 0.5) || samples.labels.is_empty() {
        return Err(TrainError::Input(
            "a preclassifier needs samples, and a target error from 0 to 0.5".into(),
        ));
    }
    let tree = grow_to_factor(samples, settings.pruning, &settings.growth, progress);
    if templates * tree.leaves.len() > MAX_COUNTERS {
        let leaves = tree.leaves.len();
        return Err(TrainError::Input(format!("{leaves} leaves for {templates} templates are too many")));
    }
    Ok(LeafCounts::new(tree, samples.frames.size(), templates))
}
