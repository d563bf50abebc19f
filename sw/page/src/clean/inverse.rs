//! White print in dark boxes, on a page that is otherwise dark on light.

use std::ops::Range;

use glyphwalk_model::Grey;

use super::Histogram;
use crate::ink::{Blob, Blobs, Run};

/// Print covers at most about a third of its box, even when bold, and a box with no print is a plain bar.
const DARK_SHARE: Range<f32> = 0.6..0.995;

/// The picture with each such box turned dark on light. `None` if it has none. `size` is a letter's height.
pub(crate) fn invert_dark_boxes(page: &Grey, size: f32) -> Option<Grey> {
    let levels = Histogram::of(page);
    let (dark, light) = (levels.quantile(0.005), levels.quantile(0.95));
    let blobs = Blobs::darker_than(page, dark.midpoint(light) as u8);
    let mut inverted = None;
    for blob in blobs.list.iter().filter(|blob| blob.width() > 1.5 * size && blob.height() > 1.1 * size) {
        let runs = blobs.runs(blob);
        let rows = outline(blob, runs, size as usize);
        let area: usize = rows.iter().map(Range::len).sum();
        if DARK_SHARE.contains(&(blob.area as f32 / area as f32)) {
            let middles =
                runs.iter().map(|run| page.at(run.left.midpoint(run.right) as usize, run.y as usize));
            let ground = crate::statistics::median(middles.map(f32::from))?;
            let picture = inverted.get_or_insert_with(|| page.clone());
            invert(page, picture, blob.top as usize, &rows, (ground as u8, light as u8));
        }
    }
    inverted
}

/// The columns that the blob spans in each row, with the notches filled that letters make in its sides.
fn outline(blob: &Blob, runs: &[Run], notch: usize) -> Vec<Range<usize>> {
    let mut rows = vec![(usize::MAX, 0); blob.height() as usize];
    for run in runs {
        let row = &mut rows[(run.y - blob.top) as usize];
        *row = (row.0.min(run.left as usize), row.1.max(run.right as usize));
    }
    let widest =
        |rows: &[(usize, usize)]| rows.iter().fold((usize::MAX, 0), |a, b| (a.0.min(b.0), a.1.max(b.1)));
    let filled = |y: usize| {
        let (above, below) =
            (widest(&rows[y.saturating_sub(notch)..=y]), widest(&rows[y..rows.len().min(y + notch + 1)]));
        above.0.max(below.0)..above.1.min(below.1)
    };
    (0..rows.len()).map(filled).collect()
}

/// Inverts the inside of the outline, and clears its soft rim, which would remain as a frame.
fn invert(page: &Grey, out: &mut Grey, top: usize, rows: &[Range<usize>], (ground, paper): (u8, u8)) {
    const RIM: usize = 2;
    for (y, row) in (top..).zip(rows) {
        for y in y.saturating_sub(RIM)..page.height().min(y + RIM + 1) {
            out.row_mut(y)[row.start.saturating_sub(RIM)..page.width().min(row.end + RIM)].fill(paper);
        }
    }
    for (y, near) in (top + 1..).zip(rows.windows(3)) {
        let (left, right) =
            near.iter().fold((0, usize::MAX), |(a, b), row| (a.max(row.start), b.min(row.end)));
        for x in left + 1..right.saturating_sub(1) {
            out.row_mut(y)[x] = paper.saturating_sub(page.at(x, y).saturating_sub(ground));
        }
    }
}
