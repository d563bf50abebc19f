//! Frames made from a model's own trees.

mod canvas;
mod coverage;
mod parents;
mod rows;

use glyphwalk_model::{ClassId, Frames, Model};
use rand::distr::weighted::WeightedIndex;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use canvas::Canvas;
pub use parents::Parents;
pub(crate) use rows::RowFinder;
pub use rows::RowStimulus;

/// Makes test frames for a model. The same seed gives the same frames.
pub struct Stimulus<'m> {
    model: &'m Model,
    parents: Vec<Parents>,
    canvas: Canvas,
    random: Random,
}

impl<'m> Stimulus<'m> {
    /// Indexes the trees, so make one and keep it.
    pub fn new(model: &'m Model, seed: u64) -> Self {
        let parents = model.trees().iter().map(Parents::new).collect();
        Self { model, parents, canvas: Canvas::new(model.frame()), random: Random::seed_from_u64(seed) }
    }

    /// How many leaves some frame reaches. The rest lie behind a pixel that is tested twice.
    pub fn reachable_leaves(&mut self) -> usize {
        let count = |tree| coverage::Unseen::new(tree, &mut self.canvas).count();
        self.model.trees().iter().map(count).sum()
    }

    /// Frames that, unshifted, reach every reachable leaf. Each serves as many trees as it can.
    pub fn covering(&mut self) -> Frames {
        let trees = self.model.trees().iter();
        let mut unseen: Vec<_> = trees.map(|tree| coverage::Unseen::new(tree, &mut self.canvas)).collect();
        let mut frames = Frames::new(self.model.frame());
        // The first tree to paint has a free hand, so each frame reaches a new leaf.
        while let Some(first) = unseen.iter().position(|tree| tree.count() > 0) {
            for (tree, parents) in unseen.iter_mut().zip(&self.parents).skip(first) {
                tree.reach_one(parents, &mut self.canvas);
            }
            self.canvas.finish(&mut self.random, &mut frames);
        }
        frames
    }

    /// Noise, from white to black.
    pub fn random(&mut self, count: usize) -> Frames {
        let mut frames = Frames::new(self.model.frame());
        (0..count).for_each(|_| self.canvas.finish(&mut self.random, &mut frames));
        frames
    }

    /// Frames that steer every tree to a sure leaf of one class after another, as clean glyphs would.
    /// Without a first stage there are no sure leaves, and this is noise.
    pub fn agreeing(&mut self, count: usize) -> Frames {
        self.steered(count, 1.0)
    }

    /// As [`Stimulus::agreeing`], with some trees left to chance, so that the quorum is met or missed narrowly.
    pub fn contested(&mut self, count: usize) -> Frames {
        let quorum = self.model.first_stage().map_or(1, |rule| rule.quorum);
        self.steered(count, (f64::from(quorum) - 0.5) / self.model.trees().len() as f64)
    }

    /// Equally many agreeing, contested and random frames.
    pub(crate) fn mixed(&mut self, count: usize) -> Frames {
        let mut frames = self.agreeing(count / 3);
        frames.append(&self.contested(count / 3));
        frames.append(&self.random(count - count / 3 * 2));
        frames
    }

    fn steered(&mut self, count: usize, share_of_trees: f64) -> Frames {
        let sure = self.sure_leaves();
        let mut frames = Frames::new(self.model.frame());
        // Training gives the common glyphs the short paths.
        let chances = |leaves: &Vec<(u32, u32)>| {
            WeightedIndex::new(leaves.iter().map(|&(_, depth)| 0.5_f64.powi(depth.min(1000) as i32))).ok()
        };
        let chances = Vec::from_iter(sure.iter().map(|by_tree| Vec::from_iter(by_tree.iter().map(chances))));
        let mut classes = sure.iter().zip(&chances).cycle();
        for _ in 0..count {
            let by_tree = classes.next().into_iter().flat_map(|(leaves, chances)| leaves.iter().zip(chances));
            for (tree, (leaves, chances)) in by_tree.enumerate() {
                let attempts = if self.random.random_bool(share_of_trees) { 20 } else { 0 };
                let Some(chances) = chances else { continue };
                for _ in 0..attempts {
                    let (leaf, _) = leaves[self.random.sample(chances)];
                    let nodes = &self.model.trees()[tree].nodes;
                    let path = self.parents[tree]
                        .above(leaf)
                        .map(|(node, black)| (nodes[node as usize].pixel, black));
                    if self.canvas.paint_all(path) {
                        break;
                    }
                }
            }
            self.canvas.finish(&mut self.random, &mut frames);
        }
        frames
    }

    /// For each class, for each tree: its sure leaves and their depths.
    fn sure_leaves(&self) -> Vec<Vec<Vec<(u32, u32)>>> {
        let Some(rule) = self.model.first_stage() else { return Vec::new() };
        let mut sure = std::collections::BTreeMap::<ClassId, Vec<Vec<_>>>::new();
        for (index, tree) in self.model.trees().iter().enumerate() {
            for ((number, leaf), depth) in (0..).zip(&tree.leaves).zip(tree.leaf_depths()) {
                if let Some(class) = rule.sure_class(leaf) {
                    let by_tree = sure.entry(class).or_default();
                    by_tree.resize(index + 1, Vec::new());
                    by_tree[index].push((number, depth));
                }
            }
        }
        sure.into_values().collect()
    }
}
