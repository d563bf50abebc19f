//! Trees grown on the samples themselves, so that correlated pixels are not counted twice.

use std::ops::Range;

use glyphwalk_model::{ClassId, Leaf, Tree};
use rand::Rng;
use rayon::prelude::*;

use super::counts::BlackCounter;
use super::growing_tree::{GrowingTree, leaf_from_shares};
use super::{Growth, Samples};
use crate::random::scramble;
use crate::{Progress, Random, stream};

// These numbers were set by hand, on synthetic print. tests/design.rs checks that they make leaves honest.
/// A test is chosen on at most this many of its node's samples.
const SPLIT_SAMPLES: usize = 4096;
/// Each node sees one pixel in this many, which makes the trees differ.
const PIXEL_THINNING: usize = 4;
/// Small frames are not thinned below this many pixels.
const LEAST_PIXELS: usize = 32;
/// One original in this many is kept from each tree, to estimate its errors.
const HOLD_OUT: u64 = 5;
/// In a leaf's estimate, the samples that it grew on weigh at most this many held-out ones...
const GROWN_WEIGHT: f64 = 8.0;
/// ...and classes that it never saw weigh this many.
const UNSEEN_WEIGHT: f64 = 0.25;

/// Grows each tree best-first by entropy. Leaves' errors are estimated on samples that the tree
/// never saw. The result depends on the seed, and not on the number of threads.
pub fn grow_sampled(samples: &Samples, growth: &Growth, progress: &dyn Progress) -> Vec<Tree> {
    grow_sampled_to_depth(samples, growth, usize::MAX, progress)
}

/// As [`grow_sampled`], with no more than `depth` tests on any walk.
pub(crate) fn grow_sampled_to_depth(
    samples: &Samples,
    growth: &Growth,
    depth: usize,
    progress: &dyn Progress,
) -> Vec<Tree> {
    progress.begin("growing trees", (growth.trees * growth.nodes) as u64);
    let mut by_class: Vec<u32> = (0..samples.labels.len() as u32).collect();
    by_class.sort_by_key(|&sample| samples.labels[sample as usize]);
    let grow = |tree: usize| {
        let mut random = stream(growth.seed, &[tree as u64]);
        let (grown, held) = hold_out(samples, &by_class, random.random());
        Grower::new(samples, grown, held, random).grow(growth.nodes, depth, progress)
    };
    (0..growth.trees).into_par_iter().with_max_len(1).map(grow).collect()
}

fn hold_out(samples: &Samples, by_class: &[u32], salt: u64) -> (Vec<u32>, Vec<u32>) {
    let (mut grown, mut held) = (Vec::new(), Vec::new());
    let source = |sample: u32| samples.sources.get(sample as usize).copied().unwrap_or(sample);
    for class in runs(samples, by_class) {
        let (kept, out): (Vec<u32>, Vec<u32>) = class
            .iter()
            .partition(|&&sample| !scramble(salt ^ u64::from(source(sample))).is_multiple_of(HOLD_OUT));
        // A class with few originals must not vanish from a tree.
        let (kept, out) = if kept.is_empty() { (out, kept) } else { (kept, out) };
        grown.extend(kept);
        held.extend(out);
    }
    (grown, held)
}

/// The members of each class, which stand together.
fn runs<'a>(samples: &'a Samples, mut members: &'a [u32]) -> impl Iterator<Item = &'a [u32]> {
    std::iter::from_fn(move || {
        let class = samples.labels[*members.first()? as usize];
        let run;
        (run, members) =
            members.split_at(members.partition_point(|&other| samples.labels[other as usize] == class));
        Some(run)
    })
}

/// A leaf's samples, and the best test for them.
struct OpenLeaf {
    grown: Range<usize>,
    held: Range<usize>,
    pixel: usize,
    /// The tests that a walk may still take from here.
    depth_left: usize,
}

struct Grower<'a> {
    samples: &'a Samples,
    /// Each leaf owns a range of these two, which stays sorted by class.
    grown: Vec<u32>,
    held: Vec<u32>,
    random: Random,
    counter: BlackCounter,
    n_log_n: Vec<f32>,
}

impl<'a> Grower<'a> {
    fn new(samples: &'a Samples, grown: Vec<u32>, held: Vec<u32>, random: Random) -> Self {
        let n_log_n = (0..=SPLIT_SAMPLES).map(|n| n as f32 * (n.max(1) as f32).log2()).collect();
        Self { samples, grown, held, random, counter: BlackCounter::new(&samples.frames), n_log_n }
    }

