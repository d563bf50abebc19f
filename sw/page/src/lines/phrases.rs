//! Parts a row into phrases, and finds the baselines and heights that each may have.
//!
//! Lengths are in the row's letter heights. They were set by hand, on the training pages.

use super::baseline::{Baseline, Measure};
use super::chain::REACH;
use super::rows::{MIDDLE, Row};
use super::{Gauge, SPECK, Sheet};
use crate::boxes::{Bounds, overlap, union};
use crate::ink::{Blob, FAINT};
use crate::lattice::{Phrase, Stance};
use crate::statistics::{best_by, median};

/// Parts a row at its wide gaps and its upright rules. `level` is the baseline that the other rows give it, if any.
pub(super) fn of(
    mut row: Row,
    level: Option<f32>,
    underlines: &[Blob],
    rules: &[Blob],
    sheet: &Sheet,
    page: Gauge,
) -> Vec<Phrase> {
    row.blobs.sort_unstable_by(|a, b| a.bounds[0].total_cmp(&b.bounds[0]));
    // No character of a fixed pitch draws a line through several cells, but for the underscore.
    let longest = page.pitch.map_or(f32::MAX, |pitch| 1.7 * pitch * row.height / page.height);
    let is_line = |blob: &Blob| blob.width() > longest && blob.height() < 0.2 * row.height;
    row.blobs.retain(|blob| !is_line(blob) || sheet.flow.levelled(blob)[3] > row.baseline.at(blob.x()));
    // Nor is an accent as long as a letter is high. Such a stroke is part of a broken rule, as is all in line with it.
    let rise = |blob: &Blob| (row.baseline.at(blob.x()) - sheet.flow.levelled(blob).y()) / row.height;
    let is_over = |blob: &Blob| blob.height() < 0.28 * row.height && rise(blob) > 1.0;
    let over = row.blobs.iter().filter(|blob| is_over(blob) && blob.width() > 0.8 * row.height);
    let over = Vec::from_iter(over.map(|blob| (blob.x(), rise(blob))));
    row.blobs.retain(|blob| {
        let nearest = best_by(over.iter().copied(), |(x, _)| -(x - blob.x()).abs());
        !nearest.is_some_and(|(_, level)| is_over(blob) && (rise(blob) - level).abs() < 0.12)
    });
    let blobs = without_shadows(row.blobs, &row.baseline, row.height, sheet);
    let whole = gathered(&blobs, sheet, row.height);
    let measure = Measure::of(&whole).filter(|_| whole.len() >= 4);
    let heights = measure.as_ref().map_or(vec![row.height], |measure| page.heights_for(measure));
    let baseline = measure.map_or(row.baseline, |measure| measure.baseline);
    let side = |rule: &Blob| {
        let (ink, y) = (sheet.flow.levelled(rule), baseline.at(rule.x()) - MIDDLE * heights[0]);
        let crosses = rule.height() > rule.width() && (ink[1]..ink[3]).contains(&y);
        crosses.then(|| rule.x() - sheet.slope * (baseline.level() - ink.y()))
    };
    let sides = Vec::from_iter(rules.iter().filter_map(side));

    let (mut groups, mut reached, mut last) = (Vec::<Vec<Blob>>::new(), f32::MIN, f32::MAX);
    for blob in blobs {
        // A rule within a word is a streak from the scanner's glass.
        let is_in_word = blob.bounds[0] - reached < 0.35 * heights[0]
            && groups.last().is_some_and(|group| group.len() > 1);
        let is_ruled = !is_in_word && sides.iter().any(|side| (last..blob.x()).contains(side));
        groups.extend(
            (is_ruled || blob.bounds[0] - reached > REACH * level.map_or(heights[0], |_| page.height))
                .then(Vec::new),
        );
        (reached, last) = (reached.max(blob.bounds[2]), blob.x());
        groups.last_mut().expect("the first blob opens a group").push(blob);
    }
    groups.retain(|group| group.iter().any(|blob| blob.area as f32 > SPECK * heights[0].powi(2)));
    let is_whole_row = groups.len() == 1 && whole.len() >= 4;
    let phrase_of = |blobs: Vec<Blob>| {
        let stance = |&height: &f32| Stance { baseline: baseline.clone(), height };
        let mut stances = Vec::from_iter(heights.iter().map(stance));
        let letters = gathered(&blobs, sheet, heights[0]);
        if let Some(own) = Measure::of(&letters).filter(|_| !is_whole_row) {
            let own_heights = Gauge { height: heights[0], ..page }.heights_for(&own);
            for (rank, height) in own_heights.into_iter().enumerate() {
                if heights.iter().all(|known| (height / known - 1.0).abs() > 0.08) {
                    let place = if rank == 0 && letters.len() >= 3 { 0 } else { stances.len() };
                    stances.insert(place, Stance { baseline: own.baseline.clone(), height });
                }
            }
        }
        let marks = if letters.is_empty() { gathered(&blobs, sheet, 0.4 * heights[0]) } else { letters };
        add_centred(&mut stances, &marks, blobs[0].is_dot(), baseline.level(), heights[0].max(page.height));
        stances.splice(
            ..0,
            level.map(|level| Stance { baseline: Baseline::straight(level), height: page.height }),
        );
        Phrase::new(blobs, stances, underlines, page)
    };
    groups.into_iter().map(phrase_of).collect()
}

