//! More samples from few: each picture as another hand or another scan might have given it.

use glyphwalk_model::preparation::Preparation;
use glyphwalk_model::{ClassId, Grey};
use rand::Rng;
use rayon::prelude::*;

use crate::design::Samples;
use crate::{Progress, Random, stream};

/// Pictures to a piece of work.
const BATCH: usize = 64;
/// The usual sizes of a distortion: a shift in pixels, a turn or stretch as a slope, a bend as a share
/// of the plane, and a change in the ink's strength. All are set by hand, for handwritten digits.
const SHIFT: f32 = 0.6;
const LINEAR: f32 = 0.1;
const BEND: f32 = 0.05;
const GAIN: f32 = 0.2;

/// `copies` frames of each picture: the first as it is, and the others distorted at random.
pub(crate) fn distorted_samples(
    pictures: &[Grey],
    labels: &[ClassId],
    preparation: &Preparation,
    copies: usize,
    seed: u64,
    progress: &dyn Progress,
) -> Samples {
    progress.begin("distorting samples", pictures.len() as u64);
    let (width, height) = (preparation.size.width as f32, preparation.size.height as f32);
    let distort_batch = |first: usize| {
        let mut samples = Samples::new(preparation.frame());
        for source in first..pictures.len().min(first + BATCH) {
            let (pose, mut random) = (preparation.pose(&pictures[source]), stream(seed, &[source as u64]));
            preparation.push_levels(&mut samples.frames, |x, y| pose.level(x as f32, y as f32));
            for _ in 1..copies {
                let distortion = Distortion::draw(&mut random, (width, height));
                preparation.push_levels(&mut samples.frames, |x, y| {
                    let (x, y) = distortion.place(x as f32, y as f32);
                    distortion.gain * pose.level(x, y)
                });
            }
            samples.labels.resize(samples.frames.len(), labels[source]);
            samples.sources.resize(samples.frames.len(), source as u32);
            progress.advance(1);
        }
        samples
    };
    let batches: Vec<Samples> =
        (0..pictures.len()).into_par_iter().step_by(BATCH).map(distort_batch).collect();
    Samples::concat(preparation.frame(), batches)
}

/// Each coordinate moves by a polynomial of the second degree: a shift, a turn, a stretch and a bend.
struct Distortion {
    /// Half the plane's width and height.
    half: (f32, f32),
    /// For each coordinate, in pixels: the weights of 1, u, v, uu, uv and vv, where u and v run from -1 to 1.
    terms: [[f32; 6]; 2],
    /// Heavier ink makes strokes wider.
    gain: f32,
}

impl Distortion {
    fn draw(random: &mut Random, (width, height): (f32, f32)) -> Self {
        let mut spread = |most: f32| most * (random.random::<f32>() + random.random::<f32>() - 1.0) * 1.5;
        let terms = [width, height].map(|side| {
            let (linear, bend) = (LINEAR * side / 2.0, BEND * side);
            [SHIFT, linear, linear, bend, bend, bend].map(&mut spread)
        });
        Self { half: (width / 2.0, height / 2.0), terms, gain: 1.0 + spread(GAIN) }
    }

    #[inline]
    fn place(&self, x: f32, y: f32) -> (f32, f32) {
        let (u, v) = ((x + 0.5) / self.half.0 - 1.0, (y + 0.5) / self.half.1 - 1.0);
        // A quarter is about the mean of a square over the ink, so a bend does not move the glyph too.
        let basis = [1.0, u, v, u * u - 0.25, u * v, v * v - 0.25];
        let [dx, dy] =
            self.terms.map(|terms| terms.iter().zip(basis).map(|(term, base)| term * base).sum::<f32>());
        (x + dx, y + dy)
    }
}
