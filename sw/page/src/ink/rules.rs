//! Takes borders, holes and ruled lines out of the ink, and frees the letters that touch them.
//!
//! Lengths are in letter sizes. They were set by hand, on the training pages and on synthetic tables.

use glyphwalk_model::Grey;

use super::blobs::{Blob, join};
use super::runs::{Run, transposed};
use crate::boxes::{Bounds, overlap, shared_height};
use crate::statistics::quantile;

/// No stroke of an ordinary letter is this long, nor any of a headline's this.
const RULE: f32 = 2.6;
const LONG_RULE: f32 = 7.0;
/// A rule runs free for this length somewhere. Serifs that touch do not, nor does a row of stars.
const BARE: f32 = 0.9;

/// Returns the rules. `reach` is the distance at which the blobs were joined.
pub(super) fn extract(blobs: &mut Vec<Blob>, size: f32, reach: u32, picture: &Grey) -> Vec<Blob> {
    remove_lid(blobs, size, reach, picture);
    let is_large =
        |blob: &mut Blob| blob.side() >= RULE * size || blob.width().min(blob.height()) > 1.4 * size;
    let (mut rules, large) = (Vec::new(), Vec::from_iter(blobs.extract_if(.., is_large)));
    let boxes = Vec::from_iter(large.iter().map(|blob| blob.bounds));
    for blob in large {
        let columns = transposed(&blob.runs);
        let in_long = |runs: &[Run]| {
            runs.iter().map(|run| run.len()).filter(|&length| length as f32 > 1.1 * size).sum::<u32>()
        };
        // A border or a punched hole is thicker than a letter both ways.
        if (in_long(&blob.runs) + in_long(&columns)) as f32 > 1.45 * blob.area as f32 {
            blobs.extend(is_in_headline(&blob, &boxes, picture).then_some(blob));
            continue;
        }
        let least = |across: f32| (2.0 * across).clamp(RULE * size, LONG_RULE * size);
        let (rest, level) = trace(columns, size, least(blob.height()));
        // Beside level rules, a stroke that is taller than a letter is a cell's side.
        let is_ruled = level.len() > 1 && blob.width() > LONG_RULE * size;
        let (rest, upright) =
            trace(transposed(&rest), size, if is_ruled { 0.6 * RULE * size } else { least(blob.width()) });
        if level.is_empty() && upright.is_empty() {
            blobs.push(blob);
            continue;
        }
        let all = level.iter().map(|rule| transposed(rule)).chain(upright);
        rules.extend(all.filter_map(|runs| Blob::new(runs, blob.peak)));
        blobs.extend(join(&rest, reach, picture));
    }
    // Box drawing leaves a hairline between one row's stroke and the next one's.
    let is_stroke = |blob: &mut Blob| blob.height() > 1.2 * size && blob.height() > 6.0 * blob.width();
    let strokes = Vec::from_iter(blobs.extract_if(.., is_stroke));
    let mut runs = Vec::from_iter(strokes.iter().flat_map(|blob| &blob.runs).copied());
    runs.sort_unstable();
    let dashed = Vec::from_iter(
        join(&runs, 2 + size as u32 / 12, picture)
            .into_iter()
            .filter(|blob| blob.height() > RULE * 1.5 * size),
    );
    let is_dash = |stroke: &Blob| dashed.iter().any(|rule| rule.runs.binary_search(&stroke.runs[0]).is_ok());
    blobs.extend(strokes.into_iter().filter(|stroke| !is_dash(stroke)));
    rules.extend(dashed);
    rules
}

/// Removes the dark strip along the top or the bottom, with the teeth that a torn edge gives it.
fn remove_lid(blobs: &mut Vec<Blob>, size: f32, reach: u32, picture: &Grey) {
    for y in [0, picture.height() as u32 - 1] {
        let touches = |blob: &Blob| blob.runs[0].y == y || blob.runs[blob.runs.len() - 1].y == y;
        let mut runs = blobs.iter().filter(|blob| touches(blob)).flat_map(|blob| &blob.runs);
        if !runs.any(|run| run.y == y && run.len() as f32 > LONG_RULE * size) {
            continue;
        }
        for blob in Vec::from_iter(blobs.extract_if(.., |blob| touches(blob))) {
            let mut columns = transposed(&blob.runs);
            columns.retain(|column| !(column.left..column.right).contains(&y));
            blobs.extend(join(&transposed(&columns), reach, picture));
        }
    }
}

/// Whether a thick blob stands clear of the picture's edges, beside one of its own height among the `large`.
fn is_in_headline(blob: &Blob, large: &[[f32; 4]], picture: &Grey) -> bool {
    let (own @ [left, top, right, bottom], height) = (blob.bounds, blob.height());
    let is_beside = |&other: &[f32; 4]| {
        (0.6..1.7).contains(&(other.height() / height))
            && shared_height(own, other) > 0.6
            && (-0.6..0.2).contains(&(overlap(own, other).0 / height))
    };
    left.min(top) > 0.0
        && right < picture.width() as f32
        && bottom < picture.height() as f32
        && large.iter().any(|other| *other != own && is_beside(other))
}

