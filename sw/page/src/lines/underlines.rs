//! Takes underlines out of a row's ink. A bar with no letter over it stays, for it is the character `_`.
//!
//! The limits were set by hand, on the training pages of the typescripts and listings.

use std::ops::Range;

use super::Sheet;
use super::claim::FLAT;
use super::rows::Row;
use crate::boxes::overlap;
use crate::ink::{Blob, Run, transposed};

/// A run under the baseline is surely an underscore if it covers this share of a pitch, which no descender does...
const SURE: f32 = 0.92;
/// ...and beside one, at the same depth, this share is enough.
const LIKELY: f32 = 0.55;
/// A seam has less than this share of the contrast above and below it. At 0.97, descenders were cut too.
const SEAM: f32 = 0.85;

/// Returns the underlines. `pitch` is the width of an underscore.
pub(super) fn extract(row: &mut Row, sheet: &Sheet, pitch: f32) -> Vec<Blob> {
    let (baseline, height) = (&row.baseline, row.height);
    let foot_of = |blob: &Blob| baseline.at(blob.x()) + sheet.flow.drop_at(blob.x(), blob.y());
    // The rows of each blob's long runs under the baseline, and how long the longest is.
    let bar_of = |blob: &Blob| {
        let foot = foot_of(blob);
        if blob.width() > FLAT * blob.height() && blob.y() > foot
            || blob.runs.len() as f32 > 4.0 * height && blob.y() > foot
        {
            return Some((blob.bounds, blob.width(), true));
        }
        let low = &blob.runs[blob.runs.partition_point(|run| (run.y as f32) < foot + 0.06 * height)..];
        let longest = low.iter().map(|run| run.len()).max()? as f32;
        let long = low.iter().filter(|run| run.len() as f32 >= 0.8 * longest);
        let bar = long
            .map(|run| [run.left, run.y, run.right, run.y + 1].map(|edge| edge as f32))
            .reduce(crate::boxes::union)?;
        (longest >= LIKELY * pitch).then_some((bar, longest, false))
    };
    let mut bars =
        Vec::from_iter(row.blobs.iter().enumerate().filter_map(|(index, blob)| Some((index, bar_of(blob)?))));
    bars.sort_by(|a, b| a.1.0[0].total_cmp(&b.1.0[0]));
    let goes_on = |a: [f32; 4], b: [f32; 4]| b[0] - a[2] < 0.5 * pitch && overlap(a, b).1 > -1.0;
    let mut masked = Vec::new();
    for run in bars.chunk_by(|a, b| goes_on(a.1.0, b.1.0)) {
        // An underscore that touches the next letter is in that letter's box, so the ink itself must be over it.
        let is_under_letter = |[left, top, right, _]: [f32; 4]| {
            let (left, right) = (left + 0.3 * pitch, right - 0.3 * pitch);
            let near = row.blobs.iter().filter(|blob| {
                blob.bounds[0] < right && blob.bounds[2] > left && blob.height() > 0.3 * height
            });
            let is_over = |run: &Run| {
                (run.y as f32) < top - 0.3 * height && run.within(left as u32, right as u32).is_some()
            };
            near.flat_map(|blob| &blob.runs).any(is_over)
        };
        let is_dashed = run.iter().filter(|(_, (.., is_apart))| *is_apart).count() > 3;
        // The tail of a `g` beside a typed underscore is only likely, and makes no underline.
        if run.iter().any(|&(_, (bar, length, is_apart))| {
            (length >= SURE * pitch.floor() || is_dashed && is_apart) && is_under_letter(bar)
        }) {
            masked.extend_from_slice(run);
        }
    }
    masked.sort_by_key(|&(index, _)| std::cmp::Reverse(index));
    let mut underlines = Vec::new();
    for (index, (bar, _, is_apart)) in masked {
        let blob = row.blobs.swap_remove(index);
        if is_apart {
            underlines.push(blob);
        } else {
            let (letters, underline) = parted(&blob, bar[1] as u32..bar[3] as u32, pitch);
            row.blobs.extend(letters);
            underlines.extend(underline);
        }
    }
    for blob in &mut row.blobs {
        let is_under = |bar: &Blob| overlap(bar.bounds, blob.bounds).0 > -0.3 * pitch;
        if underlines.iter().any(is_under) && blob.bounds[3] > foot_of(blob) + 0.06 * height {
            *blob = lifted(blob, foot_of(blob) - 0.1 * height, sheet);
        }
    }
    underlines
}

/// A letter that only rests on its underline has a paler seam between the two, which a descender lacks.
/// Returns it without what lies under such a seam, which is looked for below the row `top`.
fn lifted(blob: &Blob, top: f32, sheet: &Sheet) -> Blob {
    let mut columns = transposed(&blob.runs);
    for Run { y: x, left: start, right: end } in &mut columns {
        let contrast = |y: u32| f32::from(!sheet.picture.at(*x as usize, y as usize));
        let darkest = |rows: Range<u32>| rows.map(contrast).fold(0.0, f32::max);
        let is_seam = |&y: &u32| contrast(y) < SEAM * darkest(*start..y).min(darkest(y..*end));
        let highest = top.max(*end as f32 - 0.3 * sheet.size) as u32;
        *end = (highest.max(*start)..*end).find(is_seam).unwrap_or(*end);
    }
    Blob::new(transposed(&columns), blob.peak).expect("a seam has ink over it")
}

/// Parts a bar from the letters that come down into it. They keep the columns in which the ink is thicker than the bar.
fn parted(blob: &Blob, bar: Range<u32>, pitch: f32) -> (Option<Blob>, Option<Blob>) {
    let columns = transposed(&blob.runs);
    let meets = |run: &&Run| run.left < bar.end && run.right > bar.start;
    let thickness =
        crate::statistics::quantile(columns.iter().filter(meets).map(|run| run.len() as f32), 0.25)
            .unwrap_or(0.0);
    let is_bare = |run: &Run| meets(&run) && run.len() as f32 <= thickness + 1.0;
    // Between two crossings of one letter lies its own tail, as of a `g`.
    let thick = Vec::from_iter(columns.iter().filter(|run| meets(run) && !is_bare(run)).map(|run| run.y));
    let is_tail = |x: u32| {
        let after = thick.partition_point(|&other| other < x);
        after > 0 && thick.get(after).is_some_and(|&next| ((next - thick[after - 1]) as f32) < 0.55 * pitch)
    };
    let (bare, rest): (Vec<Run>, Vec<Run>) = columns.iter().partition(|run| is_bare(run) && !is_tail(run.y));
    (Blob::new(transposed(&rest), blob.peak), Blob::new(transposed(&bare), blob.peak))
}
