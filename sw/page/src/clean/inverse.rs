//! White print in dark boxes, on a page that is otherwise dark on light.

use std::ops::Range;

use glyphwalk_model::Grey;

use super::Histogram;
use crate::ink::{Blobs, Run};

/// Print covers at most about a third of its box, even when bold, and a box with no print is a plain bar.
const DARK_SHARE: Range<f32> = 0.6..0.995;

/// The picture with each such box turned dark on light. `None` if it has none. `size` is a letter's height.
pub(crate) fn invert_dark_boxes(page: &Grey, size: f32) -> Option<Grey> {
    let levels = Histogram::of(page);
    let (dark, light) = (levels.quantile(0.005), levels.quantile(0.95));
    let blobs = Blobs::darker_than(page, dark.midpoint(light) as u8);
    let mut inverted = None;
    for blob in blobs.list.iter().filter(|blob| blob.width() > 1.5 * size && blob.height() > 1.1 * size) {
        let runs = without_fringe(blobs.runs(blob), size);
        let Some(top) = runs.first().map(|run| run.y as usize) else { continue };
        let rows = outline(runs, size as usize);
        let area: usize = rows.iter().map(Range::len).sum();
        let dark: u32 = runs.iter().map(|run| run.len()).sum();
        if DARK_SHARE.contains(&(dark as f32 / area as f32)) {
            let middles =
                runs.iter().map(|run| page.at(run.left.midpoint(run.right) as usize, run.y as usize));
            let ground = crate::statistics::median(middles.map(f32::from))?;
            let picture = inverted.get_or_insert_with(|| page.clone());
            invert(page, picture, top, &rows, (ground as u8, light as u8));
        }
    }
    inverted
}

/// A blob's runs, less the rows at its top and bottom that are short or mostly light: those hold dark letters that
/// touch the box.
fn without_fringe(runs: &[Run], size: f32) -> &[Run] {
    let is_light = |row: &&[Run]| {
        let dark: u32 = row.iter().map(|run| run.len()).sum();
        2 * dark < row[row.len() - 1].right - row[0].left || (dark as f32) < size
    };
    let rows = || runs.chunk_by(|a, b| a.y == b.y);
    let above: usize = rows().take_while(is_light).map(<[_]>::len).sum();
    let below: usize = rows().rev().take_while(is_light).map(<[_]>::len).sum();
    runs.get(above..runs.len() - below).unwrap_or_default()
}

/// The columns that a box spans in each row, with the notches filled that letters make in its sides.
fn outline(runs: &[Run], notch: usize) -> Vec<Range<usize>> {
    let ends = |row: &[Run]| (row[0].left as usize, row[row.len() - 1].right as usize);
    let rows: Vec<(usize, usize)> = runs.chunk_by(|a, b| a.y == b.y).map(ends).collect();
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
