//! The second stage: Casey and Jih's Bayesian vote over the leaves of all shifts.

mod ballot;
mod restriction;

use std::cmp::Reverse;

use crate::verdict::RUNNERS_UP;
use crate::{Candidate, Stage, Verdict, Walk, Walks};
use ballot::Ballot;
pub use ballot::leaf_votes;
use glyphwalk_model::{ClassId, Model, TwoStage};

/// The walks are far from independent, so their sum is far too sure of itself. Odds count
/// them as this many witnesses.
const WITNESSES: u64 = 2;

/// A winner with this share of the possible score is as likely as not to be no class at all.
const EVEN_SUPPORT: f32 = 0.45;

pub(crate) struct Voter<'m> {
    model: &'m Model,
    rule: TwoStage,
    allowed: Option<Vec<bool>>,
    /// For each tree, for each leaf.
    ballots: Vec<Vec<Ballot>>,
}

impl<'m> Voter<'m> {
    pub(crate) fn new(model: &'m Model, rule: TwoStage, allowed: Option<Vec<bool>>) -> Self {
        let cast = |leaves: &[_]| leaves.iter().map(|leaf| Ballot::new(leaf, rule.spread)).collect();
        let ballots = model.trees().iter().map(|tree| match &allowed {
            Some(allowed) => cast(&restriction::leaves_among(tree, allowed)),
            None => cast(&tree.leaves),
        });
        Self { model, rule, ballots: ballots.collect(), allowed }
    }

    pub(crate) fn decide(&self, walks: &Walks) -> Vec<Verdict> {
        let (mut scores, mut cast) = (vec![0; self.model.classes().len()], Vec::new());
        let decide_one = |walk: Walk<'_>| match walk.decided.filter(|&class| self.allows(class)) {
            Some(class) => Verdict::sure(class, self.first_stage_confidence(class, walk)),
            None => self.vote(walk, &mut scores, &mut cast),
        };
        walks.iter().map(decide_one).collect()
    }

    fn allows(&self, class: ClassId) -> bool {
        self.allowed.as_ref().is_none_or(|allowed| allowed[usize::from(class)])
    }

    fn first_stage_confidence(&self, class: ClassId, walk: Walk<'_>) -> f32 {
        let leaves = self.model.trees().iter().zip(walk.leaves).map(|(tree, &at)| &tree.leaves[at as usize]);
        let least_error = leaves.filter(|leaf| leaf.class == Some(class)).map(|leaf| leaf.error).min();
        1.0 - least_error.unwrap_or_default().to_f64() as f32
    }

    fn vote(&self, walk: Walk<'_>, scores: &mut [u32], cast: &mut Vec<Ballot>) -> Verdict {
        // All are fetched before any is counted, so that their cache misses overlap.
        cast.clear();
        for shift in walk.leaves.chunks(self.ballots.len()) {
            cast.extend(self.ballots.iter().zip(shift).map(|(ballots, &leaf)| ballots[leaf as usize]));
        }
        scores.fill(0);
        // What a class would score if every walk favoured it.
        let possible: u64 = cast.iter().map(|ballot| u64::from(ballot.add_to(scores))).sum();
        let ranked = self.rank(scores);
        let (class, best) = ranked[0];
        let lead = best - ranked.get(1).map_or(0, |&(_, score)| score);
        let rejected = lead < self.rule.tolerance
            || best == 0
            || self.rule.every_tree && !self.every_tree_names(class, walk);

        let behind = |score: u32| {
            (u64::from(best.saturating_sub(score)) * WITNESSES / walk.leaves.len() as u64) as u32
        };
        let odds = |score: u32| (behind(score) as f32 / -16.0).exp2();
        let unranked = (scores.len() - ranked.len()) as f32 * odds(0);
        // Walks that scatter speak for a shape that the model has never seen.
        let none_of_these = (16.0 * (EVEN_SUPPORT - best as f32 / possible.max(1) as f32)).exp2();
        let total = ranked.iter().map(|&(_, score)| odds(score)).sum::<f32>() + unranked + none_of_these;
        let candidate =
            |&(class, score)| Candidate { class, behind: behind(score), confidence: odds(score) / total };
        let runners_up = ranked[1..].iter().map(candidate).collect();
        Verdict { class, rejected, stage: Stage::Second, confidence: 1.0 / total, runners_up }
    }

    /// The best classes, a tie going to the earlier one. Never empty.
    fn rank(&self, scores: &[u32]) -> Vec<(ClassId, u32)> {
        let mut ranked: Vec<_> = (0..).zip(scores.iter().copied()).filter(|&(_, score)| score > 0).collect();
        let order = |&(class, score): &(ClassId, u32)| (Reverse(score), class);
        if ranked.len() > 1 + RUNNERS_UP {
            ranked.select_nth_unstable_by_key(RUNNERS_UP, order);
            ranked.truncate(1 + RUNNERS_UP);
        }
        ranked.sort_unstable_by_key(order);
        if ranked.is_empty() {
            ranked.push(((0..).find(|&class| self.allows(class)).unwrap_or(0), 0));
        }
        ranked
    }

    fn every_tree_names(&self, class: ClassId, walk: Walk<'_>) -> bool {
        self.ballots.iter().enumerate().all(|(tree, ballots)| {
            let mut leaves = walk.leaves[tree..].iter().step_by(self.ballots.len());
            leaves.any(|&leaf| ballots[leaf as usize].favourite() == Some(class))
        })
    }
}