    fn grow(mut self, nodes: usize, depth: usize, progress: &dyn Progress) -> Tree {
        let (root, gain) = self.open_leaf(0..self.grown.len(), 0..self.held.len(), depth);
        let mut tree = GrowingTree::new(root, gain);
        while tree.node_count() < nodes
            && let Some((leaf, open)) = tree.next_leaf()
        {
            let (pixel, depth) = (open.pixel, open.depth_left - 1);
            let [grown_white, grown_black] =
                partition(self.samples, &mut self.grown, open.grown.clone(), pixel);
            let [held_white, held_black] = partition(self.samples, &mut self.held, open.held.clone(), pixel);
            tree.split(
                leaf,
                pixel,
                [
                    self.open_leaf(grown_white, held_white, depth),
                    self.open_leaf(grown_black, held_black, depth),
                ],
            );
            progress.advance(1);
        }
        progress.advance((nodes - tree.node_count()) as u64);
        tree.finish(|open| self.estimate(open))
    }

    /// A new leaf, and the bits that its best test would gain over all its samples.
    fn open_leaf(&mut self, grown: Range<usize>, held: Range<usize>, depth_left: usize) -> (OpenLeaf, f64) {
        let members = &self.grown[grown.clone()];
        let stride = members.len().div_ceil(SPLIT_SAMPLES).max(1);
        let subset: Vec<u32> =
            members.iter().skip(self.random.random_range(0..stride)).step_by(stride).copied().collect();
        let (mut pixel, mut gain) = (0, 0.0);
        if depth_left > 0 && runs(self.samples, &subset).nth(1).is_some() {
            let bits = self.samples.frames.size().bits();
            let chosen = (bits / PIXEL_THINNING).max(LEAST_PIXELS.min(bits));
            let few: Vec<u32> =
                rand::seq::index::sample(&mut self.random, bits, chosen).iter().map(|p| p as u32).collect();
            (pixel, gain) = self.best_test(&subset, &few);
            if gain == 0.0 {
                (pixel, gain) = self.best_test(&subset, &Vec::from_iter(0..bits as u32));
            }
        }
        (OpenLeaf { grown, held, pixel, depth_left }, gain * stride as f64)
    }

    fn best_test(&mut self, subset: &[u32], pixels: &[u32]) -> (usize, f64) {
        let n_log_n = |n: u32| self.n_log_n[n as usize];
        let (mut counts, mut blacks) = (vec![0; pixels.len()], vec![0; pixels.len()]);
        let mut order = vec![0.0; pixels.len()];
        let mut entropy = n_log_n(subset.len() as u32);
        for class in runs(self.samples, subset) {
            self.counter.count(&self.samples.frames, class, pixels, &mut counts);
            let size = class.len() as u32;
            entropy -= n_log_n(size);
            for ((order, blacks), &count) in order.iter_mut().zip(&mut blacks).zip(&counts) {
                *order += n_log_n(count) + n_log_n(size - count);
                *blacks += count;
            }
        }
        let mut best = (0, 0.0);
        for ((&pixel, order), blacks) in pixels.iter().zip(order).zip(blacks) {
            let whites = subset.len() as u32 - blacks;
            let gain = f64::from(entropy + order - n_log_n(blacks) - n_log_n(whites));
            // Rounding leaves a little gain even in a test that tells nothing.
            if blacks > 0 && whites > 0 && gain > f64::max(best.1, 0.05) {
                best = (pixel as usize, gain);
            }
        }
        best
    }

    fn estimate(&self, open: &OpenLeaf) -> Leaf {
        let (grown, held) = (&self.grown[open.grown.clone()], &self.held[open.held.clone()]);
        let grown_weight = (grown.len() as f64 / 4.0).min(GROWN_WEIGHT);
        let total = held.len() as f64 + grown_weight + UNSEEN_WEIGHT;
        let mut shares: Vec<(ClassId, f64)> = Vec::new();
        for (members, weight) in [(held, 1.0), (grown, grown_weight / grown.len() as f64)] {
            for run in runs(self.samples, members) {
                let (class, share) =
                    (self.samples.labels[run[0] as usize], weight * run.len() as f64 / total);
                match shares.iter_mut().find(|(known, _)| *known == class) {
                    Some((_, sum)) => *sum += share,
                    None => shares.push((class, share)),
                }
            }
        }
        leaf_from_shares(shares)
    }
}

/// Moves the white members before the black ones, keeping their order.
fn partition(samples: &Samples, members: &mut [u32], range: Range<usize>, pixel: usize) -> [Range<usize>; 2] {
    let members = &mut members[range.clone()];
    let (words, stride) = (&samples.frames.words()[pixel / 64..], samples.frames.size().words());
    // Reading all colours first lets the cache misses overlap.
    let colours: Vec<bool> =
        members.iter().map(|&member| words[member as usize * stride] >> (pixel % 64) & 1 == 1).collect();
    let mut blacks = vec![0; members.len()];
    let mut whites = 0;
    for (index, black) in colours.into_iter().enumerate() {
        let member = members[index];
        (members[whites], blacks[index - whites]) = (member, member);
        whites += usize::from(!black);
    }
    let black_count = members.len() - whites;
    members[whites..].copy_from_slice(&blacks[..black_count]);
    [range.start..range.start + whites, range.start + whites..range.end]
}
