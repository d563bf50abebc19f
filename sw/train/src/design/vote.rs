//! The second stage's vote in floating point, with the gradient of its loss.

use glyphwalk_model::{ClassId, Leaf, Probability, Tree, TwoStage};

/// The first stage's threshold, where the sure leaves are chosen beforehand. It is so high that being sure
/// hardly constrains a leaf's votes: its class need only outweigh all the others together.
pub(super) const SURE_BELOW: f32 = 0.45;
/// A sure leaf's least lead while it is tuned, in nats. It leaves little for the last correction to do.
const SURE_LEAD: f32 = 0.5;
/// No vote is larger than this, so that a [`Probability`] can hold what is left for other classes.
const MOST_NATS: f32 = 10.0;

/// What a leaf adds to the classes that it names, in nats. An unused place has no class.
type LeafVotes = [(Option<ClassId>, f32); 1 + Leaf::RIVALS];

pub(super) struct Vote {
    /// For each tree, for each leaf.
    votes: Vec<Vec<LeafVotes>>,
    /// A leaf's unnamed share is spread over this many classes.
    spread: f32,
    independent_walks: f32,
    /// For each tree and leaf, whether it must come out sure of its class. The others must not.
    sure: Option<Vec<Vec<bool>>>,
    /// Each class's score, and once all are counted, its odds against the winner.
    scores: Vec<f32>,
    /// The classes whose score is above 0.
    scored: Vec<usize>,
    /// The odds of a class that scored nothing, and of all classes together.
    unscored_odds: f32,
    all_odds: f32,
}

impl Vote {
    pub(super) fn new(
        trees: &[Tree],
        classes: usize,
        independent_walks: f32,
        sure: Option<Vec<Vec<bool>>>,
    ) -> Self {
        let spread = (f32::from(TwoStage::standard(trees.len(), classes).spread) / 16.0).exp2();
        let votes_of = |leaf: &Leaf| {
            let named: f32 = leaf.shares().map(|own| f32::from(own.share.0)).sum();
            let unnamed = (f32::from(u16::MAX) - named).max(1.0) / spread;
            let mut votes = LeafVotes::default();
            for (place, own) in votes.iter_mut().zip(leaf.shares()) {
                *place = (Some(own.class), (f32::from(own.share.0) / unnamed).ln().max(0.0));
            }
            votes
        };
        let votes = trees.iter().map(|tree| tree.leaves.iter().map(votes_of).collect()).collect();
        Self {
            independent_walks,
            sure,
            votes,
            spread,
            scores: vec![0.0; classes],
            scored: Vec::new(),
            unscored_odds: 0.0,
            all_odds: 0.0,
        }
    }

    /// Counts the leaves, which are one of each tree for each shift, and returns the chance of `label`.
    pub(super) fn chance_of(&mut self, label: ClassId, leaves: &[u32]) -> f32 {
        self.scored.drain(..).for_each(|class| self.scores[class] = 0.0);
        for shift in leaves.chunks(self.votes.len()) {
            for (votes, &leaf) in self.votes.iter().zip(shift) {
                for (class, nats) in
                    votes[leaf as usize].iter().map_while(|&(class, nats)| Some((class?, nats)))
                {
                    let score = &mut self.scores[usize::from(class)];
                    if *score == 0.0 && nats > 0.0 {
                        self.scored.push(class.into());
                    }
                    *score += nats;
                }
            }
        }
        let best = self.scored.iter().map(|&class| self.scores[class]).fold(0.0, f32::max);
        let weight = self.independent_walks / leaves.len() as f32;
        self.unscored_odds = (-best * weight).exp();
        self.all_odds = (self.scores.len() - self.scored.len()) as f32 * self.unscored_odds;
        for &class in &self.scored {
            self.scores[class] = ((self.scores[class] - best) * weight).exp();
            self.all_odds += self.scores[class];
        }
        self.scores[usize::from(label)].max(self.unscored_odds) / self.all_odds
    }

    /// One step down the gradient of the cross-entropy, for the leaves that were counted last.
    pub(super) fn step(&mut self, label: ClassId, leaves: &[u32], rate: f32) {
        let most = MOST_NATS + self.spread.ln();
        for shift in leaves.chunks(self.votes.len()) {
            for (tree, (votes, &leaf)) in self.votes.iter_mut().zip(shift).enumerate() {
                for (class, nats) in
                    votes[leaf as usize].iter_mut().map_while(|(class, nats)| Some(((*class)?, nats)))
                {
                    let chance = self.scores[usize::from(class)].max(self.unscored_odds) / self.all_odds;
                    *nats = (*nats + rate * (f32::from(class == label) - chance)).clamp(0.0, most);
                }
                if self.sure.as_ref().is_some_and(|sure| sure[tree][leaf as usize]) {
                    keep_sure(&mut votes[leaf as usize], self.spread);
                }
            }
        }
    }

    /// Gives the trees the leaves that cast these votes.
    pub(super) fn write_to(&self, trees: &mut [Tree]) {
        for (number, (tree, votes)) in trees.iter_mut().zip(&self.votes).enumerate() {
            for (index, (leaf, mut votes)) in tree.leaves.iter_mut().zip(votes.iter().copied()).enumerate() {
                let is_sure = self.sure.as_ref().map(|sure| sure[number][index]);
                if is_sure == Some(true) {
                    keep_sure(&mut votes, self.spread);
                    outweigh_the_rest(&mut votes, self.spread);
                }
                *leaf = self.leaf_of(&votes);
                if is_sure == Some(false) && leaf.error < Probability::from_f64(SURE_BELOW.into()) {
                    *leaf = without_class(leaf);
                }
            }
        }
    }

    fn leaf_of(&self, votes: &LeafVotes) -> Leaf {
        let mut odds = Vec::from_iter(votes.iter().map_while(|&(class, nats)| Some((class?, nats.exp()))));
        odds.sort_by(|a, b| b.1.total_cmp(&a.1));
        let all = odds.iter().fold(self.spread, |sum, &(_, own)| sum + own);
        let Some((&(class, own), rivals)) = odds.split_first() else { return Leaf::REJECT };
        let share = |odds: f32| Probability::from_f64((odds / all).into());
        Leaf::new(class, Probability::from_f64((1.0 - own / all).into()))
            .with_rivals(rivals.iter().map(|&(class, own)| (class, share(own))))
    }
}

/// Keeps a leaf's class ahead of each rival and of the unnamed classes. It is cheap enough for every step.
fn keep_sure([(_, own), rivals @ ..]: &mut LeafVotes, spread: f32) {
    *own = own.max(spread.ln() + SURE_LEAD);
    rivals.iter_mut().for_each(|(_, nats)| *nats = nats.min(*own - SURE_LEAD));
}

/// Raises the vote for a leaf's class until its error is safely under [`SURE_BELOW`].
fn outweigh_the_rest([(_, own), rivals @ ..]: &mut LeafVotes, spread: f32) {
    let rest =
        rivals.iter().filter(|(class, _)| class.is_some()).fold(spread, |sum, (_, nats)| sum + nats.exp());
    *own = own.max((1.02 * rest * (1.0 - SURE_BELOW) / SURE_BELOW).ln());
}

/// A leaf that never decides, and casts the same votes for its best three classes.
fn without_class(leaf: &Leaf) -> Leaf {
    let kept = 1.0 - leaf.rivals[Leaf::RIVALS - 1].share.to_f64();
    Leaf::REJECT
        .with_rivals(leaf.shares().map(|own| (own.class, Probability::from_f64(own.share.to_f64() / kept))))
}
