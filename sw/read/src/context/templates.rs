//! Compares each glyph with the page's other glyphs.
//!
//! The trees know type in general, but one machine prints a character alike every time. The mean picture
//! of the glyphs that were read as a character is its template. A glyph that lies near one template and far
//! from another is likelier the first, so what context settled in one word helps in all the others.

use glyphwalk_model::print::{FRAME, REGISTRATION};
use glyphwalk_model::{ClassId, FrameSize, Grey, Registration};
use glyphwalk_page::{Cutter, Nudge};

use super::accents::without_speck;
use super::symbol::{Kind, Symbols};
use super::{Alphabet, BIT, offer, rank_again};
use crate::sheet::{Mark, Sheet};

/// A picture has half the frame's resolution, which evens out the scanner's grid and saves time.
const WIDTH: usize = FRAME.width as usize / 2;
const HEIGHT: usize = FRAME.height as usize / 2;
const PIXELS: usize = WIDTH * HEIGHT;

// Each of these did best, or as well as any, of two to five values tried on the tuning pages of docs/accuracy.md.
/// A glyph that is less sure than this has no part in a template.
const LEAST_CONFIDENCE: f32 = 0.5;
/// What a candidate loses, in bits, when its squared distance doubles...
const PER_DOUBLING: f32 = 3.5;
/// ...counting this much more, so that a chance likeness is not worth too much.
const SLACK: f32 = 0.3;
/// A class without a template counts as lying between the nearest candidate and this distance...
const UNSEEN_DISTANCE: f32 = 4.0;
/// ...this share of the way to the latter.
const UNSEEN_SHARE: f32 = 0.8;
/// A blot makes a glyph unlike every template, so such a class leads by at most this many doublings. Set by hand.
const MOST_UNSEEN_LEAD: f32 = 1.0;
/// Likeness to a template of this many glyphs counts half.
const HALF_TRUSTED: f32 = 1.0;
/// Distances are taken in proportion to a glyph's ink plus this many pixels, or all small marks would seem alike.
const LEAST_INK: f32 = 5.0;
/// About the ink of a letter, in pixels.
const USUAL_INK: f32 = 40.0;
/// A glyph that lies further than this from its best candidate gets the nearest template as a candidate...
const FAR: f32 = 1.2;
/// ...which starts so far behind...
const NEAREST_BEHIND: u32 = 6 * BIT;
/// ...unless its clarity reaches this, which spares most glyphs the search.
const UNCLEAR: f32 = 0.9;
/// On a screenshot a character's glyphs are identical. The usual distance then counts as half a pixel's worth. Set by hand.
const LEAST_USUAL: f32 = 0.5;

/// A glyph in shades from 0 to 1, centred on its ink.
pub(crate) struct Picture([f32; PIXELS]);

/// The picture of each mark, in reading order.
pub(crate) fn pictures(sheet: &Sheet) -> Vec<Picture> {
    // Rows are halved later, once it is known where the middle is.
    let size = FrameSize::new(WIDTH as u32, FRAME.height);
    let mut cutter =
        Cutter::new(sheet.layout, size, Registration { pitch: REGISTRATION.pitch / 2, ..REGISTRATION });
    let sharper = 1.0 - sheet.layout.framing.sharper;
    sheet
        .each()
        .map(|(line, cell, mark)| Picture::of(&cutter.shaded(line, cell, Nudge { sharper, ..mark.nudge })))
        .collect()
}

impl Picture {
    fn of(shade: &Grey) -> Self {
        let rows = shade.pixels().as_chunks::<WIDTH>().0;
        let (mut ink, mut moment) = (1, 0);
        for (y, row) in (0..).zip(rows) {
            let sum: u32 = row.iter().copied().map(u32::from).sum();
            (ink, moment) = (ink + sum, moment + y * sum);
        }
        let top = moment as f32 / ink as f32 - HEIGHT as f32;
        let (first, part) = (top.floor() as isize, top - top.floor());
        let mut levels = [0.0; PIXELS];
        for (y, levels) in (first..).step_by(2).zip(levels.as_chunks_mut::<WIDTH>().0) {
            for (y, weight) in (y..).zip([1.0 - part, 1.0, part]) {
                let Some(row) = rows.get(y as usize) else { continue };
                let weight = weight / (2.0 * 255.0);
                levels.iter_mut().zip(row).for_each(|(level, &shade)| *level += weight * f32::from(shade));
            }
        }
        Self(levels)
    }

    fn ink(&self) -> f32 {
        self.0.iter().sum()
    }

    fn squared_distance(&self, other: &Self) -> f32 {
        // Separate sums, so that the compiler may use vectors.
        let mut sums = [0.0; 16];
        for (own, other) in self.0.as_chunks::<16>().0.iter().zip(other.0.as_chunks::<16>().0) {
            for lane in 0..sums.len() {
                sums[lane] += (own[lane] - other[lane]).powi(2);
            }
        }
        sums.iter().sum()
    }
}

struct Template {
    mean: Picture,
    /// The sum of its glyphs' confidences.
    weight: f32,
}

