//! The loosest first stage that hardly ever overrules the vote.

use glyphwalk_infer::{Classifier, SoftEngine};
use glyphwalk_model::{FirstStage, InvalidModel, Probability, Tree, TwoStage};
use rand::seq::index;

use super::Samples;
use super::refinement::voting_model;
use crate::stream;

/// The first stage gets the loosest of these thresholds...
const THRESHOLDS: [f64; 7] = [0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.001];
/// ...at which it overrules the vote for no more than one sample in this many, which is set by hand to be
/// far below the vote's own errors.
const OVERRULED: usize = 5000;
/// The samples tried: enough for ten to be overruled.
const TRIALS: usize = 50_000;

/// The rule for refined trees, whose leaves' errors are weights and no longer estimates.
pub(crate) fn calibrate(
    trees: &[Tree],
    samples: &Samples,
    classes: usize,
    seed: u64,
) -> Result<TwoStage, InvalidModel> {
    let (model, count) = (voting_model(trees, samples, classes)?, samples.labels.len());
    let members = index::sample(&mut stream(seed, &[u64::MAX]), count, count.min(TRIALS));
    let frames = samples.frames_of(&Vec::from_iter(members.iter().map(|member| member as u32)));
    let votes = Classifier::new(&model).classify(&mut SoftEngine::new(&model), &frames);
    let votes = votes.expect("the frames are the model's");

    let quorum = if trees.len() <= 3 { trees.len() } else { trees.len() / 2 + 1 } as u16;
    let stages =
        THRESHOLDS.map(|threshold| FirstStage { threshold: Probability::from_f64(threshold), quorum });
    let mut overruled = stages.map(|_| 0);
    for (frame, vote) in frames.iter().zip(votes) {
        let leaves =
            Vec::from_iter(trees.iter().map(|tree| tree.leaves[tree.leaf_of(frame, (0, 0)) as usize]));
        for (stage, overruled) in stages.iter().zip(&mut overruled) {
            *overruled += usize::from(stage.decide(&leaves).is_some_and(|class| class != vote.class));
        }
    }
    let standard = TwoStage::standard(trees.len(), classes);
    let loosest =
        stages.into_iter().zip(overruled).find(|(_, overruled)| overruled * OVERRULED <= frames.len());
    Ok(loosest.map_or(standard.deferring(), |(first, _)| TwoStage { first, ..standard }))
}
