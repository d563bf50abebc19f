//! Strings letters into rows, each of one size.
//!
//! Lengths are in the row's letter heights. They were set by hand, on the training pages.

use std::cmp::Reverse;
use std::ops::Range;

use super::baseline::{Baseline, Measure};
use super::chain::{ALIKE, chains};
use super::{Gauge, Sheet};
use crate::boxes::{Bounds, overlap, union};
use crate::ink::Blob;
use crate::statistics::best_by;

/// A row's loose ink has its middle between these heights over the baseline: from underscores to accents.
pub(super) const RISES: Range<f32> = -0.62..1.5;
/// The middle of a mix of capitals and small letters, and of a dash, over the baseline.
pub(super) const MIDDLE: f32 = 0.42;

/// Letters of one size on one baseline, however far apart.
pub(super) struct Row {
    /// Levelled, from left to right.
    pub letters: Vec<[f32; 4]>,
    /// All its ink.
    pub blobs: Vec<Blob>,
    pub baseline: Baseline,
    /// Of its capitals.
    pub height: f32,
    /// Each chain's box, from its baseline up to that height.
    chains: Vec<[f32; 4]>,
    is_faint: bool,
}

impl Row {
    pub(super) fn of_marks(letters: Vec<[f32; 4]>, level: f32, height: f32) -> Self {
        Self {
            letters,
            blobs: Vec::new(),
            baseline: Baseline::straight(level),
            height,
            chains: Vec::new(),
            is_faint: false,
        }
    }

    /// How far a stretch lies from the nearest letter, in pixels; negative if they overlap.
    pub(super) fn gap_to(&self, left: f32, right: f32) -> f32 {
        let after = self.letters.partition_point(|letter| letter[0] < right);
        let near = &self.letters[after.saturating_sub(3)..self.letters.len().min(after + 1)];
        near.iter().map(|letter| (letter[0] - right).max(left - letter[2])).fold(f32::MAX, f32::min)
    }
}

/// The pieces of one letter, with their levelled box.
type Stack = ([f32; 4], Vec<Blob>);

/// What a chain is to the rows that are there already.
enum Place {
    /// Pieces of their letters, punctuation, raised letters, or letters of two rows that touch.
    Loose,
    In(usize),
    Apart,
}

/// The rows, and the blobs that are not their letters.
pub(super) fn find(blobs: Vec<Blob>, sheet: &Sheet, page: Gauge) -> (Vec<Row>, Vec<Blob>) {
    let is_letter = |(ink, blobs): &Stack| {
        ink.height() > 0.55 * page.height && blobs.len() > 1
            || blobs.iter().any(|blob| sheet.may_be_letter(blob))
    };
    let (letters, loose): (Vec<_>, Vec<_>) =
        stacked(blobs, sheet, page.height).into_iter().partition(is_letter);
    let mut loose = Vec::from_iter(loose.into_iter().flat_map(|(_, blobs)| blobs));
    // What shows through from the back must not lead the print astray, so it is chained apart.
    let (faint, strong): (Vec<_>, Vec<_>) =
        letters.into_iter().partition(|(_, blobs)| blobs.iter().all(|blob| sheet.is_faint(blob)));
    let mut rows: Vec<Row> = Vec::new();
    for (letters, is_faint) in [(strong, false), (faint, true)] {
        let (boxes, mut letters): (Vec<[f32; 4]>, Vec<Vec<Blob>>) = letters.into_iter().unzip();
        let mut found = chains(&boxes, 0.0);
        // The longest chains of the page's own size are placed first.
        let oddness = |ink: [f32; 4]| (ink.height() / page.height).ln().abs();
        let length =
            |ink: [f32; 4]| (ink.width() / ink.height()).clamp(1.0, 8.0) / (1.0 + 2.0 * oddness(ink));
        found.sort_by_cached_key(|chain| {
            Reverse(chain.iter().map(|&at| (100.0 * length(boxes[at])) as u32).sum::<u32>())
        });
        for chain in found {
            let own = Vec::from_iter(chain.iter().map(|&at| boxes[at]));
            let blobs = chain.iter().flat_map(|&at| std::mem::take(&mut letters[at]));
            let Some(measure) = Measure::of(&own) else { continue };
            let [left, top, right, bottom] = own.iter().copied().fold(own[0], union);
            let (foot, height) = (measure.baseline.level(), page.heights_for(&measure)[0]);
            let [top, bottom] =
                if own.len() < 3 { [top, bottom] } else { [foot - measure.height.min(height), foot] };
            let band = [left, foot - height, right, foot];
            // Stains and mottled paper are faint too, but they make no even rows of the page's size.
            let is_even = 10 * (measure.heights.len() + 1) >= 7 * own.len()
                && (0.55..1.3).contains(&(measure.height / page.height));
            let is_beside = |row: &Row| (row.baseline.level() - foot).abs() < 0.12 * row.height;
            if is_faint && !(is_even && (own.len() >= 4 || rows.iter().any(is_beside))) {
                loose.extend(blobs.filter(|_| own.len() < 3));
                continue;
            }
            match place(&rows, [left, top, right, bottom], own.len(), is_faint) {
                Place::Loose => loose.extend(blobs),
                Place::In(row) => {
                    let row = &mut rows[row];
                    row.blobs.extend(blobs);
                    let [_, top, _, foot] = if own.len() < 3 { row.chains[0] } else { band };
                    row.chains.push([left, top, right, foot]);
                    row.letters.extend(own);
                }
                Place::Apart => {
                    let (blobs, baseline, chains) = (blobs.collect(), measure.baseline, vec![band]);
                    rows.push(Row { letters: own, blobs, baseline, height, chains, is_faint });
                }
            }
        }
    }
    for row in rows.iter_mut().filter(|row| row.chains.len() > 1 || row.letters.len() < 3) {
        row.letters.sort_by(|a, b| a[0].total_cmp(&b[0]));
        row.baseline = Baseline::fit(&row.letters, row.height);
    }
    (rows, loose)
}

