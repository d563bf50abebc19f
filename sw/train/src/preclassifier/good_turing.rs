//! Which leaves a class may give up, by the Good-Turing theorem: the leaves that were visited `k`
//! times hold about as much probability as there were visits to those visited `k + 1` times.

use rand::Rng;

/// The leaves to mark with a class, from its visits to each, so that it strays elsewhere with a
/// chance of about `error`. If the unvisited leaves hold more than that, all visited ones are marked.
pub(super) fn choose_leaves(visits: &[u32], error: f64, random: &mut impl Rng) -> Vec<usize> {
    let cutoff = cutoff(visits, error);
    let kept = |&leaf: &usize| visits[leaf] > 0 && f64::from(visits[leaf]) >= cutoff + random.random::<f64>();
    (0..visits.len()).filter(kept).collect()
}

/// For a cutoff of `n + f`, leaves with up to `n` visits go, and a share `f` of those with `n + 1`.
fn cutoff(visits: &[u32], error: f64) -> f64 {
    let budget = error * visits.iter().map(|&count| f64::from(count)).sum::<f64>();
    // `mass[k]` estimates, in visits, what the leaves with `k` visits hold. It is needed only as far
    // as the budget might reach.
    let mut mass = vec![0.0; (2.0 * budget) as usize + 2];
    for &count in visits.iter().filter(|&&count| count > 0) {
        if let Some(mass) = mass.get_mut(count as usize - 1) {
            *mass += f64::from(count);
        }
    }
    let mut sum = 0.0;
    let enough = mass.iter().position(|mass| {
        sum += mass;
        sum >= 2.0 * budget
    });
    mass.truncate(enough.map_or(mass.len(), |last| last.max(1) + 1));

    let (line, mut left) = (smooth(&mass), budget);
    for count in 0..mass.len() - 1 {
        let held = line(count).max(0.0);
        if held > left {
            return count as f64 - 1.0 + left / held;
        }
        left -= held;
    }
    mass.len() as f64 - 2.0
}

/// The weighted least-squares line. An estimate's variance grows with the count that it multiplies.
fn smooth(mass: &[f64]) -> impl Fn(usize) -> f64 + use<> {
    let mean = |term: &dyn Fn(f64, f64) -> f64| {
        let weighted = (0..).zip(mass).map(|(k, &mass)| term(f64::from(k), mass) / f64::from(k + 1));
        weighted.sum::<f64>() / (1..=mass.len()).map(|k| 1.0 / k as f64).sum::<f64>()
    };
    let (middle, level) = (mean(&|k, _| k), mean(&|_, mass| mass));
    let slope = mean(&|k, mass| (k - middle) * (mass - level)) / mean(&|k, _| (k - middle).powi(2));
    move |count| level + slope * (count as f64 - middle)
}

#[cfg(test)]
mod tests {
    use rand::distr::weighted::WeightedIndex;

    use super::*;
    use crate::stream;

    #[test]
    fn the_true_chance_of_the_unmarked_leaves_is_near_the_target() {
        let mut random = stream(1, &[]);
        for (power, target) in [(-1.7, 0.03), (-2.0, 0.01), (-2.5, 0.01), (-1.5, 0.05)] {
            let weights: Vec<f64> = (1..=933).map(|rank| f64::from(rank).powf(power)).collect();
            let leaf = WeightedIndex::new(&weights).unwrap();
            let mut error = 0.0;
            for _ in 0..40 {
                let mut visits = vec![0; weights.len()];
                (0..10_000).for_each(|_| visits[random.sample(&leaf)] += 1);
                let marked: f64 =
                    choose_leaves(&visits, target, &mut random).iter().map(|&at| weights[at]).sum();
                error += (1.0 - marked / weights.iter().sum::<f64>()) / 40.0;
            }
            // The four cases give 0.84 to 1.00.
            assert!((0.82..1.01).contains(&(error / target)), "power {power}: {error} for {target}");
        }
    }

    #[test]
    fn busy_leaves_stay_and_unvisited_ones_go() {
        let mut random = stream(1, &[]);
        assert_eq!(choose_leaves(&[0, 9000, 1000, 0], 0.01, &mut random), [1, 2]);
        assert_eq!(choose_leaves(&[1, 1, 0, 1], 0.01, &mut random), [0, 1, 3]);
        assert_eq!(choose_leaves(&[0, 1], 0.5, &mut random), [1]);
        assert_eq!(choose_leaves(&[0, 0], 0.01, &mut random), []);
    }
}
