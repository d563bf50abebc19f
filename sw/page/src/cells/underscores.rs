//! Finds underscores, and masks those that underline other characters.
//!
//! The limits were set by hand, on the training pages of the typescripts and listings.

use std::ops::Range;

use super::{Gauge, Strip};

/// Underscores lie between these depths under the baseline, in letter heights.
const DEPTHS: Range<f32> = 0.06..0.62;
/// A row is surely an underscore if ink covers this share of the cell, which no descender does...
const SURE: f32 = 0.92;
/// ...and beside one, at the same depth, this share is enough.
const LIKELY: f32 = 0.55;

/// For each cell's middle and baseline, whether it was underlined. A run of underscores with
/// nothing above any of them is left alone, for it is text.
pub(super) fn mask(strip: &mut Strip, places: &[(f32, f32)], gauge: Gauge) -> Vec<bool> {
    let columns = |strip: &Strip, cell: usize| {
        strip.columns(places[cell].0 - gauge.pitch / 2.0, places[cell].0 + gauge.pitch / 2.0)
    };
    let rows_covered = |cell: usize, rows: Range<usize>, share: f32| -> Option<Range<usize>> {
        let row =
            |depth: f32| ((places[cell].1 + depth * gauge.height + 0.5) as usize).min(strip.solid.height());
        let columns = columns(strip, cell);
        let covered = |&y: &usize| strip.ink_in(y, columns.clone()) as f32 >= share * gauge.pitch.floor();
        let mut found = (rows.start.max(row(DEPTHS.start))..rows.end.min(row(DEPTHS.end))).filter(covered);
        let first = found.next()?;
        Some(first..found.next_back().unwrap_or(first) + 1)
    };
    let mut bars: Vec<_> = (0..places.len()).map(|cell| rows_covered(cell, 0..usize::MAX, SURE)).collect();
    let is_sure: Vec<bool> = bars.iter().map(Option::is_some).collect();
    let pairs = (1..places.len()).map(|cell| (cell - 1, cell));
    for (from, to) in pairs.clone().chain(pairs.rev().map(|(left, right)| (right, left))) {
        if let (Some(bar), None) = (&bars[from], &bars[to]) {
            bars[to] = rows_covered(to, bar.start.saturating_sub(1)..bar.end + 1, LIKELY);
        }
    }

    let has_letter = |strip: &Strip, cell: usize| {
        let rows = 0..((places[cell].1 - 0.15 * gauge.height) as usize).min(strip.solid.height());
        let ink: u32 = rows.map(|y| strip.ink_in(y, columns(strip, cell))).sum();
        ink as f32 > 0.04 * gauge.pitch * gauge.height
    };
    let mut underlined = vec![false; places.len()];
    let cells: Vec<usize> = (0..places.len()).collect();
    for run in
        cells.chunk_by(|&a, &b| bars[a].is_some() && bars[b].is_some()).filter(|run| bars[run[0]].is_some())
    {
        // The tail of a `g` beside a typed underscore is only likely, and makes no underline.
        if run.iter().any(|&cell| is_sure[cell] && has_letter(strip, cell)) {
            for &cell in run {
                underlined[cell] = true;
                // An underline's ends often reach into the next cell.
                let own = columns(strip, cell);
                let spill = |end: usize| if cell == end { (gauge.pitch * 0.45) as usize } else { 1 };
                let reach = own.start.saturating_sub(spill(run[0]))
                    ..(own.end + spill(run[run.len() - 1])).min(strip.solid.width());
                erase(strip, reach, bars[cell].clone().unwrap_or_default(), places[cell].1, gauge);
            }
        }
    }
    underlined
}

/// Clears a bar and its ragged edges, except where a descender comes down into it.
fn erase(strip: &mut Strip, columns: Range<usize>, bar: Range<usize>, baseline: f32, gauge: Gauge) {
    let edge = 1 + (gauge.height / 24.0) as usize;
    let rows = bar.start.saturating_sub(edge)..(bar.end + edge).min(strip.solid.height());
    // If the bar is close under the letters, only ink on both sides of it shows a descender.
    let is_clear_of_letters = rows.start as f32 > baseline;
    let descends = |x: usize| {
        let is_ink = |y: usize| y < strip.solid.height() && strip.solid.at(x, y) == 1;
        is_ink(rows.start)
            && is_ink(rows.start + 1)
            && (is_clear_of_letters || is_ink(rows.end.saturating_sub(1)))
    };
    // The tail of a `g` lies along the bar, and shows only where the bar is thicker than it should be.
    let is_thick = |x: usize| {
        let is_ink = |rows: Range<usize>| {
            rows.end <= strip.solid.height() && rows.into_iter().all(|y| strip.solid.at(x, y) == 1)
        };
        is_clear_of_letters && is_ink(rows.start..bar.start) || is_ink(bar.end..rows.end)
    };
    let mut kept: Vec<bool> = columns.clone().map(descends).collect();
    if kept.contains(&true) {
        let thick = || {
            columns
                .clone()
                .enumerate()
                .filter(|&(index, x)| kept[index] || is_thick(x))
                .map(|(index, _)| index)
        };
        let (first, last) = (thick().next().unwrap_or(0), thick().next_back().unwrap_or(0));
        if (last - first) as f32 <= 0.85 * gauge.pitch {
            kept[first..=last].fill(true);
        }
    }
    for (x, _) in columns.zip(kept).filter(|&(_, kept)| !kept) {
        for y in rows.clone() {
            (strip.solid.row_mut(y)[x], strip.shade.row_mut(y)[x]) = (0, 0);
        }
    }
}
