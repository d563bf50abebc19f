//! Scores the naive Bayes templates that a preclassifier's leaf owns.

use std::cmp::Reverse;

use glyphwalk_model::preclassifier::{Preclassifier, Template};
use glyphwalk_model::{ClassId, Frame, Frames};

use crate::verdict::RUNNERS_UP;
use crate::{Candidate, Stage, Verdict, Walk, Walks};

/// Neighbouring pixels are far from independent. Confidence counts this many as one observation.
const PIXELS_A_WITNESS: f32 = 12.0;

pub(crate) fn decide(
    rule: &Preclassifier,
    frames: &Frames,
    walks: &Walks,
    allowed: Option<&[bool]>,
) -> Vec<Verdict> {
    let allows = |template: &&Template| allowed.is_none_or(|allowed| allowed[usize::from(template.class)]);
    let (mut ink, mut ranked) = (Ink::default(), Vec::new());
    let decide_one = |(frame, walk): (Frame<'_>, Walk<'_>)| {
        ink.read(frame);
        ranked.clear();
        let owned = rule.owned[walk.leaves[0] as usize].iter();
        for template in owned.map(|&index| &rule.templates[usize::from(index)]).filter(allows) {
            enter(&mut ranked, template.class, score_of(template, &ink));
        }
        // A leaf that owns nothing of use prunes nothing.
        if ranked.is_empty() {
            for template in rule.templates.iter().filter(allows) {
                enter(&mut ranked, template.class, score_of(template, &ink));
            }
        }
        verdict(rule, &ranked, allowed)
    };
    frames.iter().zip(walks.iter()).map(decide_one).collect()
}

fn verdict(rule: &Preclassifier, ranked: &[(Reverse<i64>, ClassId)], allowed: Option<&[bool]>) -> Verdict {
    let Some(&(Reverse(best), class)) = ranked.first() else {
        let class = allowed.and_then(|allowed| allowed.iter().position(|&allowed| allowed)).unwrap_or(0);
        return Verdict { rejected: true, ..Verdict::sure(class as ClassId, 0.0) };
    };
    let behind = |score: i64| u32::try_from(2 * (best - score)).unwrap_or(u32::MAX);
    let odds = |score: i64| (-(behind(score) as f32) / 16.0 / PIXELS_A_WITNESS).exp2();
    let total: f32 = ranked.iter().map(|&(Reverse(score), _)| odds(score)).sum();
    let candidate = |&(Reverse(score), class)| Candidate {
        class,
        behind: behind(score),
        confidence: odds(score) / total,
    };
    let runners_up: Vec<Candidate> = ranked[1..].iter().map(candidate).collect();
    let rejected = runners_up.first().is_some_and(|next| next.behind < rule.tolerance);
    Verdict { class, rejected, stage: Stage::First, confidence: 1.0 / total, runners_up }
}

/// The logarithm of a frame's chance, plus a term that all templates share.
fn score_of(template: &Template, ink: &Ink) -> i64 {
    // Sums of 256 bytes fit 16 bits, which doubles the lanes of each vector instruction.
    let chunks = template.weights[ink.start..].chunks(256).zip(ink.mask.chunks(256));
    let sum = |(weights, mask): (&[u8], &[u8])| {
        weights.iter().zip(mask).fold(0u16, |sum, (weight, black)| sum.wrapping_add((weight & black).into()))
    };
    i64::from(template.bias) + chunks.map(sum).map(i64::from).sum::<i64>()
}

/// A byte of ones for each black pixel, over the words of a frame that hold any.
#[derive(Default)]
struct Ink {
    start: usize,
    mask: Vec<u8>,
}

impl Ink {
    fn read(&mut self, frame: Frame<'_>) {
        let words = frame.words();
        let first = words.iter().position(|&word| word != 0).unwrap_or(0);
        let last = words.iter().rposition(|&word| word != 0).unwrap_or(0);
        self.start = 64 * first;
        self.mask.clear();
        for word in &words[first..=last] {
            self.mask.extend((0..64).map(|bit| ((word >> bit & 1) as u8).wrapping_neg()));
        }
    }
}

/// Keeps the best few classes in order, each with the score of its best template.
#[inline]
fn enter(ranked: &mut Vec<(Reverse<i64>, ClassId)>, class: ClassId, score: i64) {
    let entry = (Reverse(score), class);
    let place = ranked.partition_point(|other| *other <= entry);
    if place <= RUNNERS_UP && ranked[..place].iter().all(|other| other.1 != class) {
        ranked.retain(|other| other.1 != class);
        ranked.insert(place, entry);
        ranked.truncate(1 + RUNNERS_UP);
    }
}
