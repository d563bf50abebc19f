//! Compares each glyph with the page's other glyphs.
//!
//! The trees know type in general, but one machine prints a character alike every time. The mean picture
//! of the glyphs that were read as a character is its template. A glyph that lies near one template and far
//! from another is likelier the first, so what context settled in one word helps in all the others.

use glyphwalk_infer::Instructions;
use glyphwalk_model::{ClassId, Grey};
use glyphwalk_page::statistics::{best_by, median};

use super::Twins;
use super::accents::without_speck;
use super::symbol::Symbols;
use crate::lattice::{Guess, Lattice};
use crate::mark::BIT;
use crate::search::Weights;
use crate::sheet::Letter;

/// A glyph that is less sure than this has no part in a template. It did best of five values on the training pages.
const LEAST_CONFIDENCE: f32 = 0.5;

/// A glyph in shades, centred on its ink from top to bottom too.
#[derive(Clone, Default)]
pub(crate) struct Picture {
    shades: Vec<u8>,
    /// What its distances are divided by: about its ink, or all small marks would seem alike.
    scale: f32,
}

impl Picture {
    pub(crate) fn of(shade: &Grey) -> Self {
        let (mut ink, mut moment) = (1, 0);
        for y in 0..shade.height() {
            let sum: u32 = shade.row(y).iter().copied().map(u32::from).sum();
            (ink, moment) = (ink + sum, moment + y as u32 * sum);
        }
        let lower = moment as f32 / ink as f32 - shade.height() as f32 / 2.0;
        let (rows, part) = (lower.floor() as isize, (64.0 * (lower - lower.floor())) as u16);
        // Half the rows even out the scanner's grid, and save time.
        let mut sums = vec![0u16; shade.pixels().len() / 2];
        for (pair, sums) in (0..).zip(sums.chunks_exact_mut(shade.width())) {
            for (row, weight) in (2 * pair + rows..)
                .zip([64 - part, 64, part])
                .filter(|&(row, _)| (0..shade.height() as isize).contains(&row))
            {
                sums.iter_mut()
                    .zip(shade.row(row as usize))
                    .for_each(|(sum, &level)| *sum += u16::from(level) * weight);
            }
        }
        let shades = sums.into_iter().map(|sum| (sum >> 7) as u8).collect();
        Self { shades, scale: (ink as f32 / 255.0 + 20.0) / 360.0 }
    }

    /// In pixels of full ink.
    fn squared_distance(&self, other: &[u8]) -> f32 {
        let squares = self
            .shades
            .iter()
            .zip(other)
            .map(|(&a, &b)| i32::from(i16::from(a) - i16::from(b)))
            .map(|apart| apart.wrapping_mul(apart));
        Instructions::best().run(
            #[inline(always)]
            || squares.fold(0, i32::wrapping_add),
        ) as f32
            / (255.0 * 255.0 * self.scale)
    }
}

struct Template {
    mean: Vec<u8>,
    /// The sum of its glyphs' confidences.
    weight: f32,
}

pub(crate) struct Templates<'t> {
    symbols: &'t Symbols,
    weights: &'t Weights,
    /// Letters that both alphabets have share one template.
    by_class: Vec<Option<Template>>,
    /// The median distance of a glyph from its own template.
    usual: f32,
}

/// The class whose template a letter is part of, and its weight there.
fn label(letter: &Letter, symbols: &Symbols) -> Option<(ClassId, f32)> {
    let mark = letter.printed().filter(|mark| mark.confidence() > LEAST_CONFIDENCE)?;
    Some((symbols.allowed_form(mark.class()), mark.confidence()))
}

