//! Leaves tuned for the vote that they take part in.
//!
//! A leaf's class shares are estimated as if it voted alone. But the trees and shifts make the same
//! mistakes, and the vote counts those many times. Gradient descent on the vote's own loss mends that.

use glyphwalk_infer::{Engine, SoftEngine};
use glyphwalk_model::{
    ClassId, Decision, Input, InvalidModel, Leaf, Model, Probability, SHIFTS, Tree, TwoStage,
};
use rand::seq::SliceRandom;

use crate::design::Samples;
use crate::{Progress, stream};

const EPOCHS: usize = 2;
const BATCH: usize = 1024;
/// The loss counts all of a glyph's walks as this many witnesses.
const WITNESSES: f32 = 1.3;
/// No vote is larger than this, so that a [`Probability`] can hold what is left for other classes.
const MOST_NATS: f32 = 10.0;

/// What a leaf adds to the classes that it names, in nats. An unused place has no class.
type Ballot = [(Option<ClassId>, f32); 1 + Leaf::RIVALS];

/// Retunes the leaves for the standard rule's vote.
pub(crate) fn refine(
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
    let (mut vote, mut steps_left) =
        (Vote::new(trees, TwoStage::standard(trees.len(), classes), classes), steps);
    for epoch in 0..EPOCHS {
        order.shuffle(&mut stream(seed, &[u64::MAX, epoch as u64]));
        for batch in order.chunks(BATCH) {
            let walks = engine.walk(&samples.frames_of(batch)).expect("the frames are the model's");
            for (walk, &member) in walks.iter().zip(batch) {
                vote.learn(walk.leaves, samples.labels[member as usize], steps_left as f32 / steps as f32);
                steps_left -= 1;
            }
            progress.advance(batch.len() as u64);
        }
    }
    for (tree, ballots) in trees.iter_mut().zip(&vote.ballots) {
        tree.leaves = ballots.iter().map(|ballot| vote.leaf_of(ballot)).collect();
    }
    Ok(())
}

/// The trees under the standard rule, with every glyph going to the vote.
pub(super) fn voting_model(trees: &[Tree], samples: &Samples, classes: usize) -> Result<Model, InvalidModel> {
    let names = (0..classes).map(|class| class.to_string()).collect();
    let decision = Decision::TwoStage(TwoStage::standard(trees.len(), classes).deferring());
    Model::new(samples.frames.size(), names, trees.to_vec(), Input::Bits, decision)
}

/// The second stage's vote, in floating point.
struct Vote {
    /// For each tree, for each leaf.
    ballots: Vec<Vec<Ballot>>,
    /// A leaf's unnamed share is spread over this many classes.
    spread: f32,
    scores: Vec<f32>,
    /// The classes whose score is above 0.
    scored: Vec<usize>,
}

impl Vote {
    fn new(trees: &[Tree], rule: TwoStage, classes: usize) -> Self {
        let spread = (f32::from(rule.spread) / 16.0).exp2();
        let ballot = |leaf: &Leaf| {
            let named: f32 = leaf.shares().map(|own| f32::from(own.share.0)).sum();
            let unnamed = (f32::from(u16::MAX) - named).max(1.0) / spread;
            let mut ballot = Ballot::default();
            for (place, own) in ballot.iter_mut().zip(leaf.shares()) {
                *place = (Some(own.class), (f32::from(own.share.0) / unnamed).ln().max(0.0));
            }
            ballot
        };
        let ballots = trees.iter().map(|tree| tree.leaves.iter().map(ballot).collect()).collect();
        Self { ballots, spread, scores: vec![0.0; classes], scored: Vec::new() }
    }

    /// Adds up the scores, and returns the winner.
    fn count(&mut self, leaves: &[u32]) -> Option<ClassId> {
        self.scored.drain(..).for_each(|class| self.scores[class] = 0.0);
        for shift in leaves.chunks(self.ballots.len()) {
            for (ballots, &leaf) in self.ballots.iter().zip(shift) {
                for (class, nats) in ballots[leaf as usize]
                    .iter()
                    .map_while(|&(class, nats)| Some((usize::from(class?), nats)))
                {
                    let score = &mut self.scores[class];
                    if *score == 0.0 && nats > 0.0 {
                        self.scored.push(class);
                    }
                    *score += nats;
                }
            }
        }
        self.scored
            .iter()
            .copied()
            .max_by(|&a, &b| self.scores[a].total_cmp(&self.scores[b]))
            .map(|class| class as ClassId)
    }

    /// One step down the gradient of the cross-entropy.
    fn learn(&mut self, leaves: &[u32], label: ClassId, rate: f32) {
        let best = self.count(leaves).map_or(0.0, |winner| self.scores[usize::from(winner)]);
        let weight = WITNESSES / ((1 + SHIFTS.len()) * self.ballots.len()) as f32;
        let unscored_odds = (-best * weight).exp();
        let mut all_odds = (self.scores.len() - self.scored.len()) as f32 * unscored_odds;
        for &class in &self.scored {
            self.scores[class] = ((self.scores[class] - best) * weight).exp();
            all_odds += self.scores[class];
        }
        let most = MOST_NATS + self.spread.ln();
        for shift in leaves.chunks(self.ballots.len()) {
            for (ballots, &leaf) in self.ballots.iter_mut().zip(shift) {
                for (class, nats) in
                    ballots[leaf as usize].iter_mut().map_while(|(class, nats)| Some(((*class)?, nats)))
                {
                    let chance = self.scores[usize::from(class)].max(unscored_odds) / all_odds;
                    *nats = (*nats + rate * (f32::from(class == label) - chance)).clamp(0.0, most);
                }
            }
        }
    }

    /// The leaf that casts this ballot.
    fn leaf_of(&self, ballot: &Ballot) -> Leaf {
        let mut odds = Vec::from_iter(ballot.iter().map_while(|&(class, nats)| Some((class?, nats.exp()))));
        odds.sort_by(|a, b| b.1.total_cmp(&a.1));
        let all = odds.iter().fold(self.spread, |sum, &(_, own)| sum + own);
        let Some((&(class, own), rivals)) = odds.split_first() else { return Leaf::REJECT };
        let share = |odds: f32| Probability::from_f64((odds / all).into());
        Leaf::new(class, Probability::from_f64((1.0 - own / all).into()))
            .with_rivals(rivals.iter().map(|&(class, own)| (class, share(own))))
    }
}
