//! Sums of many single bits, for LUTs of six inputs.
//!
//! A *counter* takes six bits of one weight, or five and one of the next, and gives their sum in three. Each of those is
//! one LUT, so a bit costs one LUT to remove where adders take one and a half, and a round is one level.

/// The bits that a counter gives, unless its sum's width cuts them short.
const OUTPUTS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Counter {
    /// The first column.
    pub low: usize,
    /// The bits that it takes from that column and from the next.
    pub takes: [usize; 2],
    pub outputs: usize,
}

impl Counter {
    /// For each of its outputs, a bit for each pattern of its inputs. The first column's are the lowest.
    pub fn truths(&self) -> impl Iterator<Item = u64> {
        let first = self.takes[0];
        let sum =
            move |inputs: u64| (inputs % (1 << first)).count_ones() + 2 * (inputs >> first).count_ones();
        (0..self.outputs)
            .map(move |place| (0..64).map(|inputs| u64::from(sum(inputs) >> place & 1) << inputs).sum())
    }
}

/// The counters, round by round, and in `heights` the few bits that they leave to adders. No counter reads another of its round.
pub(super) fn schedule(heights: &mut [usize]) -> Vec<Counter> {
    std::iter::from_fn(|| Some(round(heights)).filter(|counters| !counters.is_empty())).flatten().collect()
}

fn round(heights: &mut [usize]) -> Vec<Counter> {
    let mut counters = Vec::new();
    for low in 0..heights.len() {
        loop {
            let takes = match heights[low..] {
                [(6..), ..] => [6, 0],
                [5, (1..), ..] => [5, 1],
                _ => break,
            };
            heights[low..].iter_mut().zip(takes).for_each(|(height, taken)| *height -= taken);
            counters.push(Counter { low, takes, outputs: OUTPUTS.min(heights.len() - low) });
        }
    }
    for counter in &counters {
        heights[counter.low..][..counter.outputs].iter_mut().for_each(|height| *height += 1);
    }
    counters
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_lut_removes_a_bit_and_little_is_left() {
        let mut heights = [90, 0, 0, 0, 0, 0, 0];
        let luts: usize = schedule(&mut heights).iter().map(|counter| counter.outputs).sum();
        assert_eq!(luts + heights.iter().sum::<usize>(), 90);
        assert!(heights.iter().all(|&height| height < 6), "{heights:?}");
    }
}
