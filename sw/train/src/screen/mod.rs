//! Models of a screen's face. The trees learn to propose a shape, and each shape gets a template to check that by.

mod capture;
mod drawn;
mod glyphs;
mod template;

use glyphwalk_model::screen::{LEAST_CONTRAST, Screen, Shape};
use glyphwalk_model::{BLANK_CLASS, ClassId, Decision, FrameSize, Input, Leaf, Model, Tree, TwoStage};
use rand::Rng;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use crate::design::{Growth, Samples, grow_sampled_to_depth};
use crate::{Font, Progress, Silent, TrainError, stream};
use capture::{Capture, capture};
use glyphs::{Glyph, glyphs};

/// The most tests on a walk. The video core allows every walk the time of the longest, which is 32 clocks with this.
const DEPTH: usize = 31;
/// A glyph gets a second shape if the threshold inverts at least one in so many of its captures.
const INVERTED_EVERY: usize = 50;

/// For each sample that the trees so far have missed, the next tree also sees so many of the others...
const OTHERS: f64 = 0.2;
/// ...and at least this share of those that stand in their place, so that every tree has an opinion on them. With
/// none, a character of a clean screen was now and then missed by all four.
const LEAST_ALIGNED: f64 = 0.1;

/// How [`train_screen`] makes a model.
#[derive(Clone, Debug)]
pub struct ScreenTraining {
    pub cell: FrameSize,
    /// The characters to learn. By default, printable ASCII and box drawing.
    pub symbols: Option<Vec<char>>,
    /// The captures of each character.
    pub captures: usize,
    pub growth: Growth,
}

impl ScreenTraining {
    pub fn new(cell: FrameSize) -> Self {
        Self { cell, symbols: None, captures: 1000, growth: Growth { trees: 4, nodes: 1500, seed: 1 } }
    }
}

/// Trains a model that reads these fonts in a terminal's cells.
pub fn train_screen(
    fonts: &[Font],
    training: &ScreenTraining,
    progress: &dyn Progress,
) -> Result<Model, TrainError> {
    let &ScreenTraining { cell, growth, .. } = training;
    Screen::check_cell(cell).map_err(TrainError::Input)?;
    if growth.trees > Screen::MAX_TREES {
        return Err(TrainError::Input(format!("a screen's model has at most {} trees", Screen::MAX_TREES)));
    }
    let glyphs = glyphs(fonts, training, progress)?;
    let mut classes = vec![BLANK_CLASS.to_owned()];
    for symbol in glyphs.iter().map(|glyph| glyph.symbol.to_string()) {
        if !classes.contains(&symbol) {
            classes.push(symbol);
        }
    }

    progress.begin("drawing samples", glyphs.len() as u64);
    let neighbours = Vec::from_iter(glyphs.iter().map(|glyph| &glyph.inks[0]));
    let shapes_of = |(index, glyph): (usize, &Glyph)| {
        let class = classes.iter().position(|label| label.starts_with(glyph.symbol)).unwrap_or(0) as ClassId;
        let mut random = stream(growth.seed, &[u64::MAX, index as u64]);
        let count = (training.captures as f32 * glyph.weight).ceil() as usize;
        let captures = (0..count).map(|_| {
            let ink = glyph.inks.choose(&mut random).expect("a glyph has ink");
            capture(ink, &neighbours, cell, &mut random)
        });
        let seen = captures.filter(|capture| capture.cell.contrast >= LEAST_CONTRAST);
        let (inverse, plain): (Vec<_>, Vec<_>) = seen.partition(|capture| capture.is_inverse);
        progress.advance(1);
        let kinds = [plain, inverse].into_iter().filter(|kind| kind.len() * INVERTED_EVERY >= count.max(1));
        Vec::from_iter(kinds.map(|captures| {
            let is_aligned = Vec::from_iter(captures.iter().map(|capture| capture.shift == (0, 0)));
            (template::shape_of(class, &captures, cell), (frames_of(&captures, cell), is_aligned))
        }))
    };
    let (shapes, (mut samples, is_aligned)): (Vec<_>, (Vec<_>, Vec<_>)) =
        glyphs.par_iter().enumerate().flat_map_iter(shapes_of).unzip();
    if shapes.len() < 2 {
        return Err(TrainError::Input("no glyph shows in so few samples of so small a cell".into()));
    }
    for (shape, samples) in samples.iter_mut().enumerate() {
        samples.labels.resize(samples.frames.len(), shape as u16);
    }

    let mut trees = grow_in_turn(&Samples::concat(cell, samples), &is_aligned.concat(), growth, progress);
    let proposals = trees.iter_mut().map(|tree| relabel(tree, &shapes)).collect();
    let decision = Decision::TwoStage(TwoStage::standard(trees.len(), classes.len()));
    Ok(Model::new(cell, classes, trees, Input::Screen(Screen::new(shapes, proposals)), decision)?)
}

/// One right proposal is enough, so each tree attends mostly to the samples that all before it have missed.
fn grow_in_turn(
    samples: &Samples,
    is_aligned: &[bool],
    growth: Growth,
    progress: &dyn Progress,
) -> Vec<Tree> {
    progress.begin("growing trees", growth.trees as u64);
    let (count, mut trees) = (samples.labels.len(), Vec::new());
    let mut is_missed = vec![true; count];
    for turn in 0..growth.trees as u64 {
        let mut random = stream(growth.seed, &[turn]);
        let missed = is_missed.iter().filter(|&&is_missed| is_missed).count();
        let others = OTHERS * missed as f64 / count as f64;
        let share = |sample: usize| if is_aligned[sample] { others.max(LEAST_ALIGNED) } else { others };
        let mut chosen = Samples::new(samples.frames.size());
        for sample in
            (0..count).filter(|&sample| sample == 0 || is_missed[sample] || random.random_bool(share(sample)))
        {
            chosen.frames.push(samples.frames.get(sample));
            chosen.labels.push(samples.labels[sample]);
        }
        let one = Growth { trees: 1, seed: random.random(), ..growth };
        let tree = grow_sampled_to_depth(&chosen, &one, DEPTH, &Silent).remove(0);
        for ((is_missed, frame), &label) in
            is_missed.iter_mut().zip(samples.frames.iter()).zip(&samples.labels)
        {
            *is_missed = *is_missed && tree.leaves[tree.leaf_of(frame, (0, 0)) as usize].class != Some(label);
        }
        trees.push(tree);
        progress.advance(1);
    }
    trees
}

fn frames_of(captures: &[Capture], cell: FrameSize) -> Samples {
    let mut samples = Samples::new(cell);
    captures.iter().for_each(|capture| capture.cell.push_to(&mut samples.frames));
    samples
}

/// The leaves were grown to name shapes. Gives those, and leaves each leaf its shape's class.
fn relabel(tree: &mut Tree, shapes: &[Shape]) -> Vec<u16> {
    let proposal = |leaf: &mut Leaf| {
        let shape = leaf.class.unwrap_or(0);
        *leaf = Leaf::new(shapes[usize::from(shape)].class, leaf.error);
        shape
    };
    tree.leaves.iter_mut().map(proposal).collect()
}
