//! Lines of print, their baselines, and the ink that belongs to each.

mod baseline;
mod chain;
mod claim;
mod height;

use crate::ink::{Blob, Ink, Run};
use crate::statistics::quantile;
pub(crate) use baseline::{Baseline, Body};
pub(crate) use claim::claim_ink;
pub(crate) use height::letter_height;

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
    let lines = chain::lines(ink, slope, rough);
    let bodies: Vec<Vec<Body>> = lines.iter().map(|line| Body::of_blobs(&line.letters)).collect();
    let height =
        letter_height(bodies.iter().zip(&lines).map(|(bodies, line)| (&bodies[..], &line.baseline)), rough);
    Some((chain::lines(ink, slope, height), height))
}
