//! Cuts a phrase's blobs into the pieces that glyphs are made of.
//!
//! The limits were set by hand, on the training pages.

use crate::boxes::{Bounds, overlap, union};
use crate::ink::Blob;
use crate::statistics::best_by;

/// A letter may reach this far into the next cell, in pitches.
const OVERHANG: f32 = 0.2;
/// Cuts through a blob lie at least this many letter heights apart: about a stem with its serifs.
const NARROWEST: f32 = 0.17;

/// Ink that no cut of a setting parts.
pub(super) struct Piece {
    /// Never empty.
    pub blobs: Vec<Blob>,
    /// The pixels of ink that the cut at its left goes through.
    pub severed: u32,
    /// Of its cell, if it was cut by a grid.
    pub middle: Option<f32>,
}

impl Piece {
    pub(super) fn area(&self) -> u32 {
        self.blobs.iter().map(|blob| blob.area).sum()
    }

    pub(super) fn bounds(&self) -> [f32; 4] {
        self.blobs.iter().map(|blob| blob.bounds).fold(self.blobs[0].bounds, union)
    }
}

/// The ink in each of a blob's columns.
pub(super) fn column_ink<'b>(
    blobs: impl IntoIterator<Item = &'b Blob>,
    [left, _, right, _]: [f32; 4],
) -> Vec<u32> {
    let mut steps = vec![0u32; (right - left) as usize + 1];
    for run in blobs.into_iter().flat_map(|blob| &blob.runs) {
        let [from, to] = [run.left, run.right].map(|x| (x - left as u32) as usize);
        (steps[from], steps[to]) = (steps[from].wrapping_add(1), steps[to].wrapping_sub(1));
    }
    steps.pop();
    steps
        .into_iter()
        .scan(0u32, |ink, step| Some(std::mem::replace(ink, ink.wrapping_add(step)).wrapping_add(step)))
        .collect()
}

/// The parts of a blob between cuts, which count from its left edge.
fn parted<'b>(blob: &'b Blob, cuts: &'b [usize], ink: &'b [u32]) -> impl Iterator<Item = Option<Piece>> {
    let edges = [0].into_iter().chain(cuts.iter().copied());
    edges.zip(cuts.iter().copied().chain([ink.len()])).map(|(from, to)| {
        let [left, right] = [from, to].map(|x| blob.bounds[0] as u32 + x as u32);
        let severed = if from == 0 { 0 } else { ink[from].min(ink[from - 1]) };
        Some(Piece { blobs: vec![blob.within(left, right)?], severed, middle: None })
    })
}

/// The ink of each cell that has any. A blob is cut only if it is too wide for one.
pub(super) fn by_grid(blobs: &[Blob], middles: &[f32], pitch: f32) -> Vec<Piece> {
    let lines = Vec::from_iter(middles.windows(2).map(|pair| pair[0].midpoint(pair[1])));
    let cell_of = |x: f32| lines.partition_point(|&line| line < x);
    let mut cells =
        Vec::from_iter(middles.iter().map(|&x| Piece { blobs: Vec::new(), severed: 0, middle: Some(x) }));
    for blob in blobs {
        let (first, last) =
            (cell_of(blob.bounds[0] + OVERHANG * pitch), cell_of(blob.bounds[2] - OVERHANG * pitch));
        if first >= last || blob.width() < 0.89 * pitch && 3.0 * blob.height() > pitch {
            cells[cell_of(blob.x())].blobs.push(blob.clone());
            continue;
        }
        // Where heavy letters touch, the thinnest place is inside one of them, so the grid knows better.
        let side = |cell: usize| lines[cell].ceil() as u32;
        for (cell, piece) in (first..=last).zip(&mut cells[first..]) {
            piece.blobs.extend(blob.within(
                if cell == first { 0 } else { side(cell - 1) },
                if cell == last { u32::MAX } else { side(cell) },
            ));
        }
    }
    cells.into_iter().filter(|cell| !cell.blobs.is_empty()).collect()
}

