//! Lines of print, their baselines, and the ink that belongs to each.

mod baseline;
mod chain;
mod claim;

use crate::ink::{Blob, Ink, Run};
use crate::statistics::{median, quantile};
pub(crate) use baseline::Baseline;
pub(crate) use claim::claim_ink;

pub(crate) struct Line<'i> {
    /// Its blobs of a letter's size, from left to right.
    pub letters: Vec<&'i Blob>,
    pub baseline: Baseline,
    /// All its ink, once that has been claimed.
    pub runs: Vec<Run>,
}

impl Line<'_> {
    fn span(&self) -> (f32, f32) {
        let right = self.letters.iter().map(|blob| blob.right).max().unwrap_or(0);
        (self.letters.first().map_or(0, |blob| blob.left) as f32, right as f32)
    }
}

/// The lines from top to bottom, and the height of capitals and ascenders.
pub(crate) fn find(ink: &Ink, slope: f32) -> Option<(Vec<Line<'_>>, f32)> {
    let sized = ink
        .blobs
        .list
        .iter()
        .map(Blob::height)
        .filter(|height| (0.5 * ink.size..2.0 * ink.size).contains(height));
    let rough = quantile(sized, 0.8)?;
    let height = letter_height(&chain::lines(ink, slope, rough), rough)?;
    Some((chain::lines(ink, slope, height), height))
}

/// The usual height among the taller letters that stand on a baseline.
fn letter_height(lines: &[Line<'_>], rough: f32) -> Option<f32> {
    let longest = lines.iter().map(|line| line.letters.len()).max()?;
    let mut heights = Vec::new();
    for line in lines.iter().filter(|line| 8 * line.letters.len() >= longest) {
        for blob in &line.letters {
            let baseline = line.baseline.at(blob.x());
            if (blob.bottom as f32 - baseline).abs() <= 0.1 * rough + 0.5
                && blob.width() > 0.4 * blob.height()
            {
                heights.push(baseline - blob.top as f32);
            }
        }
    }
    let Some(tall) = quantile(heights.iter().copied(), 0.92) else { return Some(rough) };
    median(heights.into_iter().filter(|&height| height >= 0.87 * tall)).map(|height| height.max(0.6 * rough))
}
