use serde::Serialize;

/// A share of trials, with its 95% confidence interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Rate {
    pub rate: f64,
    pub low: f64,
    pub high: f64,
}

impl Rate {
    /// The interval is normal in the logarithm of the odds, as Ho and Baird's are.
    pub(crate) fn of(count: usize, trials: usize) -> Self {
        let (hits, misses) = (count as f64, (trials - count) as f64);
        let rate = hits / trials.max(1) as f64;
        // The odds of all or nothing have no logarithm; the exact interval serves.
        let unseen = 1.0 - 0.025f64.powf(1.0 / trials as f64);
        let end = |z: f64| 1.0 / (1.0 + misses / hits * (-z * (1.0 / hits + 1.0 / misses).sqrt()).exp());
        match count {
            0 => Self { rate, low: 0.0, high: unseen },
            _ if count == trials => Self { rate, low: 1.0 - unseen, high: 1.0 },
            _ => Self { rate, low: end(-1.96), high: end(1.96) },
        }
    }

    /// A point of a plot in per cent.
    pub(crate) fn at(self, x: f64) -> (f64, f64, [f64; 2]) {
        (x, 100.0 * self.rate, [100.0 * self.low, 100.0 * self.high])
    }

    /// The rate and the ends of its interval, in per cent.
    pub(crate) fn cells(self) -> [String; 3] {
        [self.rate, self.low, self.high].map(percent)
    }
}

pub(crate) fn percent(share: f64) -> String {
    if share > 0.0 && share < 1e-5 {
        format!("{:.1e}", 100.0 * share)
    } else {
        format!("{:.3}", 100.0 * share)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_equal_ho_and_bairds() {
        // Their footnote 6: 99 and 110 errors in 100,000.
        for (errors, ends) in [(99, [8.0, 12.0]), (110, [9.0, 13.0])] {
            let rate = Rate::of(errors, 100_000);
            assert_eq!([rate.low, rate.high].map(|end| (end * 1e4).round()), ends);
        }
        assert_eq!(Rate::of(0, 1000).cells(), ["0.000", "0.000", "0.368"]);
    }
}