/// A piece for each blob, or for each part of one between its thin places if `is_fine`. A dot, an accent or a
/// crumb goes with what it stands over.
pub(super) fn by_gaps(blobs: &[Blob], height: f32, is_fine: bool) -> Vec<Piece> {
    let mut parts = Vec::new();
    for blob in blobs {
        if is_fine && blob.width() > 2.5 * NARROWEST * height && blob.height() > 0.3 * height {
            let ink = column_ink([blob], blob.bounds);
            parts.extend(parted(blob, &thin_places(&ink, height), &ink).flatten());
        } else {
            parts.push(Piece { blobs: vec![blob.clone()], severed: 0, middle: None });
        }
    }
    parts.sort_by(|a, b| a.blobs[0].x().total_cmp(&b.blobs[0].x()));
    let boxes = Vec::from_iter(parts.iter().map(|part| (part.blobs[0].bounds, part.blobs[0].area)));
    let mut pieces = Vec::from_iter(parts.into_iter().map(Some));
    let mut order = Vec::from_iter(0..boxes.len());
    order.sort_by_key(|&index| boxes[index].1);
    for index in order {
        let (own, area) = boxes[index];
        let near = (index.saturating_sub(2)..boxes.len().min(index + 3))
            .filter(|&other| other != index && pieces[other].is_some() && boxes[other].1 >= area);
        let shared = |other: usize| overlap(own, boxes[other].0).0 / own.width().min(boxes[other].0.width());
        // A full stop that is tucked under an `r` or a `P` is no part of it.
        let is_part = |&other: &usize| match overlap(own, boxes[other].0) {
            (across, _) if (area as f32) < 0.006 * height * height => across > -0.3 * height,
            (_, ..=0.0) => shared(other) > 0.4,
            _ => shared(other) > 0.95,
        };
        if let Some(owner) = best_by(near.filter(is_part), shared)
            && let Some(part) = pieces[index].take()
            && let Some(owner) = &mut pieces[owner]
        {
            owner.blobs.extend(part.blobs);
        }
    }
    pieces.into_iter().flatten().collect()
}

/// The columns at which letters that touch may part, from left to right.
fn thin_places(ink: &[u32], height: f32) -> Vec<usize> {
    let apart = ((NARROWEST * height) as usize).max(2);
    let around = |x: usize, reach: usize| &ink[x.saturating_sub(reach)..ink.len().min(x + reach)];
    // In a long thin stroke, the cut leans to the middle.
    let thickness = |x: usize| {
        ink[x].min(ink[x - 1]) as f32 + 0.2 * around(x, apart).iter().sum::<u32>() as f32 / (2 * apart) as f32
    };
    let mut places = Vec::from_iter((apart..ink.len().saturating_sub(apart - 1)).map(|x| (thickness(x), x)));
    places.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut cuts: Vec<usize> = Vec::new();
    for (_, x) in places {
        let (after, own) = (cuts.partition_point(|&cut| cut < x), ink[x].min(ink[x - 1]));
        let (left, right) = (
            after.checked_sub(1).map_or(0, |before| cuts[before]),
            cuts.get(after).copied().unwrap_or(ink.len()),
        );
        let is_dip =
            around(x, apart / 2 + 1).iter().all(|&other| other >= own) && (own as f32) < 0.8 * height;
        if x - left >= apart && right - x >= apart && (is_dip || (right - left) as f32 > 0.9 * height) {
            cuts.insert(after, x);
        }
    }
    cuts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stems_that_touch_by_a_serif_are_parted_there() {
        let ink = [[20; 5], [2; 5], [20; 5], [3, 3, 1, 3, 3], [20; 5]].concat();
        let cuts = thin_places(&ink, 24.0);
        assert!(
            matches!(cuts[..], [5..=10, .., 17..=18]) && cuts.iter().all(|&x| ink[x].min(ink[x - 1]) < 4),
            "{cuts:?}"
        );
    }
}
