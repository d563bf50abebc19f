//! Groups blobs into phrases by their likeness to their neighbours, so that no size need be known.

use crate::boxes::{overlap, shared_height, union};
use crate::ink::{Blob, Ink, Run, Sets};
use crate::lines::{Baseline, Body};
use crate::statistics::{best_by, quantile};

/// Letters are between these multiples of the page's usual height: from the small letters of fine print
/// to a till's largest order number.
const HEIGHTS: std::ops::Range<f32> = 0.4..6.0;
/// Neighbours in one size differ in height by less than this: `o` and `l` do, and double height does not.
const ALIKE: f32 = 1.7;
/// A phrase's loose dots, accents and commas have their middles between these heights over its baseline,
/// in letter heights.
const RISES: std::ops::Range<f32> = -0.3..1.35;

/// Letters of one size, no more than a blank or two apart.
pub(super) struct Phrase {
    /// From left to right.
    pub letters: Vec<Body>,
    pub baseline: Baseline,
    /// Of its tallest common letters, in pixels.
    pub height: f32,
    /// From its baseline up to that height.
    pub extent: [f32; 4],
    pub runs: Vec<Run>,
}

impl Phrase {
    fn new(blobs: &[&Blob], slope: f32) -> Option<Self> {
        let letters = Body::of_blobs(blobs);
        let (baseline, height) = measure(&letters, slope)?;
        let extent_of = |blob: &&Blob| {
            let foot = baseline.at(blob.x());
            [blob.left as f32, foot - height, blob.right as f32, foot]
        };
        let extent = blobs.iter().map(extent_of).reduce(union)?;
        Some(Self { letters, baseline, height, extent, runs: Vec::new() })
    }

    /// How well ink between two columns and about a row belongs to it; `None` if it does not.
    fn fit(&self, left: u32, right: u32, y: f32) -> Option<f32> {
        let away = (self.extent[0] - right as f32).max(left as f32 - self.extent[2]).max(0.0) / self.height;
        if away > 1.6 || y < self.extent[1] - self.height || y > self.extent[3] + self.height {
            return None;
        }
        let rise = (self.baseline.at((left + right) as f32 / 2.0) - y) / self.height;
        RISES.contains(&rise).then(|| -(rise - 0.45).abs() - 0.5 * away)
    }
}

/// The baseline of some letters, and the height of the tallest that are common among those that stand on it.
pub(super) fn measure(letters: &[Body], slope: f32) -> Option<(Baseline, f32)> {
    let usual = quantile(letters.iter().map(Body::height), 0.75)?;
    // Beside one capital, small letters must not pass for capitals that hang below it.
    let broad = letters.iter().filter(|body| body.width > 0.42 * body.height()).map(Body::height);
    let rough = broad.filter(|&height| (1.2 * usual..1.5 * usual).contains(&height)).fold(usual, f32::max);
    let baseline = Baseline::fit(letters, slope, rough);
    let standing =
        letters.iter().filter(|body| (body.bottom - baseline.at(body.x)).abs() < 0.12 * rough + 0.5);
    let heights: Vec<f32> =
        standing.map(|body| baseline.at(body.x).midpoint(body.bottom) - body.top).collect();
    let tall = quantile(heights.iter().copied(), 0.85).unwrap_or(rough);
    let near: Vec<f32> = heights.into_iter().filter(|height| (height / tall - 1.0).abs() < 0.13).collect();
    let height = if near.is_empty() { tall } else { near.iter().sum::<f32>() / near.len() as f32 };
    Some((baseline, height))
}

