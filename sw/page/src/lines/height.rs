use crate::statistics::nearness;

use super::{Baseline, Body};

/// The height of capitals and ascenders: the tallest height that is common among letters on a baseline.
pub(crate) fn letter_height<'l>(
    lines: impl Iterator<Item = (&'l [Body], &'l Baseline)> + Clone,
    rough: f32,
) -> f32 {
    let longest = lines.clone().map(|(bodies, _)| bodies.len()).max().unwrap_or(0);
    // In steps of a hundredth of `rough`.
    let mut counts = [0.0f32; 200];
    for (bodies, baseline) in lines.filter(|(bodies, _)| 8 * bodies.len() >= longest) {
        for body in bodies.iter().filter(|body| body.width > 0.4 * body.height()) {
            let baseline = baseline.at(body.x);
            if (body.bottom - baseline).abs() <= 0.1 * rough + 0.5 {
                let height = (baseline.midpoint(body.bottom) - body.top) / rough;
                counts[((100.0 * height + 0.5) as usize).min(counts.len() - 1)] += 1.0;
            }
        }
    }
    let reach = 7.0 + 100.0 / rough;
    let around = |step: usize| {
        (0..)
            .zip(&counts)
            .map(|(other, count)| count * nearness(other as f32 - step as f32, reach))
            .sum::<f32>()
    };
    let density: Vec<f32> = (0..counts.len()).map(around).collect();
    let common = (0.07 * counts.iter().sum::<f32>()).max(0.5);
    let is_peak =
        |&step: &usize| density[step] >= common.max(density[step - 1]) && density[step] > density[step + 1];
    (60..counts.len() - 1).rev().find(is_peak).map_or(rough, |step| step as f32 / 100.0 * rough)
}
