/// The value that this share of `values` lies below.
pub(crate) fn quantile(values: impl IntoIterator<Item = f32>, share: f32) -> Option<f32> {
    let mut values: Vec<f32> = values.into_iter().collect();
    let rank = (values.len().checked_sub(1)? as f32 * share).round() as usize;
    Some(*values.select_nth_unstable_by(rank, f32::total_cmp).1)
}

pub(crate) fn median(values: impl IntoIterator<Item = f32>) -> Option<f32> {
    quantile(values, 0.5)
}

/// The first of the candidates with the highest score.
pub(crate) fn best_by<T: Copy>(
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
