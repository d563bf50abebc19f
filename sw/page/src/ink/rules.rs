//! Takes borders, holes and ruled lines out of the ink, and frees the letters that touch them.
//!
//! The limits were set by hand, on the training pages of the typescripts and listings.

use super::{Blob, Blobs, Run};

/// A straight stroke of this many letter sizes is no letter's.
const RULE: f32 = 2.6;

/// Returns the blobs that are left, the level runs that were taken out of them, and the boxes of the blobs
/// that were large enough to be looked at.
pub(super) fn strip(mut blobs: Blobs, size: f32, reach: u32) -> (Blobs, Vec<Run>, Vec<[f32; 4]>) {
    let long = (RULE * size) as u32;
    let is_large = |blob: &Blob| {
        blob.width().max(blob.height()) >= long as f32 || blob.width().min(blob.height()) > 1.4 * size
    };
    let large: Vec<Blob> = blobs.list.extract_if(.., |blob| is_large(blob)).collect();
    let (mut bars, mut rest) = (Vec::new(), Vec::new());
    for blob in &large {
        let runs = blobs.runs(blob);
        let heights = column_heights(blob, runs);
        if is_solid(runs, &heights, size) {
            continue;
        }
        let mut heights = &heights[..];
        for &run in runs {
            let own;
            (own, heights) = heights.split_at(run.len() as usize);
            if run.len() >= long {
                bars.push(run);
                continue;
            }
            let mut left = run.left;
            for piece in own.chunk_by(|a, b| (u32::from(*a) >= long) == (u32::from(*b) >= long)) {
                let right = left + piece.len() as u32;
                if u32::from(piece[0]) < long {
                    rest.push(Run { y: run.y, left, right });
                }
                left = right;
            }
        }
    }
    rest.sort_unstable();
    bars.sort_unstable();
    blobs.append(Blobs::join(&rest, reach));
    (blobs, bars, large.iter().map(Blob::bounds).collect())
}

/// For each pixel of the runs in turn, the length of the upright run that holds it.
fn column_heights(blob: &Blob, runs: &[Run]) -> Vec<u16> {
    let mut heights = Vec::with_capacity(blob.area as usize);
    // For each column: the row in which it was last inked, and its height there.
    let mut columns = vec![(u32::MAX - 1, 0u16); (blob.right - blob.left) as usize];
    let span = |run: &Run| (run.left - blob.left) as usize..(run.right - blob.left) as usize;
    for run in runs {
        heights.extend(columns[span(run)].iter_mut().map(|column| {
            *column = (run.y, if column.0 + 1 == run.y { column.1.saturating_add(1) } else { 1 });
            column.1
        }));
    }
    let mut end = heights.len();
    for run in runs.iter().rev() {
        let start = end - run.len() as usize;
        for (height, column) in heights[start..end].iter_mut().zip(&mut columns[span(run)]) {
            *column = (run.y, if column.0 == run.y + 1 { column.1 } else { *height });
            *height = column.1;
        }
        end = start;
    }
    heights
}

/// Whether much of the blob is thicker than a letter both ways, as a border or a punched hole is.
fn is_solid(runs: &[Run], mut heights: &[u16], size: f32) -> bool {
    let (area, mut thick) = (heights.len(), 0);
    for run in runs {
        let own;
        (own, heights) = heights.split_at(run.len() as usize);
        if run.len() as f32 > 1.1 * size {
            thick += own.iter().filter(|&&height| f32::from(height) > 1.1 * size).count();
        }
    }
    3 * thick > area
}