impl<'t> Templates<'t> {
    /// `read` has the letters of each lattice. On a terminal's screen, which `is_exact`, no two characters look alike.
    pub(crate) fn learn(
        lattices: &[Lattice],
        read: &[Vec<Letter>],
        symbols: &'t Symbols,
        weights: &'t Weights,
        is_exact: bool,
    ) -> Self {
        let letters = lattices.iter().zip(read).flat_map(|(lattice, letters)| {
            letters.iter().map(|letter| (&lattice.guesses[letter.guess].picture, letter))
        });
        let glyphs =
            Vec::from_iter(letters.filter_map(|(picture, letter)| Some((picture, label(letter, symbols)?))));
        let mut sums = vec![(Vec::new(), 0.0); symbols.len()];
        for &(picture, (class, weight)) in &glyphs {
            let (sums, total) = &mut sums[usize::from(class)];
            sums.resize(picture.shades.len(), 0.0);
            sums.iter_mut().zip(&picture.shades).for_each(|(sum, &shade)| *sum += weight * f32::from(shade));
            *total += weight;
        }
        let template = |(sums, weight): (Vec<f32>, f32)| {
            (weight > 0.0).then(|| Template {
                mean: sums.iter().map(|sum| (sum / weight + 0.5) as u8).collect(),
                weight,
            })
        };
        let mut templates =
            Self { symbols, weights, by_class: sums.into_iter().map(template).collect(), usual: 1.0 };
        let own = glyphs
            .iter()
            .step_by(glyphs.len() / 500 + 1)
            .filter_map(|&(picture, label)| templates.distance(picture, label.0, Some(label)));
        // On a screen a character's glyphs are identical.
        templates.usual = median(own).unwrap_or(0.0).max(1.5);
        for class in (0..templates.by_class.len()).filter(|_| is_exact) {
            let is_copy = |own: &Template| {
                let picture = Picture { shades: own.mean.clone(), scale: 1.0 };
                templates
                    .by_class
                    .iter()
                    .flatten()
                    .any(|other| other.weight > own.weight && picture.squared_distance(&other.mean) < 1.0)
            };
            if templates.by_class[class].as_ref().is_some_and(is_copy) {
                templates.by_class[class] = None;
            }
        }
        templates
    }

    /// From the mean of the class's other glyphs, in units of the usual distance; `None` if it has no others.
    /// `label` is that of the same ink.
    fn distance(&self, picture: &Picture, class: ClassId, label: Option<(ClassId, f32)>) -> Option<f32> {
        let template = self.by_class[usize::from(class)].as_ref()?;
        // A glyph must not vouch for itself.
        let others = template.weight - label.filter(|label| label.0 == class).map_or(0.0, |label| label.1);
        // The mean of a few glyphs is itself some way off, which the last factor allows for.
        let scale = (template.weight / others).powi(2) * others / (others + 1.0);
        (others > 0.1).then(|| picture.squared_distance(&template.mean) * scale / self.usual)
    }

    /// Adds each candidate's unlikeness to its cost, and returns the cost of the guess being unlike them all.
    /// `read` has the letters of its phrase.
    pub(crate) fn weigh(&self, guess: &mut Guess, read: &[Letter], twins: &Twins) -> f32 {
        let (&Self { symbols, weights, .. }, Some(mark)) = (self, &mut guess.mark) else { return 0.0 };
        let middle = guess.edge.span.start.midpoint(guess.edge.span.end);
        let label = read
            .get(read.partition_point(|letter| letter.edge.span.end <= middle))
            .and_then(|letter| label(letter, symbols));
        let distance = |class: ClassId| self.distance(&guess.picture, symbols.allowed_form(class), label);
        if !guess.setting.is_fine && guess.edge.is_letter_sized() && mark.clarity < 0.4 {
            let nearest = best_by(
                (0..self.by_class.len() as ClassId).filter_map(|class| Some((class, distance(class)?))),
                |(_, own)| -own,
            );
            nearest
                .into_iter()
                .for_each(|(class, _)| mark.offer(class, (weights.nearest * BIT as f32) as u32));
        }
        let unseen = weights.unseen.log2();
        let doublings = |class: ClassId| {
            let own = (distance(class)? + weights.slack).log2();
            // Likeness to a template of one glyph counts half.
            Some(
                own + (unseen - own).max(0.0)
                    / (1.0 + self.by_class[usize::from(symbols.allowed_form(class))].as_ref()?.weight),
            )
        };
        mark.candidates.retain(|candidate| candidate.behind < 12 * BIT);
        let costs = Vec::from_iter(mark.candidates.iter().map(|candidate| {
            let typed_as = twins.typed_for(candidate.class).filter(|&letter| letter == mark.class());
            // A speck makes a letter unlike its template, which must not speak for a rare accent.
            let own =
                doublings(candidate.class).or_else(|| doublings(without_speck(candidate.class, symbols)?));
            [own, typed_as.and_then(doublings)].into_iter().flatten().reduce(f32::min)
        }));
        let least = costs.iter().flatten().copied().reduce(f32::min).unwrap_or(unseen);
        // A blot makes a glyph unlike every template, so a class that has none leads by one doubling at most.
        let without = least + (0.8 * (unseen - least)).max(-1.0);
        for (candidate, cost) in mark.candidates.iter_mut().zip(costs) {
            candidate.behind += (BIT as f32
                * weights.unlike_candidate
                * (cost.unwrap_or(without) - least.min(without))) as u32;
        }
        let lost = mark.candidates.iter().map(|candidate| candidate.behind).min().unwrap_or(0);
        mark.rank_again();
        let weight = weights.unlike_any * guess.size + weights.unlike_any_small * guess.smallness();
        weight * (least.min(unseen) - 1.0) + weights.unlike_any * lost as f32 / BIT as f32
    }
}
