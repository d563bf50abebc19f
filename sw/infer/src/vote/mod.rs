//! The second stage: Casey and Jih's Bayesian vote over the leaves of all shifts.

mod leaf_votes;
mod restriction;

use std::cmp::Reverse;

use crate::verdict::RUNNERS_UP;
use crate::{Candidate, Stage, Verdict, Walk, Walks};
use glyphwalk_model::{ClassId, Model, TwoStage};
use leaf_votes::LeafVotes;
pub use leaf_votes::leaf_votes;

/// The walks are far from independent, so their sum is far too sure of itself. Odds count
/// them as this many independent ones. Set by hand, on real pages.
const INDEPENDENT_WALKS: u64 = 2;

/// A winner with this share of the possible score is as likely as not to be no class at all. Set by hand.
const EVEN_SUPPORT: f32 = 0.45;

/// Where the first stage's leaves are counted, what its decision adds to its class, in sixteenths of a bit.
/// Of 1 to 4 bits, 1 did best on real pages: more makes too much of one shape for `O` and `0`.
const FIRST_STAGE_LEAD: u64 = 16;

/// A letter's accented forms crowd the first places. With 5, the true class was not listed in 40% of the errors on real pages.
const RUNNERS_UP_FOR_CONTEXT: usize = 15;

pub(crate) struct Voter<'m> {
    model: &'m Model,
    rule: TwoStage,
    allowed: Option<Vec<bool>>,
    /// For each tree, for each leaf.
    by_leaf: Vec<Vec<LeafVotes>>,
    /// Whether to list more runners-up, and to count the leaves of a glyph that the first stage decided for their sake.
    pub(crate) serves_context: bool,
}

impl<'m> Voter<'m> {
    pub(crate) fn new(model: &'m Model, rule: TwoStage, allowed: Option<Vec<bool>>) -> Self {
        let cast = |leaves: &[_]| leaves.iter().map(|leaf| LeafVotes::new(leaf, rule.spread)).collect();
        let by_leaf = model.trees().iter().map(|tree| match &allowed {
            Some(allowed) => cast(&restriction::leaves_among(tree, allowed)),
            None => cast(&tree.leaves),
        });
        Self { model, rule, by_leaf: by_leaf.collect(), allowed, serves_context: false }
    }

    pub(crate) fn decide(&self, walks: &Walks) -> Vec<Verdict> {
        let (mut scores, mut cast) = (vec![0; self.model.classes().len()], Vec::new());
        let decide_one = |walk: Walk<'_>| match walk.decided.filter(|&class| self.allows(class)) {
            Some(class) if !self.serves_context => {
                Verdict::sure(class, self.first_stage_confidence(class, walk))
            }
            decided => self.vote(walk, decided, &mut scores, &mut cast),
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

    fn vote(
        &self,
        walk: Walk<'_>,
        decided: Option<ClassId>,
        scores: &mut [u32],
        cast: &mut Vec<LeafVotes>,
    ) -> Verdict {
        // All are fetched before any is counted, so that their cache misses overlap.
        cast.clear();
        for shift in walk.leaves.chunks(self.by_leaf.len()) {
            cast.extend(self.by_leaf.iter().zip(shift).map(|(by_leaf, &leaf)| by_leaf[leaf as usize]));
        }
        scores.fill(0);
        // What a class would score if every walk favoured it.
        let possible: u64 = cast.iter().map(|votes| u64::from(votes.add_to(scores))).sum();
        let support = scores.iter().copied().max().unwrap_or(0);
        let stage = if decided.is_some() { Stage::First } else { Stage::Second };
        if let Some(class) = decided {
            let score = &mut scores[usize::from(class)];
            *score = score
                .saturating_add((FIRST_STAGE_LEAD * walk.leaves.len() as u64 / INDEPENDENT_WALKS) as u32);
        }
        let ranked = self.rank(scores);
        let (class, best) = ranked[0];
        let lead = best - ranked.get(1).map_or(0, |&(_, score)| score);
        let rejected = lead < self.rule.tolerance
            || best == 0
            || self.rule.every_tree && !self.every_tree_names(class, walk);

        let behind = |score: u32| {
            (u64::from(best.saturating_sub(score)) * INDEPENDENT_WALKS / walk.leaves.len() as u64) as u32
        };
        let odds = |score: u32| (behind(score) as f32 / -16.0).exp2();
        let unranked = (scores.len() - ranked.len()) as f32 * odds(0);
        // Walks that scatter speak for a shape that the model has never seen.
        let none_of_these = (16.0 * (EVEN_SUPPORT - support as f32 / possible.max(1) as f32)).exp2();
        let total = ranked.iter().map(|&(_, score)| odds(score)).sum::<f32>() + unranked + none_of_these;
        let candidate =
            |&(class, score)| Candidate { class, behind: behind(score), confidence: odds(score) / total };
        let runners_up = ranked[1..].iter().map(candidate).collect();
        Verdict {
            class,
            rejected: rejected && stage == Stage::Second,
            stage,
            confidence: 1.0 / total,
            runners_up,
        }
    }

    /// The best classes, a tie going to the earlier one. Never empty.
    fn rank(&self, scores: &[u32]) -> Vec<(ClassId, u32)> {
        let mut ranked: Vec<_> = (0..).zip(scores.iter().copied()).filter(|&(_, score)| score > 0).collect();
        let order = |&(class, score): &(ClassId, u32)| (Reverse(score), class);
        let runners_up = if self.serves_context { RUNNERS_UP_FOR_CONTEXT } else { RUNNERS_UP };
        if ranked.len() > 1 + runners_up {
            ranked.select_nth_unstable_by_key(runners_up, order);
            ranked.truncate(1 + runners_up);
        }
        ranked.sort_unstable_by_key(order);
        if ranked.is_empty() {
            ranked.push(((0..).find(|&class| self.allows(class)).unwrap_or(0), 0));
        }
        ranked
    }

    fn every_tree_names(&self, class: ClassId, walk: Walk<'_>) -> bool {
        self.by_leaf.iter().enumerate().all(|(tree, by_leaf)| {
            let mut leaves = walk.leaves[tree..].iter().step_by(self.by_leaf.len());
            leaves.any(|&leaf| by_leaf[leaf as usize].favourite() == Some(class))
        })
    }
}
