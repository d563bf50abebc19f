//! Grows the trees in rounds, each round leaning toward the glyphs that the earlier ones got wrong.

use glyphwalk_model::shapes::{Search, ShapeTree};
use glyphwalk_model::{Probability, Rival};
use rand::Rng;
use rayon::prelude::*;

use super::grower::grow_tree;
use super::pool::Pool;
use crate::design::Growth;
use crate::{Progress, Random, stream};

/// Trees grown side by side. It is fixed, so that the forest does not depend on the number of threads.
const ROUND: usize = 4;
/// Misses of much less than this a tree hardly raise a glyph's weight. Set by hand.
const SLIGHT_MISS: f64 = 0.1;
/// A class with less than this share of a leaf is dropped from it, to keep the file small. Set by hand.
const LEAST_SHARE: f64 = 0.002;

pub(super) fn grow_trees(pool: &Pool<'_>, growth: &Growth, progress: &dyn Progress) -> Vec<ShapeTree> {
    progress.begin("growing trees", growth.trees as u64);
    let mut trees = Vec::new();
    // For each glyph, the shares that the trees so far gave to other classes than its own.
    let mut misses = vec![0.0f64; pool.glyphs.len()];
    while trees.len() < growth.trees {
        let floor = 1.0 + trees.len() as f64 * SLIGHT_MISS;
        let weigh = |miss: &f64| (0..pool.method.boost).fold(1.0, |weight, _| weight * (1.0 + miss / floor));
        let weights: Vec<f64> = misses.iter().map(weigh).collect();
        let grow = |tree: usize| {
            let mut random = stream(growth.seed, &[tree as u64]);
            grow_tree(pool, draw(&weights, pool.method.glyphs_a_tree, &mut random), growth.nodes, &mut random)
        };
        let numbers = trees.len()..growth.trees.min(trees.len() + ROUND);
        let round: Vec<ShapeTree> = numbers.into_par_iter().with_max_len(1).map(grow).collect();
        let walk = |search: &mut Search, glyph| {
            std::array::from_fn(|tree| round.get(tree).map_or(0, |tree| tree.leaf_of(glyph, search) as u32))
        };
        let reached: Vec<[u32; ROUND]> = pool.glyphs.par_iter().map_init(Search::default, walk).collect();
        for (number, mut tree) in round.into_iter().enumerate() {
            let leaves = reached.iter().map(|leaves| leaves[number] as usize);
            estimate_leaves(&mut tree, pool, leaves.clone(), &weights);
            for ((miss, leaf), &label) in misses.iter_mut().zip(leaves).zip(pool.labels) {
                let own = tree.leaves[leaf].iter().find(|share| share.class == label);
                *miss += 1.0 - own.map_or(0.0, |own| own.share.to_f64());
            }
            trees.push(tree);
            progress.advance(1);
        }
    }
    trees
}

/// About `count` glyphs, each once at most, with chances in proportion to their weights.
fn draw(weights: &[f64], count: usize, random: &mut Random) -> Vec<u32> {
    if count >= weights.len() {
        return (0..weights.len() as u32).collect();
    }
    let mut scale = count as f64 / weights.iter().sum::<f64>();
    // What the heaviest glyphs cannot take goes to the others.
    for _ in 0..4 {
        scale *= count as f64 / weights.iter().map(|weight| (weight * scale).min(1.0)).sum::<f64>();
    }
    (0..)
        .zip(weights)
        .filter(|&(_, weight)| random.random::<f64>() < weight * scale)
        .map(|(glyph, _)| glyph)
        .collect()
}

/// Each leaf's distribution comes from the whole pool, and not only from the glyphs that it grew on.
fn estimate_leaves(
    tree: &mut ShapeTree,
    pool: &Pool<'_>,
    leaves: impl Iterator<Item = usize>,
    weights: &[f64],
) {
    let mut masses = vec![Vec::new(); tree.leaves.len()];
    for ((leaf, &label), &weight) in leaves.zip(pool.labels).zip(weights) {
        match masses[leaf].last_mut() {
            Some((class, mass)) if *class == label => *mass += weight,
            _ => masses[leaf].push((label, weight)),
        }
    }
    for (leaf, masses) in tree.leaves.iter_mut().zip(masses) {
        let total: f64 = masses.iter().map(|(_, mass)| mass).sum();
        // Shares round down, so that they never add up to more than 1.
        let share =
            |(class, mass): (_, f64)| Rival { class, share: Probability((mass / total * 65_535.0) as u16) };
        *leaf = masses.into_iter().filter(|(_, mass)| *mass >= LEAST_SHARE * total).map(share).collect();
    }
}
