//! Leaves tuned for the vote that they take part in.
//!
//! A leaf's class shares are estimated as if it voted alone. But the trees and shifts make the same
//! mistakes, and the vote counts those many times. Gradient descent on the vote's own loss mends that.

use glyphwalk_model::{
    ClassId, Decision, Engine, FirstStage, Frames, Input, InvalidModel, Leaf, Model, Probability, Rival,
    SHIFTS, SoftEngine, Tree, TwoStage,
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
/// The first stage gets the loosest of these thresholds...
const THRESHOLDS: [f64; 7] = [0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.001];
/// ...at which it overrules the vote for no more than one sample in this many.
const OVERRULED: usize = 5000;
const TRIAL_SAMPLES: usize = 50_000;

/// What a leaf adds to the classes that it names, in nats. An unused place has no class.
type Ballot = [(Option<ClassId>, f32); 1 + Leaf::RIVALS];

/// Retunes the leaves, and returns the rule that suits them.
pub(crate) fn refine(
    trees: &mut [Tree],
    samples: &Samples,
    classes: usize,
    seed: u64,
    progress: &dyn Progress,
) -> Result<TwoStage, InvalidModel> {
    let standard = TwoStage::standard(trees.len(), classes);
    let never_sure =
        TwoStage { first: FirstStage { threshold: Probability(0), ..standard.first }, ..standard };
    let names = (0..classes).map(|class| class.to_string()).collect();
    let model = Model::new(
        samples.frames.size(),
        names,
        trees.to_vec(),
        Input::Bits,
        Decision::TwoStage(never_sure),
    )?;
    let mut engine = SoftEngine::new(&model);
    let mut walk_each = |members: &[u32], each: &mut dyn FnMut(&[u32], ClassId)| {
        for batch in members.chunks(BATCH) {
            let mut frames = Frames::new(model.frame());
            batch.iter().for_each(|&member| frames.push(samples.frames.get(member as usize)));
            let walks = engine.walk(&frames).expect("the frames are the model's");
            walks
                .iter()
                .zip(batch)
                .for_each(|(walk, &member)| each(walk.leaves, samples.labels[member as usize]));
            progress.advance(batch.len() as u64);
        }
    };

    let mut order = Vec::from_iter(0..samples.labels.len() as u32);
    let (steps, trials) = (EPOCHS * order.len(), order.len().min(TRIAL_SAMPLES));
    progress.begin("refining leaves", (steps + trials) as u64);
    let (mut vote, mut steps_left) = (Vote::new(trees, standard, classes), steps);
    for epoch in 0..EPOCHS {
        order.shuffle(&mut stream(seed, &[u64::MAX, epoch as u64]));
        walk_each(&order, &mut |leaves, label| {
            vote.learn(leaves, label, steps_left as f32 / steps as f32);
            steps_left -= 1;
        });
    }
    for (tree, ballots) in trees.iter_mut().zip(&vote.ballots) {
        tree.leaves = ballots.iter().map(|ballot| vote.leaf_of(ballot)).collect();
    }

    let quorum = if trees.len() <= 3 { trees.len() } else { trees.len() / 2 + 1 } as u16;
    let mut tried =
        THRESHOLDS.map(|threshold| (FirstStage { threshold: Probability::from_f64(threshold), quorum }, 0));
    walk_each(&order[..trials], &mut |leaves, _| {
        let winner = vote.count(leaves);
        for (first, overruled) in &mut tried {
            let reached = trees.iter().zip(leaves).map(|(tree, &leaf)| &tree.leaves[leaf as usize]);
            let sure = Vec::from_iter(reached.filter_map(|leaf| first.sure_class(leaf)));
            let decides = sure.len() >= quorum.into() && sure.iter().all(|&class| class == sure[0]);
            *overruled += usize::from(decides && Some(sure[0]) != winner);
        }
    });
    let loosest = tried.into_iter().find(|&(_, overruled)| overruled * OVERRULED <= trials);
    Ok(TwoStage { first: loosest.map_or(never_sure.first, |(first, _)| first), ..standard })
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
        let mut leaf = Leaf::new(class, Probability::from_f64((1.0 - own / all).into()));
        for (place, &(class, own)) in leaf.rivals.iter_mut().zip(rivals) {
            *place = Rival { class, share: Probability::from_f64((own / all).into()) };
        }
        leaf
    }
}
