//! Tells strokes from the edges of dark areas: a photographed sheet's rim, a shadow, a picture or a grey box.
//!
//! The paper's light is known only tile by tile, so the threshold finds a band of ink along the dark side of
//! such an edge. A stroke has lighter ground on both sides, and that band on one alone.

use glyphwalk_model::Grey;

use super::{Blob, Blobs, Run};

/// Both sides of a stroke are lighter than it by this share of what the lightest side is. Black print on
/// the darkest highlighter still has a half.
const BOTH_SIDES: f32 = 0.35;
/// A blob that is this many times as wide as it is high is flat. No single letter is.
const FLAT: f32 = 3.0;
/// So many points of a blob are looked at.
const SAMPLES: usize = 5;

/// Takes the edges out of the blobs and the bars. `size` is a letter's.
pub(super) fn remove(page: &Grey, blobs: &mut Blobs, bars: &mut Vec<Run>, size: f32) {
    let reach = size as usize;
    let is_edge = |blobs: &Blobs, blob: &Blob| {
        let runs = blobs.runs(blob);
        let samples = (0..SAMPLES).map(|sample| runs[(2 * sample + 1) * runs.len() / (2 * SAMPLES)]);
        let is_flat = blob.width() > FLAT * blob.height();
        samples.filter(|&run| is_in_stroke(page, run, reach, is_flat)).nth(1).is_none()
    };
    let list = std::mem::take(&mut blobs.list);
    blobs.list = list.into_iter().filter(|blob| !is_edge(blobs, blob)).collect();
    bars.retain(|&bar| is_in_stroke(page, bar, reach, true));
}

/// Whether the middle of a run has lighter ground within `reach` pixels on two opposite sides.
/// For a flat blob they must be above and below, since a jagged edge has lighter pixels along it.
fn is_in_stroke(page: &Grey, run: Run, reach: usize, is_flat: bool) -> bool {
    let (x, y) = (run.left.midpoint(run.right) as usize, run.y as usize);
    let (row, level) = (page.row(y), page.at(x, y));
    let lightest_in = |rows: std::ops::Range<usize>| rows.map(|y| page.at(x, y)).max();
    let sides = [
        row[x.saturating_sub(reach)..x].iter().copied().max(),
        row[x..row.len().min(x + reach)].iter().copied().max(),
        lightest_in(y.saturating_sub(reach)..y),
        lightest_in(y..page.height().min(y + reach)),
    ];
    let [left, right, above, below] = sides.map(|side| f32::from(side.unwrap_or(0).saturating_sub(level)));
    let across = if is_flat { 0.0 } else { left.min(right) };
    across.max(above.min(below)) >= BOTH_SIDES * left.max(right).max(above).max(below)
}
