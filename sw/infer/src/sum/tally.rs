//! An ensemble's scores, laid out for adding.

use std::collections::HashMap;
use std::ops::AddAssign;

use glyphwalk_model::ensemble::{Precision, Score};

use crate::{Instructions, Walk, Walks};

/// With no more classes than this, a leaf's scores are one vector, which is added without a branch.
const LANES: usize = 16;

pub(super) struct Tally {
    classes: usize,
    /// The leaves of the trees before each.
    firsts: Vec<u32>,
    layout: Layout,
}

enum Layout {
    Dense(Dense),
    Single(Sparse<f32>),
    Double(Sparse<f64>),
}

/// A forest's leaves are mostly pure, so they share their vectors and those stay in the cache.
struct Dense {
    vector_of: Vec<u32>,
    vectors: Vec<Vector>,
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Vector([f32; LANES]);

struct Sparse<T> {
    starts: Vec<usize>,
    scores: Vec<(u32, T)>,
}

impl Tally {
    pub(super) fn new(trees: &[Vec<Vec<Score>>], classes: usize, precision: Precision) -> Self {
        let leaves = || trees.iter().flatten().map(Vec::as_slice);
        let layout = match precision {
            Precision::Single if classes <= LANES && leaves().any(|scores| scores.len() > 1) => {
                Layout::Dense(Dense::new(leaves()))
            }
            Precision::Single => Layout::Single(Sparse::new(leaves(), |weight| weight as f32)),
            Precision::Double => Layout::Double(Sparse::new(leaves(), |weight| weight)),
        };
        let firsts =
            trees.iter().scan(0, |next, tree| Some(std::mem::replace(next, *next + tree.len() as u32)));
        Self { classes, firsts: firsts.collect(), layout }
    }

    /// Gives `each` every walk in turn, with the sum for each class.
    pub(super) fn add_up(&self, walks: &Walks, mut each: impl FnMut(Walk<'_>, &mut [f64])) {
        let (mut totals, mut places, instructions) =
            (vec![0.0; self.classes], Vec::new(), Instructions::best());
        let (mut singles, mut doubles) = (totals.iter().map(|_| 0.0).collect::<Vec<f32>>(), totals.clone());
        for walk in walks.iter() {
            places.clear();
            places.extend(walk.leaves.iter().zip(&self.firsts).map(|(leaf, first)| first + leaf));
            match &self.layout {
                Layout::Dense(dense) => instructions.run(
                    #[inline(always)]
                    || dense.add_up(&mut places, &mut totals),
                ),
                Layout::Single(sparse) => sparse.add_up(&places, &mut singles, &mut totals),
                Layout::Double(sparse) => sparse.add_up(&places, &mut doubles, &mut totals),
            }
            each(walk, &mut totals);
        }
    }
}

impl Dense {
    fn new<'a>(leaves: impl Iterator<Item = &'a [Score]>) -> Self {
        let (mut known, mut vectors) = (HashMap::new(), Vec::new());
        let place = |scores: &[Score]| {
            let mut vector = [0.0; LANES];
            scores.iter().for_each(|score| vector[usize::from(score.class)] = score.weight as f32);
            *known.entry(vector.map(f32::to_bits)).or_insert_with(|| {
                vectors.push(Vector(vector));
                vectors.len() as u32 - 1
            })
        };
        Self { vector_of: leaves.map(place).collect(), vectors }
    }

    #[inline(always)]
    fn add_up(&self, places: &mut [u32], totals: &mut [f64]) {
        // In two passes, so that the cache misses of each overlap.
        places.iter_mut().for_each(|place| *place = self.vector_of[*place as usize]);
        let mut sums = [0.0; LANES];
        for &place in &*places {
            sums.iter_mut().zip(&self.vectors[place as usize].0).for_each(|(sum, weight)| *sum += weight);
        }
        totals.iter_mut().zip(sums).for_each(|(total, sum)| *total = sum.into());
    }
}

impl<T: Copy + Default + AddAssign + Into<f64>> Sparse<T> {
    fn new<'a>(leaves: impl Iterator<Item = &'a [Score]>, round: impl Fn(f64) -> T) -> Self {
        let mut sparse = Self { starts: vec![0], scores: Vec::new() };
        for scores in leaves {
            sparse.scores.extend(scores.iter().map(|score| (score.class.into(), round(score.weight))));
            sparse.starts.push(sparse.scores.len());
        }
        sparse
    }

    fn add_up(&self, places: &[u32], sums: &mut [T], totals: &mut [f64]) {
        for place in places.iter().map(|&place| place as usize) {
            for &(class, weight) in &self.scores[self.starts[place]..self.starts[place + 1]] {
                sums[class as usize] += weight;
            }
        }
        totals.iter_mut().zip(sums).for_each(|(total, sum)| *total = std::mem::take(sum).into());
    }
}
