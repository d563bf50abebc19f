//! The nearest neighbour by Hamming distance over the prototype's ink.

use glyphwalk_model::{ClassId, Frame, Frames};
use glyphwalk_train::Progress;
use glyphwalk_train::design::Samples;
use rayon::prelude::*;

use super::SIDE;

const BLOCK: usize = 6;
const BLOCKS: usize = SIDE / BLOCK;
/// Prototypes met together: few enough to stay in the cache while every test frame passes over them.
const BATCH: usize = 2048;

/// The ink in each block of a frame. Two frames differ in at least as many pixels as these differ by.
struct Sketch {
    blocks: [u8; BLOCKS * BLOCKS],
    ink: u32,
}

impl Sketch {
    fn of(frame: Frame<'_>) -> Self {
        let mut blocks = [0; BLOCKS * BLOCKS];
        frame
            .bits()
            .iter_ones()
            .for_each(|pixel| blocks[pixel / SIDE / BLOCK * BLOCKS + pixel % SIDE / BLOCK] += 1);
        Self { blocks, ink: (frame.bits().count_ones() as u32).max(1) }
    }

    #[inline]
    fn least_distance(&self, other: &Self) -> u32 {
        // Nothing can overflow; saying so lets this become a few vector instructions.
        let pairs = self.blocks.iter().zip(&other.blocks);
        pairs.fold(0, |sum, (&a, &b)| sum.wrapping_add(i32::from(a).wrapping_sub(b.into()).unsigned_abs()))
    }
}

struct Nearest {
    sketch: Sketch,
    /// The distance is the first over the second.
    distance: (u32, u32),
    /// `None` while two classes are equally near.
    class: Option<ClassId>,
}

/// Each test frame's nearest prototype so far, so that a training set can grow without a new search.
pub(super) struct Neighbours<'t> {
    test: &'t Frames,
    nearest: Vec<Nearest>,
}

impl<'t> Neighbours<'t> {
    pub(super) fn new(test: &'t Frames) -> Self {
        let none = |frame| Nearest { sketch: Sketch::of(frame), distance: (1, 0), class: None };
        Self { test, nearest: test.iter().map(none).collect() }
    }

    /// Takes in the prototypes from `first` on.
    pub(super) fn meet(&mut self, training: &Samples, first: usize, progress: &dyn Progress) {
        for start in (first..training.labels.len()).step_by(BATCH) {
            let sketches: Vec<Sketch> =
                training.frames.iter().skip(start).take(BATCH).map(Sketch::of).collect();
            self.nearest.par_iter_mut().enumerate().for_each(|(index, nearest)| {
                for (prototype, sketch) in (start..).zip(&sketches) {
                    let limit = nearest.distance.0 * sketch.ink;
                    if nearest.sketch.least_distance(sketch) * nearest.distance.1 > limit {
                        continue;
                    }
                    let pairs =
                        self.test.get(index).words().iter().zip(training.frames.get(prototype).words());
                    let differing = pairs.fold(0u32, |sum, (a, b)| sum.wrapping_add((a ^ b).count_ones()));
                    let class = Some(training.labels[prototype]);
                    if differing * nearest.distance.1 < limit {
                        (nearest.distance, nearest.class) = ((differing, sketch.ink), class);
                    } else if differing * nearest.distance.1 == limit && nearest.class != class {
                        nearest.class = None;
                    }
                }
            });
            progress.advance((sketches.len() * self.nearest.len()) as u64);
        }
    }

    pub(super) fn answers(&self) -> Vec<Option<ClassId>> {
        self.nearest.iter().map(|nearest| nearest.class).collect()
    }
}
