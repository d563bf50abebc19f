//! Light print in dark boxes, on a page that is otherwise dark on light.

use glyphwalk_model::Grey;

use super::blobs::{Blob, join, typical_size};
use super::runs::{Run, runs_under, transposed};
use crate::statistics::{level_quantile, weighted_median};

/// A box is darker than this share of the way from black to the paper. Cyan on blue has a half.
const DARK: f32 = 0.62;
/// Even bold print leaves this share of its box dark.
const LEAST_GROUND: f32 = 0.58;

/// The picture with each such box turned dark on light. `None` if it has none.
pub(crate) fn invert_dark_boxes(page: &Grey) -> Option<Grey> {
    let [black, paper] = [0.005, 0.95].map(|share| level_quantile(page.pixels(), share));
    let threshold = black + (DARK * f32::from(paper - black)) as u8;
    let blobs = join(&runs_under(page, threshold), 1, page);
    let (size, mut inverted) = (typical_size(&blobs), None);
    for blob in &blobs {
        // A box that stands alone is its own measure.
        let size = size.filter(|_| blobs.len() > 20).unwrap_or(blob.height().min(60.0) / 2.0);
        // A headline's `m` has a long run too, but not one over it and one under it.
        let margin = (0.8 * blob.width()).min((4.0 * size).max(blob.height()));
        let has_margin = || {
            let (upper, lower) =
                blob.runs.split_at(blob.runs.partition_point(|run| (run.y as f32) < blob.y()));
            [upper, lower].iter().all(|runs| runs.iter().any(|run| run.len() as f32 > margin))
        };
        if blob.height() < 1.15 * size
            || blob.width() < (1.5 * blob.height()).min(6.0 * size)
            || !has_margin()
        {
            continue;
        }
        let (spans, dark) = spans(blob, size);
        let area = spans.iter().map(|span| span.len()).sum::<u32>() as f32;
        let ground = weighted_median(
            blob.runs.iter().map(|run| (run.levels(page)[run.len() as usize / 2].into(), run.len() as f32)),
        )? as u8;
        let count = |levels: std::ops::RangeInclusive<u8>| {
            spans.iter().flat_map(|span| span.levels(page)).filter(|level| levels.contains(level)).count()
                as f32
        };
        // Under a marker the print is darker than its ground.
        let light = || {
            count(threshold.midpoint(paper)..=u8::MAX)
                - if ground.saturating_sub(black) > (paper - black) / 3 {
                    count(0..=black.midpoint(ground / 2))
                } else {
                    0.0
                }
        };
        // Between its letters, a box is dark from top to bottom. Letters that touch a table's rules are not.
        let between = || {
            transposed(&blob.runs)
                .iter()
                .map(|run| run.len() as f32)
                .filter(|&rows| rows > 1.15 * size)
                .sum::<f32>()
        };
        let is_box = blob.width() > 1.5 * blob.height() || area > 0.6 * blob.width() * blob.height();
        // Squared paper has rows that are as dark, but they lie apart.
        let tallest =
            || spans.chunk_by(|a, b| b.y <= a.y + 1).map(|rows| rows[rows.len() - 1].y - rows[0].y).max();
        if is_box
            && tallest().is_some_and(|rows| rows as f32 > 0.2 * blob.height())
            && (LEAST_GROUND * area..area - size * size / 4.0).contains(&dark)
            && light() > 0.3 * (area - dark)
            && between() > (0.4 * dark).min(0.2 * blob.width() * blob.height())
        {
            invert(page, inverted.get_or_insert_with(|| page.clone()), &spans, ground, paper);
        }
    }
    inverted
}

/// A blob's rows with their letters filled in, and the dark pixels in them. Dark letters that touch it are left out.
fn spans(blob: &Blob, size: f32) -> (Vec<Run>, f32) {
    let (mut spans, mut all_dark) = (Vec::new(), 0);
    for runs in blob.runs.chunk_by(|a, b| a.y == b.y && ((b.left - a.right) as f32) < 2.5 * size) {
        let span = Run { right: runs[runs.len() - 1].right, ..runs[0] };
        let dark: u32 = runs.iter().map(|run| run.len()).sum();
        if span.len() as f32 > size && 10 * dark > 3 * span.len() {
            // A letter at the box's side makes a notch in it.
            let end =
                |own: u32, side: f32| if (own as f32 - side).abs() < size / 2.0 { side as u32 } else { own };
            spans.push(Run {
                left: end(span.left, blob.bounds[0]),
                right: end(span.right, blob.bounds[2]),
                ..span
            });
            all_dark += dark;
        }
    }
    (spans, all_dark as f32)
}

/// Inverts the spans. Their soft rim would remain as a frame, so it is cleared, but for what is light enough for print.
fn invert(page: &Grey, out: &mut Grey, spans: &[Run], ground: u8, paper: u8) {
    let beyond = |span: &Run| span.left.saturating_sub(1) as usize..page.width().min(span.right as usize + 1);
    for span in spans {
        for y in (span.y as usize).saturating_sub(1)..page.height().min(span.y as usize + 2) {
            out.row_mut(y)[beyond(span)].fill(paper);
        }
    }
    for span in spans {
        let levels = out.row_mut(span.y as usize)[span.left as usize..].iter_mut().zip(span.levels(page));
        levels.for_each(|(out, level)| *out = paper.saturating_sub(level.saturating_sub(ground)));
    }
}
