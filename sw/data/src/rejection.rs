/// For 0, 0.5%, 1%, ... 20% of `total` rejected, the least confident first: that share, and the share that is
/// still wrong.
///
/// An outcome is a confidence, and whether the answer is wrong. `errors` counts those, and any that have no
/// outcome, such as a character that was never found.
pub fn error_against_reject(mut outcomes: Vec<(f32, bool)>, errors: usize, total: usize) -> Vec<(f64, f64)> {
    outcomes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let share = |count: usize| count as f64 / total.max(1) as f64;
    let point = |half_percents: usize| {
        let rejected = outcomes.len().min(total * half_percents / 200);
        let caught = outcomes[..rejected].iter().filter(|(_, is_wrong)| *is_wrong).count();
        (share(rejected), share(errors - caught))
    };
    (0..=40).map(point).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_least_confident_go_first_and_a_missing_character_stays_wrong() {
        let outcomes = (0..199).rev().map(|rank| (rank as f32, rank == 1 || rank == 100));
        let curve = super::error_against_reject(outcomes.collect(), 3, 200);
        assert_eq!(curve[..3], [(0.0, 0.015), (0.005, 0.015), (0.01, 0.01)]);
        assert_eq!(curve[40], (0.2, 0.01));
    }
}
