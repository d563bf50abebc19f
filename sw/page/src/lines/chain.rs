//! Strings letters into lines, following each as it drifts.
//!
//! The limits were set by hand, on the training pages of the typescripts and listings.

use super::{Baseline, Body, Line};
use crate::ink::{Blob, Ink};
use crate::statistics::best_by;

/// A letter joins a line whose middle is this near to its own, in letter heights.
const REACH: f32 = 0.55;
/// No two lines have their baselines closer than this.
const CLOSEST: f32 = 0.95;

struct Chain<'i> {
    letters: Vec<&'i Blob>,
    /// Of its latest letters, with the page's slope taken out.
    middle: f32,
}

pub(super) fn lines(ink: &Ink, slope: f32, height: f32) -> Vec<Line<'_>> {
    let is_letter = |blob: &&Blob| {
        (0.5 * height..1.6 * height).contains(&blob.height()) && blob.area as f32 > 0.035 * height * height
    };
    let mut letters: Vec<&Blob> = ink.blobs.list.iter().filter(is_letter).collect();
    letters.sort_by_key(|blob| blob.left);

    // Kept in order from top to bottom.
    let mut chains: Vec<Chain> = Vec::new();
    for blob in letters {
        let middle = blob.y() - slope * blob.x();
        let place = chains.partition_point(|chain| chain.middle < middle);
        let distance = |chain: usize| (chains[chain].middle - middle).abs();
        match best_by(place.saturating_sub(1)..chains.len().min(place + 1), |chain| -distance(chain)) {
            Some(nearest) if distance(nearest) < REACH * height => {
                let chain = &mut chains[nearest];
                chain.letters.push(blob);
                chain.middle += (middle - chain.middle) / chain.letters.len().min(6) as f32;
            }
            _ => chains.insert(place, Chain { letters: vec![blob], middle }),
        }
    }
    let fit = |letters: Vec<_>| Line {
        baseline: Baseline::fit(&Body::of_blobs(&letters), slope, height),
        letters,
        on_row: false,
        runs: Vec::new(),
    };
    let mut lines: Vec<Line> = chains.into_iter().map(|chain| fit(chain.letters)).collect();

    // Raised letters, stray marks and the two halves of a bent line make chains too close to stand apart.
    while let Some((index, gap)) = closest_pair(&lines).filter(|&(_, gap)| gap < CLOSEST * height) {
        let (mut upper, mut lower) = (lines.remove(index), lines.remove(index));
        if upper.letters.len() < lower.letters.len() {
            std::mem::swap(&mut upper, &mut lower);
        }
        // Letters that stand far off would only bend the baseline; they are claimed later, if they belong.
        if gap < REACH * height || 4 * lower.letters.len() > upper.letters.len() {
            upper.letters.append(&mut lower.letters);
            upper.letters.sort_by_key(|blob| blob.left);
            upper = fit(upper.letters);
        }
        lines.insert(index, upper);
    }
    lines
}

/// The upper of the two neighbouring lines that are closest, and their distance where the shorter lies.
fn closest_pair(lines: &[Line<'_>]) -> Option<(usize, f32)> {
    let gaps = lines.windows(2).map(|pair| {
        let shorter = if pair[0].letters.len() < pair[1].letters.len() { &pair[0] } else { &pair[1] };
        let x = shorter.letters[shorter.letters.len() / 2].x();
        (pair[1].baseline.at(x) - pair[0].baseline.at(x)).abs()
    });
    best_by(gaps.enumerate(), |(_, gap)| -gap)
}
