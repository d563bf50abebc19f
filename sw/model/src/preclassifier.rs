//! Baird and Mallows's preclassifier: a tree whose leaf names the few classes that a naive Bayes
//! classifier must then score.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use crate::verdict::RUNNERS_UP;
use crate::{Candidate, ClassId, Frame, Frames, Model, Stage, Verdict, Walk, Walks};

/// Neighbouring pixels are far from independent. Confidence counts this many as one witness.
const PIXELS_A_WITNESS: f32 = 12.0;

/// The naive Bayes model of one symbol in one typeface. All is in eighths of a bit.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Template {
    pub class: ClassId,
    /// The logarithm of the chance of a white frame.
    pub bias: i32,
    /// For each pixel, 128 plus the logarithm of the odds of black.
    pub weights: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Preclassifier {
    pub templates: Vec<Template>,
    /// For each leaf of the model's one tree, the templates that it owns, in rising order.
    pub owned: Vec<Vec<u16>>,
    /// In sixteenths of a bit: a smaller lead over the runner-up is a reject.
    pub tolerance: u32,
}

impl Template {
    /// From how many of `samples` frames were black at each pixel.
    pub fn estimate(class: ClassId, blacks: &[u32], samples: u32) -> Self {
        // Real print has more stray pixels than any sample, and one must not veto a class.
        const LEAST_CHANCE: f64 = 0.002;
        let weight = |&black: &u32| {
            let chance = (f64::from(black) + 1.0) / (f64::from(samples) + 2.0);
            let chance = chance.clamp(LEAST_CHANCE, 1.0 - LEAST_CHANCE);
            (128.5 + 8.0 * (chance / (1.0 - chance)).log2()) as u8
        };
        let weights: Vec<u8> = blacks.iter().map(weight).collect();
        let white = |&weight: &u8| -8.0 * (1.0 + ((f64::from(weight) - 128.0) / 8.0).exp2()).log2();
        Self { class, bias: weights.iter().map(white).sum::<f64>().round() as i32, weights }
    }

    /// The logarithm of a frame's chance, plus a term that all templates share.
    fn score(&self, ink: &Ink) -> i64 {
        // Sums of 256 bytes fit 16 bits, which doubles the lanes of each vector instruction.
        let chunks = self.weights[ink.start..].chunks(256).zip(ink.mask.chunks(256));
        let sum = |(weights, mask): (&[u8], &[u8])| {
            weights
                .iter()
                .zip(mask)
                .fold(0u16, |sum, (weight, black)| sum.wrapping_add((weight & black).into()))
        };
        i64::from(self.bias) + chunks.map(sum).map(i64::from).sum::<i64>()
    }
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

impl Preclassifier {
    pub const MAX_TEMPLATES: usize = u16::MAX as usize;

    /// Facts for people to read.
    pub fn summary(&self) -> Vec<(&'static str, String)> {
        let owned = self.owned.iter().map(Vec::len);
        let mean = owned.clone().sum::<usize>() as f64 / self.owned.len() as f64;
        vec![
            ("Bayes templates", self.templates.len().to_string()),
            ("templates a leaf", format!("{mean:.1} on average, {} at most", owned.max().unwrap_or(0))),
        ]
    }

    pub(crate) fn check(&self, model: &Model) -> Result<(), String> {
        if !matches!(model.trees(), [tree] if tree.leaves.len() == self.owned.len()) {
            return Err("a preclassifier needs one tree, and a set of templates for each leaf".into());
        }
        let count = self.templates.len();
        if !(1..=Self::MAX_TEMPLATES).contains(&count) {
            return Err(format!("it has {count} templates; 1 to {} are allowed", Self::MAX_TEMPLATES));
        }
        let suits = |template: &Template| {
            template.weights.len() == model.frame().bits()
                && usize::from(template.class) < model.classes().len()
        };
        if let Some(index) = self.templates.iter().position(|template| !suits(template)) {
            return Err(format!("template {index} does not suit the model's frame and classes"));
        }
        let sound = |owned: &Vec<u16>| {
            owned.is_sorted_by(|a, b| a < b) && owned.last().is_none_or(|&last| usize::from(last) < count)
        };
        match self.owned.iter().position(|owned| !sound(owned)) {
            Some(leaf) => Err(format!("leaf {leaf} owns templates that are unknown or out of order")),
            None => Ok(()),
        }
    }

    pub(crate) fn decide(&self, frames: &Frames, walks: &Walks, allowed: Option<&[bool]>) -> Vec<Verdict> {
        let allows =
            |template: &&Template| allowed.is_none_or(|allowed| allowed[usize::from(template.class)]);
        let (mut ink, mut ranked) = (Ink::default(), Vec::new());
        let decide_one = |(frame, walk): (Frame<'_>, Walk<'_>)| {
            ink.read(frame);
            ranked.clear();
            let owned = self.owned[walk.leaves[0] as usize].iter();
            for template in owned.map(|&index| &self.templates[usize::from(index)]).filter(allows) {
                enter(&mut ranked, template.class, template.score(&ink));
            }
            // A leaf that owns nothing of use prunes nothing.
            if ranked.is_empty() {
                for template in self.templates.iter().filter(allows) {
                    enter(&mut ranked, template.class, template.score(&ink));
                }
            }
            self.verdict(&ranked, allowed)
        };
        frames.iter().zip(walks.iter()).map(decide_one).collect()
    }

    fn verdict(&self, ranked: &[(Reverse<i64>, ClassId)], allowed: Option<&[bool]>) -> Verdict {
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
        let rejected = runners_up.first().is_some_and(|next| next.behind < self.tolerance);
        Verdict { class, rejected, stage: Stage::First, confidence: 1.0 / total, runners_up }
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