/// Follows the thin lines that run down through the runs. Returns what is left, and each line of `least` rows or more.
/// A line keeps its ink where a stroke crosses it.
fn trace(mut runs: Vec<Run>, size: f32, least: f32) -> (Vec<Run>, Vec<Vec<Run>>) {
    let (mut is_followed, mut lines) = (vec![false; runs.len()], Vec::new());
    let (given, is_thin) = (runs.clone(), |run: Run| run.len() as f32 <= 0.4 * size);
    let last_row = given.last().map_or(0, |run| run.y);
    for first in 0..given.len() {
        if is_followed[first] || !is_thin(given[first]) || ((last_row - given[first].y) as f32) < least {
            continue;
        }
        // Each step has a run, and where the line is thought to be in it.
        let (mut path, start, mut from) = (Vec::new(), given[first].middle(), first);
        let (mut middle, mut thickness) = (start, given[first].len() as f32);
        for y in given[first].y.. {
            middle += (middle - start) / (path.len() as f32 + 2.0 * size);
            from += given[from..].partition_point(|run| (run.y, run.right) < (y, middle as u32));
            let Some(&run) = given.get(from).filter(|run| run.y == y && run.left as f32 <= middle + 1.0)
            else {
                break;
            };
            if is_thin(run)
                && is_bare(run, thickness)
                && (run.middle() - middle).abs() < 1.0 + 0.15 * thickness
            {
                if std::mem::replace(&mut is_followed[from], true) {
                    break;
                }
                middle += 0.3 * (run.middle() - middle);
                thickness += 0.1 * (run.len() as f32 - thickness);
            }
            path.push((from, middle));
        }
        let length = path.len() as f32;
        if length < least || (middle - start).abs() > 0.15 * length {
            continue;
        }
        let followed = path.iter().filter(|&&(at, _)| is_followed[at]);
        let [thinnest, thickness] = [0.2, 0.5].map(|share| {
            quantile(followed.clone().map(|&(at, _)| given[at].len() as f32), share).unwrap_or(0.0)
        });
        let is_bare = |at: usize| is_bare(given[at], thickness);
        let is_near = |at: usize, other: usize| {
            given.get(other).is_some_and(|other| {
                other.y == given[at].y && (other.middle() - given[at].middle()).abs() < 0.4 * size
            })
        };
        let bare = path
            .split(|&(at, _)| !is_bare(at) || is_near(at, at.wrapping_sub(1)) || is_near(at, at + 1))
            .map(<[_]>::len)
            .max()
            .unwrap_or(0);
        if length < 12.0 * thickness
            || thinnest < 0.75 * thickness - 1.0
            || (bare as f32) < BARE * size * if length > LONG_RULE * size { 0.8 } else { 1.0 }
        {
            continue;
        }
        let mut line = Vec::new();
        for (at, middle) in path {
            let [left, right] = [-0.5, 0.5].map(|side| (middle + side * thickness).round() as u32);
            let run = &mut runs[at];
            if is_bare(at) {
                line.push(given[at]);
                run.right = run.left;
            } else if length > 2.0 * LONG_RULE * size {
                // What only touches a form's rule loses it. A descender that ends in an underline needs that ink.
                match (run.left + 1 >= left, run.right <= right + 1) {
                    (true, _) => run.left = right.clamp(run.left, run.right),
                    (_, true) => run.right = left.clamp(run.left, run.right),
                    _ => {}
                }
            }
        }
        lines.push(line);
    }
    runs.retain(|run| run.left < run.right);
    (runs, lines)
}

/// Whether a run is no more than a line of that thickness.
fn is_bare(run: Run, thickness: f32) -> bool {
    run.len() as f32 <= thickness + (0.3 * thickness).max(2.1)
}

#[cfg(test)]
mod tests {
    use super::super::runs::runs_under;
    use super::*;

    #[test]
    fn a_wavy_rule_goes_and_the_stems_that_it_crosses_stay_whole() {
        let page = Grey::from_fn(600, 60, |x, y| {
            let is_rule = (y as f32 - 30.0 - 3.0 * (x as f32 / 60.0).sin()).abs() < 1.0;
            if is_rule || x % 100 / 4 == 10 && (18..42).contains(&y) { 0 } else { 255 }
        });
        let mut blobs = join(&runs_under(&page, 128), 1, &page);
        assert_eq!(extract(&mut blobs, 20.0, 1, &page).len(), 1);
        assert_eq!(Vec::from_iter(blobs.iter().map(|blob| blob.area)), [4 * 24; 6]);
    }
}