/// The blobs with their levelled boxes. The pieces of a broken letter, which stand one over another, are together.
fn stacked(blobs: Vec<Blob>, sheet: &Sheet, height: f32) -> Vec<Stack> {
    let is_piece = |blob: &Blob| {
        blob.height() < 0.62 * height
            && blob.area as f32 > 0.012 * height * height
            && !blob.is_dot()
            && !sheet.is_faint(blob)
    };
    let (mut pieces, whole): (Vec<Blob>, Vec<Blob>) = blobs.into_iter().partition(is_piece);
    pieces.sort_unstable_by(|a, b| a.bounds[0].total_cmp(&b.bounds[0]));
    let (mut stacks, mut open): (Vec<Stack>, Vec<usize>) = Default::default();
    for piece in pieces {
        let ink = sheet.flow.levelled(&piece);
        open.retain(|&stack| stacks[stack].0[2] > ink[0]);
        let joins = |&stack: &usize| {
            let (own, whole) = (stacks[stack].0, union(stacks[stack].0, ink));
            overlap(own, ink).1 > -0.22 * height
                && whole.height() < 1.12 * height
                && whole.width() < 1.6 * height
        };
        match best_by(open.iter().copied().filter(joins), |stack| overlap(stacks[stack].0, ink).1) {
            Some(stack) => {
                stacks[stack].0 = union(stacks[stack].0, ink);
                stacks[stack].1.push(piece);
            }
            None => {
                open.push(stacks.len());
                stacks.push((ink, vec![piece]));
            }
        }
    }
    stacks.into_iter().chain(whole.into_iter().map(|blob| (sheet.flow.levelled(&blob), vec![blob]))).collect()
}

fn place(rows: &[Row], ink: [f32; 4], letters: usize, is_faint: bool) -> Place {
    let (height, middle) = (ink.height(), ink.y());
    let (mut touched, mut fits) = (0, Vec::new());
    for (index, row) in rows
        .iter()
        .enumerate()
        .filter(|(_, row)| (row.chains[0][3] - middle).abs() < 2.0 * row.height + height)
    {
        let Some(&band) = best_by(&row.chains, |&band| overlap(band, ink).0) else { continue };
        let ((across, down), rise, ratio) =
            (overlap(band, ink), (band[3] - middle) / row.height, height / row.height);
        if ratio > ALIKE {
            // Large print may stand beside one row. It stands on none, and beside no two.
            let is_near = across > -1.2 * row.height && down > 0.3 * row.height;
            touched += usize::from(is_near) * if 2.0 * across > ink.width() { 2 } else { 1 };
            continue;
        }
        // A run of quotes has two strokes to a column.
        let is_few = letters < 3 || ratio < 0.6 && letters < if rise > 0.6 { 10 } else { 5 };
        let is_near = across > if is_few { -1.2 * row.height } else { 0.0 };
        let is_level = (rise - MIDDLE).abs() < 0.5 * ratio.max(1.0);
        if (is_few || ratio > 0.4 || row.letters.len() > 3 * letters)
            && is_near
            && (-0.4..1.35).contains(&rise)
            || is_few && ratio < 0.55 && (-0.2..1.1).contains(&rise) && row.letters.len() > 2
            || is_faint && !row.is_faint && is_level && ratio > 0.55
        {
            return Place::Loose;
        }
        fits.extend(
            (is_level && (0.55..1.5).contains(&ratio))
                .then_some((index, (rise - MIDDLE).abs() + 0.3 / row.letters.len() as f32)),
        );
    }
    match best_by(fits, |(_, misfit)| -misfit) {
        _ if touched > 1 => Place::Loose,
        Some((row, _)) => Place::In(row),
        None => Place::Apart,
    }
}