pub(super) struct Templates<'p> {
    pictures: &'p [Picture],
    /// Letters that both alphabets have share one template. For each glyph, the class that it was read as and its weight in that class's template.
    labels: Vec<(ClassId, f32)>,
    by_class: Vec<Option<Template>>,
    /// For each glyph, what its distances are divided by.
    scales: Vec<f32>,
    /// The median distance of a glyph from its own template.
    usual: f32,
}

impl<'p> Templates<'p> {
    pub(super) fn learn<'m>(
        marks: impl Iterator<Item = &'m Mark>,
        pictures: &'p [Picture],
        symbols: &Symbols,
    ) -> Self {
        let label = |mark: &Mark| {
            let counts =
                mark.confidence() > LEAST_CONFIDENCE && symbols.get(mark.class()).kind != Kind::Blank;
            (symbols.allowed_form(mark.class()), if counts { mark.confidence() } else { 0.0 })
        };
        let labels: Vec<_> = marks.map(label).collect();
        let mut by_class = Vec::from_iter((0..symbols.len()).map(|_| None));
        for (&(class, weight), picture) in
            labels.iter().zip(pictures).filter(|((_, weight), _)| *weight > 0.0)
        {
            let template = by_class[usize::from(class)]
                .get_or_insert(Template { mean: Picture([0.0; PIXELS]), weight: 0.0 });
            template.weight += weight;
            let share = weight / template.weight;
            template
                .mean
                .0
                .iter_mut()
                .zip(&picture.0)
                .for_each(|(mean, level)| *mean += share * (level - *mean));
        }
        let scales =
            pictures.iter().map(|picture| (picture.ink() + LEAST_INK) / (USUAL_INK + LEAST_INK)).collect();
        let mut templates = Self { pictures, labels, by_class, scales, usual: 1.0 };
        let own = |glyph: usize| templates.distance(glyph, templates.labels[glyph].0);
        let mut distances = Vec::from_iter((0..pictures.len()).filter_map(own));
        let middle = distances.len() / 2;
        let median =
            if middle > 0 { *distances.select_nth_unstable_by(middle, f32::total_cmp).1 } else { 0.0 };
        templates.usual = median.max(LEAST_USUAL);
        templates
    }

    /// The squared distance from the mean of the class's other glyphs, in units of the usual one. `None` if it has no others.
    fn distance(&self, glyph: usize, class: ClassId) -> Option<f32> {
        let template = self.by_class[usize::from(class)].as_ref()?;
        // A glyph must not vouch for itself.
        let (own, weight) = self.labels[glyph];
        let others = template.weight - if own == class { weight } else { 0.0 };
        // The mean of a few glyphs is itself some way off, which the last factor allows for.
        let scale = (template.weight / others).powi(2) * others / (others + 1.0);
        (others > 0.1).then(|| {
            self.pictures[glyph].squared_distance(&template.mean) * scale / (self.usual * self.scales[glyph])
        })
    }

    /// Adds each candidate's unlikeness to its cost.
    pub(super) fn weigh(&self, glyph: usize, mark: &mut Mark, symbols: &Symbols) {
        let best = self.distance(glyph, symbols.allowed_form(mark.class()));
        if mark.clarity < UNCLEAR && best.is_none_or(|distance| distance > FAR) {
            let classes = (0..self.by_class.len() as ClassId)
                .filter_map(|class| Some((self.distance(glyph, class)?, class)));
            // The word's alphabet is settled, and the first letter among the candidates shows it.
            let alphabet = mark.candidates.iter().find_map(|candidate| symbols.get(candidate.class).alphabet);
            let nearest = classes.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, class)| class);
            if let Some(nearest) =
                nearest.and_then(|class| symbols.in_alphabet(class, alphabet.unwrap_or(Alphabet::Latin)))
            {
                offer(mark, nearest, NEAREST_BEHIND);
            }
        }
        let doublings = |class: ClassId| {
            let class = symbols.allowed_form(class);
            let own = (self.distance(glyph, class)? + SLACK).log2();
            let weight = self.by_class[usize::from(class)].as_ref()?.weight;
            Some(own + (UNSEEN_DISTANCE.log2() - own).max(0.0) * HALF_TRUSTED / (HALF_TRUSTED + weight))
        };
        let costs = Vec::from_iter(mark.candidates.iter().map(|candidate| {
            let typed_as = symbols.letter_typed_for(candidate.class).filter(|&letter| letter == mark.class());
            // A speck makes a letter unlike its template, which must not speak for a rare accent.
            let own =
                doublings(candidate.class).or_else(|| doublings(without_speck(candidate.class, symbols)?));
            [own, typed_as.and_then(doublings)].into_iter().flatten().reduce(f32::min)
        }));
        let Some(least) = costs.iter().flatten().copied().reduce(f32::min) else { return };
        let unseen = least + (UNSEEN_SHARE * (UNSEEN_DISTANCE.log2() - least)).max(-MOST_UNSEEN_LEAD);
        for (candidate, cost) in mark.candidates.iter_mut().zip(costs) {
            candidate.behind +=
                (BIT as f32 * PER_DOUBLING * (cost.unwrap_or(unseen) - least.min(unseen))) as u32;
        }
        rank_again(mark);
    }
}
