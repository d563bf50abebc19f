//! Leaves tuned for the vote that they take part in.
//!
//! A leaf's class shares are estimated as if it voted alone. But the trees and shifts make the same
//! mistakes, and the vote counts those many times. Gradient descent on the vote's own loss mends that.

use glyphwalk_infer::{Engine, SoftEngine};
use glyphwalk_model::{Decision, FirstStage, Input, InvalidModel, Model, Probability, Tree, TwoStage};
use rand::seq::SliceRandom;

use super::Samples;
use super::vote::{SURE_BELOW, Vote};
use crate::{Progress, stream};

/// Passes over the samples. Each costs about as much as growing the trees.
const EPOCHS: usize = 2;
/// Frames walked at once, so that their leaves stay in the cache.
const BATCH: usize = 1024;

/// A sample that the vote misses by less than this teaches too little to be worth its step.
const SETTLED: f32 = 0.002;
/// The share of the trees that must reach sure leaves, and at least two must. With 16 trees, a quorum of
/// 2 decided 91% of typed-1939's training pages and 5 decided 86%, with fewer errors on worn print.
const QUORUM: f32 = 0.3;

/// How the vote is descended.
struct Descent {
    /// The loss counts all of a glyph's walks as this many independent ones.
    independent_walks: f32,
    /// The first step's size, in nats. Steps shrink evenly to nothing.
    rate: f32,
    /// The miss under which a sample makes no step.
    settled: f32,
}

/// Retunes the leaves for the standard rule's vote.
pub(crate) fn refine(
    trees: &mut [Tree],
    samples: &Samples,
    classes: usize,
    seed: u64,
    progress: &dyn Progress,
) -> Result<(), InvalidModel> {
    // Set by hand.
    let descent = Descent { independent_walks: 1.3, rate: 1.0, settled: f32::NEG_INFINITY };
    let vote = Vote::new(trees, classes, descent.independent_walks, None);
    descent.run(vote, trees, samples, classes, seed, progress)
}

/// As [`refine`], but so that just the leaves marked in `sure` are sure under the first stage that is returned.
pub(crate) fn refine_with_sure_leaves(
    trees: &mut [Tree],
    samples: &Samples,
    classes: usize,
    sure: Vec<Vec<bool>>,
    seed: u64,
    progress: &dyn Progress,
) -> Result<FirstStage, InvalidModel> {
    // Of 1.3 to 3.2 independent walks and rates of 0.05 to 1, about these did best on the training pages of docs/accuracy.md.
    let descent = Descent { independent_walks: 1.8, rate: 0.3, settled: SETTLED };
    let vote = Vote::new(trees, classes, descent.independent_walks, Some(sure));
    descent.run(vote, trees, samples, classes, seed, progress)?;
    let quorum = ((QUORUM * trees.len() as f32).ceil() as usize).max(2).min(trees.len());
    Ok(FirstStage { threshold: Probability::from_f64(SURE_BELOW.into()), quorum: quorum as u16 })
}

impl Descent {
    fn run(
        &self,
        mut vote: Vote,
        trees: &mut [Tree],
        samples: &Samples,
        classes: usize,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<(), InvalidModel> {
        let mut engine = SoftEngine::new(&voting_model(trees, samples, classes)?);
        let mut order = Vec::from_iter(0..samples.labels.len() as u32);
        let steps = EPOCHS * order.len();
        progress.begin("refining leaves", steps as u64);
        let mut steps_left = steps;
        for epoch in 0..EPOCHS {
            order.shuffle(&mut stream(seed, &[u64::MAX, epoch as u64]));
            for batch in order.chunks(BATCH) {
                let walks = engine.walk(&samples.frames_of(batch)).expect("the frames are the model's");
                for (walk, &member) in walks.iter().zip(batch) {
                    let label = samples.labels[member as usize];
                    let miss = 1.0 - vote.chance_of(label, walk.leaves);
                    if miss > self.settled {
                        vote.step(label, walk.leaves, self.rate * steps_left as f32 / steps as f32);
                    }
                    steps_left -= 1;
                }
                progress.advance(batch.len() as u64);
            }
        }
        vote.write_to(trees);
        Ok(())
    }
}

/// The trees under the standard rule, with every glyph going to the vote.
pub(super) fn voting_model(trees: &[Tree], samples: &Samples, classes: usize) -> Result<Model, InvalidModel> {
    let names = (0..classes).map(|class| class.to_string()).collect();
    let decision = Decision::TwoStage(TwoStage::standard(trees.len(), classes).deferring());
    Model::new(samples.frames.size(), names, trees.to_vec(), Input::Bits, decision)
}
