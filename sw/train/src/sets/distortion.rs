//! More samples from few: each picture as another hand or another scan might have given it.

use glyphwalk_data::Distortion;
use glyphwalk_model::preparation::Preparation;
use glyphwalk_model::{ClassId, Grey};
use rand::Rng;
use rayon::prelude::*;

use crate::design::Samples;
use crate::{Progress, stream};

/// Pictures to a piece of work.
const BATCH: usize = 64;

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
                let distortion = Distortion::draw((width, height), 1.0, || random.random());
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
