//! Which way the lines run.

use crate::ink::{Blob, Ink};
use crate::statistics::{best_by, outward};

const MOST_DEGREES: f32 = 7.0;
/// More blobs than this add time and no accuracy.
const SAMPLE: usize = 1500;

fn letters(ink: &Ink) -> Vec<&Blob> {
    let sized = |blob: &&Blob| (0.55 * ink.size..2.0 * ink.size).contains(&blob.width().max(blob.height()));
    ink.blobs.list.iter().filter(sized).collect()
}

/// How far the lines fall for each pixel to the right: the slope along which letters' feet bunch most.
pub(crate) fn slope(ink: &Ink) -> f32 {
    let letters = letters(ink);
    let feet: Vec<(f32, f32)> = letters
        .iter()
        .step_by(letters.len() / SAMPLE + 1)
        .map(|blob| (blob.x(), blob.bottom as f32))
        .collect();
    let (width, height) = feet.iter().fold((0.0f32, 0.0f32), |(w, h), &(x, y)| (w.max(x), h.max(y)));
    let margin = 0.2 * width;
    let mut bins = Vec::new();
    let mut bunching = |slope: f32, bin: f32| {
        bins.clear();
        bins.resize(((height + 2.0 * margin) / bin) as usize + 3, 0.0f32);
        for &(x, y) in &feet {
            let place = (y - x * slope + margin) / bin;
            let (index, part) = (place as u32 as usize, place - place as u32 as f32);
            // A quadratic spline, so that the score does not depend on where the bins' edges fall.
            bins[index] += 0.5 * (1.0 - part).powi(2);
            bins[index + 1] += 0.5 + part * (1.0 - part);
            bins[index + 2] += 0.5 * part.powi(2);
        }
        bins.iter().map(|count| count * count).sum::<f32>()
    };
    let step = 0.25f32.to_radians();
    let coarse = best_by(outward((MOST_DEGREES * 4.0) as i32, step), |slope| bunching(slope, 0.2 * ink.size));
    let around = outward(10, step / 8.0).map(|change| coarse.unwrap_or(0.0) + change);
    let fine = best_by(around, |slope| bunching(slope, 0.08 * ink.size)).unwrap_or(0.0);
    // A few letters line up by chance at some angle.
    let is_clear =
        bunching(fine, 0.08 * ink.size) > (1.0 + 4.0 / feet.len() as f32) * bunching(0.0, 0.08 * ink.size);
    if is_clear { fine } else { 0.0 }
}

/// Whether most letters have their nearest neighbour above or below them.
pub(crate) fn lies_sideways(ink: &Ink) -> bool {
    let mut centres: Vec<(f32, f32)> = letters(ink).iter().map(|blob| (blob.x(), blob.y())).collect();
    centres.sort_by(|a, b| a.1.total_cmp(&b.1));
    let reach = 2.0 * ink.size;
    let mut lean = 0;
    for &(x, y) in centres.iter().step_by(centres.len() / 200 + 1) {
        let near = centres[centres.partition_point(|other| other.1 < y - reach)..]
            .iter()
            .take_while(|other| other.1 < y + reach);
        let steps = near
            .map(|other| ((other.0 - x).abs(), (other.1 - y).abs()))
            .filter(|&(dx, dy)| dx + dy > 0.4 * ink.size && dx < reach);
        lean += best_by(steps, |(dx, dy)| -(dx * dx + dy * dy))
            .map_or(0, |(dx, dy)| if dy > dx { 1 } else { -1 });
    }
    lean > 0
}
