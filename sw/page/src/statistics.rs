//! Robust measures, and choosing the best.

/// The value that this share of `values` lies below.
pub fn quantile(values: impl IntoIterator<Item = f32>, share: f32) -> Option<f32> {
    let mut values: Vec<f32> = values.into_iter().collect();
    let rank = (values.len().checked_sub(1)? as f32 * share).round() as usize;
    Some(*values.select_nth_unstable_by(rank, f32::total_cmp).1)
}

/// `None` if there are no values.
pub fn median(values: impl IntoIterator<Item = f32>) -> Option<f32> {
    quantile(values, 0.5)
}

/// The first of the candidates with the highest score.
pub fn best_by<T: Copy>(
    candidates: impl IntoIterator<Item = T>,
    mut score: impl FnMut(T) -> f32,
) -> Option<T> {
    let scored = candidates.into_iter().map(|candidate| (candidate, score(candidate)));
    scored.reduce(|best, next| if next.1 > best.1 { next } else { best }).map(|(candidate, _)| candidate)
}

/// 0, then `steps` multiples of `step` on either side, nearest first, so that ties favour no change.
pub(crate) fn outward(steps: i32, step: f32) -> impl Iterator<Item = f32> {
    (0..=2 * steps).map(move |index| ((index + 1) / 2 * if index % 2 == 0 { 1 } else { -1 }) as f32 * step)
}

/// Tukey's biweight: 1 at no distance, falling to 0 at `reach`.
#[inline(always)]
pub(crate) fn nearness(distance: f32, reach: f32) -> f32 {
    (1.0 - (distance / reach).powi(2)).max(0.0).powi(2)
}

/// The value that half of the weight lies below.
pub(crate) fn weighted_median(weighed: impl IntoIterator<Item = (f32, f32)>) -> Option<f32> {
    let mut weighed = Vec::from_iter(weighed);
    weighed.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = weighed.iter().map(|&(_, weight)| f64::from(weight)).sum::<f64>() / 2.0;
    let middle = weighed.into_iter().find(|&(_, weight)| {
        left -= f64::from(weight);
        left < 0.0
    });
    middle.map(|(value, _)| value)
}

/// The level that this share of a sample of the pixels lies below.
pub(crate) fn level_quantile(levels: &[u8], share: f32) -> u8 {
    let mut counts = [0u32; 256];
    // An odd step seldom falls in step with the print.
    levels.iter().step_by((levels.len() / 30_000) | 1).for_each(|&level| counts[usize::from(level)] += 1);
    let mut left = share * counts.iter().sum::<u32>() as f32;
    let level = counts.iter().position(|&count| {
        left -= count as f32;
        left < 0.0
    });
    level.unwrap_or(0) as u8
}