/// The phrases with their ink, the largest first. `usual` is the height of the page's capitals.
pub(super) fn phrases(ink: &Ink, slope: f32, usual: f32) -> Vec<Phrase> {
    // A punched hole fills 0.79 of its box. A bold `N` may too, but it has two strokes in most rows.
    let is_solid = |blob: &Blob| {
        blob.width().min(blob.height()) > 0.9 * usual
            && blob.area as f32 > 0.74 * blob.width() * blob.height()
            && (ink.blobs.runs(blob).len() as f32) < 1.3 * blob.height()
    };
    let (mut letters, mut loose): (Vec<&Blob>, Vec<&Blob>) =
        ink.blobs.list.iter().filter(|blob| !is_solid(blob)).partition(|blob| {
            HEIGHTS.contains(&(blob.height() / usual)) && blob.area as f32 > 0.035 * blob.height().powi(2)
        });
    letters.sort_by_key(|blob| blob.left);
    let mut chains: Vec<(Phrase, Vec<&Blob>)> =
        chains(&letters).into_iter().filter_map(|blobs| Some((Phrase::new(&blobs, slope)?, blobs))).collect();
    let size =
        |blobs: &[&Blob]| blobs.iter().map(|blob| blob.height() * blob.width().min(4.0 * usual)).sum::<f32>();
    chains.sort_by(|a, b| size(&b.1).total_cmp(&size(&a.1)));

    // A chain that lies in a larger one is made of pieces of its letters, or of letters that touch the next line.
    let mut phrases: Vec<Phrase> = Vec::new();
    for (mut phrase, blobs) in chains {
        let is_in = |other: &Phrase| {
            let is_lesser = blobs.len() < 3 && phrase.height < 1.25 * other.height;
            overlap(other.extent, phrase.extent).0 > if is_lesser { -0.6 * other.height } else { 0.0 }
                && shared_height(other.extent, phrase.extent) > 0.5
        };
        if let Some(other) = phrases.iter_mut().find(|other| is_in(other)) {
            if phrase.height < 1.25 * other.height {
                other.extent[0] = other.extent[0].min(phrase.extent[0]);
                other.extent[2] = other.extent[2].max(phrase.extent[2]);
            }
            loose.extend(blobs);
        } else {
            phrase.runs.extend(blobs.iter().flat_map(|blob| ink.blobs.runs(blob)));
            phrases.push(phrase);
        }
    }
    loose.into_iter().for_each(|blob| give(&mut phrases, blob, ink.blobs.runs(blob), usual));
    ink.bars.iter().for_each(|&bar| underline(&mut phrases, bar));
    phrases
}

/// Links each letter to the next like one beside it. `letters` run from left to right, and so do the chains.
fn chains<'i>(letters: &[&'i Blob]) -> Vec<Vec<&'i Blob>> {
    let mut sets = Sets::new(letters.len());
    for (index, a) in letters.iter().enumerate() {
        // A blank is up to one and a half heights wide, or in wide print nearly two letters.
        let reach = (1.5 * a.height()).max(1.8 * a.width().min(1.6 * a.height()));
        let is_alike = |b: &Blob| {
            let (low, high) = (a.height().min(b.height()), a.height().max(b.height()));
            high < ALIKE * low && a.bottom.min(b.bottom) as f32 - a.top.max(b.top) as f32 > 0.6 * low
        };
        let near =
            (index + 1..letters.len()).take_while(|&b| (letters[b].left as f32) < a.right as f32 + reach);
        near.filter(|&b| is_alike(letters[b])).take(2).for_each(|b| sets.unite(index, b));
    }
    let mut chains = vec![Vec::new(); letters.len()];
    letters.iter().enumerate().for_each(|(index, &blob)| chains[sets.root(index)].push(blob));
    chains.retain(|chain| !chain.is_empty());
    chains
}

/// Gives a blob to the phrase that it fits best, or run by run if it is too tall for one.
fn give(phrases: &mut [Phrase], blob: &Blob, runs: &[Run], usual: f32) {
    let owner = |phrases: &[Phrase], left: u32, right: u32, y: f32| {
        let fits = phrases
            .iter()
            .enumerate()
            .filter_map(|(index, phrase)| Some((index, phrase.fit(left, right, y)?)));
        best_by(fits, |(_, fit)| fit).map(|(index, _)| index)
    };
    let whole = owner(phrases, blob.left, blob.right, blob.y());
    if let Some(index) = whole.filter(|&index| blob.height() < 1.5 * phrases[index].height) {
        phrases[index].runs.extend(runs);
    } else if (1.5 * usual..4.0 * usual).contains(&blob.height()) {
        for &run in runs {
            if let Some(index) = owner(phrases, run.left, run.right, run.y as f32 + 0.5) {
                phrases[index].runs.push(run);
            }
        }
    }
}

/// Gives each phrase the stretch of a long bar that lies just under it.
fn underline(phrases: &mut [Phrase], bar: Run) {
    for phrase in phrases {
        let (left, right) = (bar.left.max(phrase.extent[0] as u32), bar.right.min(phrase.extent[2] as u32));
        let depth = (bar.y as f32 - phrase.baseline.at((left + right) as f32 / 2.0)) / phrase.height;
        if left < right && (0.05..0.45).contains(&depth) {
            phrase.runs.push(Run { y: bar.y, left, right });
        }
    }
}
