//! Lines of print, their baselines, and the ink that belongs to each.

mod baseline;
mod chain;
mod claim;
mod fine_print;
mod height;

use crate::ink::{Blob, Ink, Run};
use crate::statistics::{best_by, quantile};
pub(crate) use baseline::{Baseline, Body};
pub(crate) use claim::claim_ink;
pub(crate) use fine_print::count_fine_print;
pub(crate) use height::letter_height;

/// Small letters are about this share of the capitals' height: 0.75 in DejaVu Sans Mono, and less in Courier.
pub(crate) const X_HEIGHT: f32 = 0.73;

pub(crate) struct Line<'i> {
    /// Its blobs of a letter's size, from left to right.
    pub letters: Vec<&'i Blob>,
    pub baseline: Baseline,
    /// Whether the baseline is from the rows of the page, and not from these letters.
    pub on_row: bool,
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
    Some((of_height(ink, slope, height), height))
}

/// The lines whose capitals are about that high, from top to bottom.
pub(crate) fn of_height(ink: &Ink, slope: f32, height: f32) -> Vec<Line<'_>> {
    let mut lines = chain::lines(ink, slope, height);
    put_on_rows(&mut lines, slope, height);
    lines
}

/// A short line of brackets or broken letters does not show its own baseline. If it is near one of the
/// evenly spaced rows that the lines around it keep, it takes that.
fn put_on_rows(lines: &mut [Line<'_>], slope: f32, height: f32) {
    let is_whole = |blob: &&&Blob| blob.width() > 0.45 * blob.height() && blob.height() > 0.62 * height;
    let is_vague =
        |line: &Line<'_>| line.letters.len() < 6 && line.letters.iter().filter(is_whole).count() == 0;
    let firm: Vec<Baseline> =
        lines.iter().filter(|line| line.letters.len() >= 6).map(|line| line.baseline.clone()).collect();
    let Some(spacing) = quantile(firm.windows(2).map(|pair| pair[1].level() - pair[0].level()), 0.3) else {
        return;
    };
    for line in lines.iter_mut().filter(|line| is_vague(line)) {
        let x = line.letters[0].x();
        let own = line.baseline.at(x);
        let Some(near) = best_by(firm.iter().map(|firm| firm.at(x)), |level| -(level - own).abs()) else {
            return;
        };
        let rows = ((own - near) / spacing).round();
        if (1.0..4.0).contains(&rows.abs()) && (near + rows * spacing - own).abs() < 0.55 * height {
            (line.baseline, line.on_row) =
                (Baseline::straight(near + rows * spacing - slope * x, slope), true);
        }
    }
}
