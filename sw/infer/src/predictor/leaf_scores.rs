//! The leaves' scores, laid out for adding one tree to a block of rows.

use std::ops::AddAssign;

use super::BLOCK;

/// Scores are added this many at a time: a vector of doubles.
const LANES: usize = 4;
/// With more totals than this, a leaf lists its scores. A forest's leaves are mostly pure, so vectors that wide
/// would be zeros that fill the cache.
const WIDEST: usize = 32;

pub(super) struct LeafScores<S> {
    layout: Layout<S>,
    /// The sums that a block needs for each row.
    stride: usize,
}

enum Layout<S> {
    /// Each tree adds to one total, as in boosting. A block's sums go total by total.
    Scalars(Vec<(usize, Vec<S>)>),
    /// For each tree, `stride` scores for each leaf. A block's sums go row by row.
    Vectors(Vec<Vec<S>>),
    /// For each tree, for each leaf: its totals and scores. A block's sums go row by row.
    Lists(Vec<Vec<Vec<(usize, S)>>>),
}

impl<S: Copy + Default + AddAssign + Into<f64>> LeafScores<S> {
    /// `trees` gives, for each leaf, the totals that it adds to and what it adds.
    pub(super) fn new(
        trees: impl Iterator<Item = Vec<Vec<(usize, f64)>>> + Clone,
        totals: usize,
        round: fn(f64) -> S,
    ) -> Self {
        let scalars = |leaves: Vec<Vec<(usize, f64)>>| {
            let total = leaves.iter().flatten().next().map_or(0, |score| score.0);
            let scalar = |scores: &Vec<(usize, f64)>| match scores[..] {
                [] => Some(S::default()),
                [(own, weight)] if own == total => Some(round(weight)),
                _ => None,
            };
            Some((total, leaves.iter().map(scalar).collect::<Option<_>>()?))
        };
        if let Some(trees) = trees.clone().map(scalars).collect() {
            return Self { layout: Layout::Scalars(trees), stride: totals };
        }
        if totals > WIDEST {
            let list = |scores: Vec<(usize, f64)>| {
                scores.into_iter().map(|(total, own)| (total, round(own))).collect()
            };
            let trees = trees.map(|leaves| leaves.into_iter().map(list).collect()).collect();
            return Self { layout: Layout::Lists(trees), stride: totals };
        }
        let stride = totals.next_multiple_of(LANES);
        let vectors = |leaves: Vec<Vec<(usize, f64)>>| {
            let mut vectors = vec![S::default(); leaves.len() * stride];
            for (vector, scores) in vectors.chunks_mut(stride).zip(leaves) {
                scores.into_iter().for_each(|(total, weight)| vector[total] = round(weight));
            }
            vectors
        };
        Self { layout: Layout::Vectors(trees.map(vectors).collect()), stride }
    }

    pub(super) fn stride(&self) -> usize {
        self.stride
    }

    /// Adds the scores of each row's leaf in one tree.
    #[inline(always)]
    pub(super) fn add<L: Copy + Into<u32>>(&self, tree: usize, leaves: &[L; BLOCK], sums: &mut [S]) {
        match &self.layout {
            Layout::Scalars(trees) => {
                let (total, weights) = &trees[tree];
                add_vectors::<S, L, 1>(weights, leaves, &mut sums[total * BLOCK..][..BLOCK]);
            }
            Layout::Vectors(trees) => match self.stride / LANES {
                1 => add_vectors::<S, L, LANES>(&trees[tree], leaves, sums),
                2 => add_vectors::<S, L, { 2 * LANES }>(&trees[tree], leaves, sums),
                3 => add_vectors::<S, L, { 3 * LANES }>(&trees[tree], leaves, sums),
                _ => {
                    for (sums, &leaf) in sums.chunks_exact_mut(self.stride).zip(leaves) {
                        let weights = &trees[tree][leaf.into() as usize * self.stride..];
                        sums.iter_mut().zip(weights).for_each(|(sum, &weight)| *sum += weight);
                    }
                }
            },
            Layout::Lists(trees) => {
                for (sums, &leaf) in sums.chunks_exact_mut(self.stride).zip(leaves) {
                    trees[tree][leaf.into() as usize]
                        .iter()
                        .for_each(|&(total, weight)| sums[total] += weight);
                }
            }
        }
    }

    #[inline(always)]
    pub(super) fn totals_of(&self, row: usize, sums: &[S], totals: &mut [f64]) {
        let (first, step) =
            if matches!(self.layout, Layout::Scalars(_)) { (row, BLOCK) } else { (row * self.stride, 1) };
        totals.iter_mut().enumerate().for_each(|(place, total)| *total = sums[first + place * step].into());
    }
}

#[inline(always)]
fn add_vectors<S: Copy + AddAssign, L: Copy + Into<u32>, const N: usize>(
    weights: &[S],
    leaves: &[L; BLOCK],
    sums: &mut [S],
) {
    let (weights, sums) = (weights.as_chunks::<N>().0, &mut sums.as_chunks_mut::<N>().0[..BLOCK]);
    for (sums, &leaf) in sums.iter_mut().zip(leaves) {
        let (mut own, weights) = (*sums, weights[leaf.into() as usize]);
        (0..N).for_each(|lane| own[lane] += weights[lane]);
        *sums = own;
    }
}