/// Brackets, stars and equals signs do not show their baseline, but marks that are all alike may be centred on the line.
fn add_centred(stances: &mut Vec<Stance>, marks: &[[f32; 4]], are_dots: bool, foot: f32, height: f32) {
    let Some(middle) = median(marks.iter().map(Bounds::y)) else { return };
    let unlike =
        |ink: &[f32; 4]| (ink.width() - marks[0].width()).abs().max((ink.height() - marks[0].height()).abs());
    if marks.iter().any(|ink| unlike(ink) >= 0.1 * height + 1.0) {
        return;
    }
    let (level, least) = (middle + MIDDLE * height, if are_dots { 0.4 } else { 0.25 });
    let is_long = marks[marks.len() - 1][2] - marks[0][0] > 8.0 * height;
    if is_long && (least..0.9).contains(&(marks[0].height() / height)) {
        stances.clear();
    }
    if stances.is_empty() || (level - foot).abs() > 0.12 * height {
        stances.push(Stance { baseline: Baseline::straight(level), height });
    }
}

/// Leaves out the ink that is far fainter than the letters beside it. The blobs are in order of their left edges.
fn without_shadows(blobs: Vec<Blob>, baseline: &Baseline, height: f32, sheet: &Sheet) -> Vec<Blob> {
    let is_small = |blob: &Blob| blob.side() < 0.45 * height;
    let is_kept = |(index, blob): (usize, &Blob)| {
        let is_on_line = (sheet.flow.levelled(blob)[3] - baseline.at(blob.x())).abs() < 0.1 * height;
        let (share, reach) = match is_small(blob) {
            // Small full stops come out pale.
            true if is_on_line => (FAINT / 2.0, 1.5 * height),
            true => (FAINT, 1.5 * height),
            false => (0.25, 0.4 * height),
        };
        let near = blobs[index.saturating_sub(8)..blobs.len().min(index + 9)].iter();
        let near = near.filter(|other| !is_small(other) && overlap(other.bounds, blob.bounds).0 > -reach);
        f32::from(blob.peak) > share * near.map(|other| other.peak).max().map_or(sheet.peak, f32::from)
    };
    let kept = Vec::from_iter(blobs.iter().enumerate().map(is_kept));
    blobs.into_iter().zip(kept).filter_map(|(blob, is_kept)| is_kept.then_some(blob)).collect()
}

/// The levelled boxes of letters, with the pieces of broken ones gathered. The blobs are in order of their left edges.
fn gathered(blobs: &[Blob], sheet: &Sheet, height: f32) -> Vec<[f32; 4]> {
    let mut letters: Vec<[f32; 4]> = Vec::new();
    for blob in blobs.iter().filter(|blob| blob.area as f32 > SPECK * height * height) {
        let ink = sheet.flow.levelled(blob);
        let joins = |letter: &&mut [f32; 4]| {
            let (across, down) = overlap(**letter, ink);
            across > 0.0 && down > -0.25 * height && union(**letter, ink).height() < 1.1 * height
        };
        match letters.last_mut().filter(joins) {
            Some(letter) => *letter = union(*letter, ink),
            None => letters.push(ink),
        }
    }
    let count = letters.len();
    letters.retain(|ink| (0.5..1.6).contains(&(ink.height() / height)));
    if 5 * letters.len() < count && letters.len() < 2 { Vec::new() } else { letters }
}
