//! An ensemble's decision: the leaves' scores are added, and the totals choose a class.

mod tally;

use glyphwalk_model::ClassId;
use glyphwalk_model::ensemble::{Choice, Ensemble, Link, Score, Sum};

use crate::verdict::RUNNERS_UP;
use crate::{Candidate, Stage, Verdict, Walks};
use tally::Tally;

/// [`Candidate::behind`] counts this many to a score of 1.
const BEHIND_UNITS: f64 = 65_536.0;

pub(crate) struct Summer<'m> {
    leaves: &'m [Vec<Vec<Score>>],
    rule: &'m Sum,
    tally: Tally,
}

impl<'m> Summer<'m> {
    pub(crate) fn new(Ensemble { leaves, sum: rule }: &'m Ensemble) -> Self {
        Self { leaves, rule, tally: Tally::new(leaves, rule.base.len(), rule.precision) }
    }

    /// Gives `each` every walk's leaves in turn, with the total of each class.
    pub(crate) fn totals(&self, walks: &Walks, mut each: impl FnMut(&[u32], &mut [f64])) {
        self.tally.add_up(walks, |walk, totals| {
            finish_totals(self.rule, totals);
            each(walk.leaves, totals);
        });
    }

    pub(crate) fn decide(&self, walks: &Walks) -> Vec<Verdict> {
        let mut verdicts = Vec::with_capacity(walks.len());
        self.totals(walks, |leaves, totals| verdicts.push(self.choose(leaves, totals)));
        verdicts
    }

    pub(crate) fn choose(&self, leaves: &[u32], totals: &mut [f64]) -> Verdict {
        choose(self.rule, totals, RUNNERS_UP, |is_named| {
            let scores = leaves.iter().zip(self.leaves).flat_map(|(&leaf, tree)| &tree[leaf as usize]);
            scores.for_each(|score| is_named[usize::from(score.class)] = true);
        })
    }
}

/// Leaves the winner with the highest total; `false` if there is none. `mark` tells the classes that a leaf named.
#[inline]
pub(crate) fn apply_choice(rule: &Sum, totals: &mut [f64], mark: impl FnOnce(&mut [bool])) -> bool {
    match rule.choice {
        Choice::SecondAbove(limit) => totals[0] = limit,
        // A total above 0 has been named, or has a base score.
        Choice::HighestNamed if !totals.iter().any(|&total| total > 0.0) => {
            let mut is_named = vec![false; totals.len()];
            mark(&mut is_named);
            totals
                .iter_mut()
                .zip(is_named)
                .filter(|(_, is_named)| !is_named)
                .for_each(|(total, _)| *total = f64::NEG_INFINITY);
            return totals.iter().any(|total| total.is_finite());
        }
        _ => {}
    }
    true
}

/// The verdict names at most `rivals` runners-up.
pub(crate) fn choose(
    rule: &Sum,
    totals: &mut [f64],
    rivals: usize,
    mark: impl FnOnce(&mut [bool]),
) -> Verdict {
    if rule.choice == Choice::Values {
        return Verdict::sure(0, 1.0);
    } else if !apply_choice(rule, totals, mark) {
        return Verdict { rejected: true, ..Verdict::sure(0, 0.0) };
    }
    let winner = highest(totals);
    let best = totals[winner];
    let odds = |class: usize| match (rule.link, rule.choice) {
        (Link::LogOdds | Link::Logistic | Link::Isolation, _) => {
            (((totals[class] - best) * rule.unit) as f32).exp()
        }
        (Link::Shares, Choice::SecondAbove(limit)) if class == 0 => (2.0 * limit - totals[1]).max(0.0) as f32,
        _ => totals[class].max(0.0) as f32,
    };
    let (mut ranked, mut all) = (Vec::with_capacity(if rivals > 0 { totals.len() } else { 0 }), odds(winner));
    for class in (0..totals.len()).filter(|&class| class != winner) {
        let confidence = odds(class);
        all += confidence;
        if rivals > 0 && confidence > 0.0 {
            let behind = ((best - totals[class]) * rule.unit * BEHIND_UNITS) as u32;
            ranked.push(Candidate { class: class as ClassId, behind, confidence });
        }
    }
    let all = all.clamp(f32::MIN_POSITIVE, f32::MAX);
    ranked.sort_unstable_by_key(|other| (other.behind, other.class));
    ranked.truncate(rivals);
    ranked.shrink_to(rivals);
    ranked.iter_mut().for_each(|other| other.confidence /= all);
    Verdict {
        class: winner as ClassId,
        rejected: false,
        stage: Stage::First,
        confidence: odds(winner) / all,
        runners_up: ranked,
    }
}

/// Turns the sums of the leaves' scores into totals.
#[inline]
pub(crate) fn finish_totals(rule: &Sum, sums: &mut [f64]) {
    let round = |value| rule.precision.round(value);
    for (total, &base) in sums.iter_mut().zip(&rule.base) {
        *total = round(round(*total / f64::from(rule.divisor)) + round(base));
    }
}

/// The place of the highest total. A tie goes to the earlier.
#[inline]
pub(crate) fn highest(totals: &[f64]) -> usize {
    (1..totals.len()).fold(0, |best, class| if totals[class] > totals[best] { class } else { best })
}
