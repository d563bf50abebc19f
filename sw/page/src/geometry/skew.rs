//! Which way the lines run.

use std::f32::consts::{FRAC_PI_2, PI};

use crate::ink::Ink;
use crate::statistics::{best_by, outward};

/// How far from level, or from a first guess, the lines are looked for.
const MOST_DEGREES: f32 = 7.0;
/// More blobs than this add time and no accuracy.
const SAMPLE: usize = 1500;

/// How closely heights gather in rows: the sum of the squares of their counts in bins of a given size.
pub(super) fn bunching(heights: impl Iterator<Item = f32> + Clone, bin: f32) -> f32 {
    /// Bounds the memory that a wild guess at a perspective can take.
    const MOST_BINS: f32 = 1e6;
    let (least, most) = heights.clone().fold((f32::MAX, f32::MIN), |(a, b), y| (a.min(y), b.max(y)));
    if !(0.0..MOST_BINS).contains(&((most - least) / bin)) {
        return 0.0;
    }
    let mut bins = vec![0.0f32; ((most - least) / bin) as usize + 3];
    for height in heights {
        let place = (height - least) / bin;
        let (index, part) = (place as u32 as usize, place - place as u32 as f32);
        // A quadratic spline, so that the score does not depend on where the bins' edges fall.
        bins[index] += 0.5 * (1.0 - part).powi(2);
        bins[index + 1] += 0.5 + part * (1.0 - part);
        bins[index + 2] += 0.5 * part.powi(2);
    }
    bins.iter().map(|count| count * count).sum()
}

/// How far nearly level lines fall for each pixel to the right: the slope along which letters' feet bunch most.
pub(crate) fn slope(ink: &Ink, size: f32) -> f32 {
    let letters = ink.letters();
    let sample = letters.iter().step_by(letters.len() / SAMPLE + 1);
    let feet: Vec<(f32, f32)> = sample.map(|blob| (blob.x(), blob.bounds[3])).collect();
    let score = |slope: f32, bin: f32| bunching(feet.iter().map(|(x, y)| y - x * slope), bin * size);
    let step = 0.25f32.to_radians();
    let coarse = best_by(outward((MOST_DEGREES * 4.0) as i32, step), |slope| score(slope, 0.2));
    let around = outward(10, step / 8.0).map(|change| coarse.unwrap_or(0.0) + change);
    let fine = best_by(around, |slope| score(slope, 0.08)).unwrap_or(0.0);
    // A few letters line up by chance at some angle.
    let is_clear = score(fine, 0.08) > (1.0 + 4.0 / feet.len() as f32) * score(0.0, 0.08);
    if is_clear { fine } else { 0.0 }
}

/// The angle at which the lines fall to the right, in radians from -π/2 to π/2. It is exactly 0 or π/2
/// if they are near enough to that for [`slope`] to find them.
pub(crate) fn direction(ink: &Ink, size: f32) -> f32 {
    let centres = centres(ink);
    let rough = to_neighbours(&centres, size);
    let square = if rough.abs() > FRAC_PI_2 / 2.0 { FRAC_PI_2 } else { 0.0 };
    let is_square = |angle: f32, degrees: f32| (angle.abs() - square).abs() < degrees.to_radians();
    if is_square(rough, MOST_DEGREES / 2.0) {
        return square;
    }
    let sample = centres.iter().step_by(centres.len() / SAMPLE + 1);
    let score = |angle: f32| {
        let (sin, cos) = angle.sin_cos();
        bunching(sample.clone().map(|(x, y)| y * cos - x * sin), 0.3 * size)
    };
    let best_near = |guess: f32, steps: f32| {
        best_by(outward(steps as i32, 0.25f32.to_radians()).map(|change| guess + change), score)
            .unwrap_or(guess)
    };
    let (tilted, level) = (best_near(rough, 8.0 * MOST_DEGREES), best_near(square, 4.0 * MOST_DEGREES));
    let is_clear = score(tilted) > (1.0 + 1.0 / centres.len() as f32) * score(level);
    if is_clear && !is_square(tilted, MOST_DEGREES - 1.0) {
        (tilted + FRAC_PI_2).rem_euclid(PI) - FRAC_PI_2
    } else {
        square
    }
}

/// The middles of the letters, from top to bottom.
pub(super) fn centres(ink: &Ink) -> Vec<(f32, f32)> {
    let mut centres: Vec<(f32, f32)> = ink.letters().iter().map(|blob| (blob.x(), blob.y())).collect();
    centres.sort_by(|a, b| a.1.total_cmp(&b.1));
    centres
}

/// The mean direction from a letter to its nearest neighbour (O'Gorman, 1993).
fn to_neighbours(centres: &[(f32, f32)], size: f32) -> f32 {
    let reach = 2.0 * size;
    // Angles are doubled, so that opposite steps add up.
    let (mut cos, mut sin) = (0.0, 0.0);
    for &(x, y) in centres.iter().step_by(centres.len() / 200 + 1) {
        let near = centres[centres.partition_point(|other| other.1 < y - reach)..]
            .iter()
            .take_while(|other| other.1 < y + reach);
        let steps = near
            .map(|other| (other.0 - x, other.1 - y))
            .filter(|&(dx, dy)| dx.abs() + dy.abs() > 0.4 * size && dx.abs() < reach);
        if let Some((dx, dy)) = best_by(steps, |(dx, dy)| -(dx * dx + dy * dy)) {
            let square = dx * dx + dy * dy;
            (cos, sin) = (cos + (dx * dx - dy * dy) / square, sin + 2.0 * dx * dy / square);
        }
    }
    f32::atan2(sin, cos) / 2.0
}
