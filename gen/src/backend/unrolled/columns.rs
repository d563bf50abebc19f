//! How to add many bits with few LUTs.
//!
//! The bits of all operands are sorted into columns by weight, and it no longer matters whose they were. An adder
//! takes two bits from each of some neighbouring columns and a third as its carry in, and gives back one bit to each
//! and a carry out. On a carry chain each bit that it gives costs a LUT. So the cost is the number of bits that must
//! go, plus one for each adder, and the aim is few and wide adders.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The search tries as many schedules as this over the number of bits. It bounds the time, and was not tuned.
const SEARCH_BITS: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Adder {
    /// The first column.
    pub low: usize,
    /// The bits that it takes from each column: two, or one where only the carry is left to add.
    pub takes: Vec<usize>,
    pub carry_in: bool,
    /// It has none at the top column, since the sum fits.
    pub carry_out: bool,
}

impl Adder {
    pub fn outputs(&self) -> usize {
        self.takes.len() + usize::from(self.carry_out)
    }
}

/// Rounds of adders that leave at most one bit in each column. No adder reads another of its own round.
pub(super) fn schedule(heights: &[usize]) -> Vec<Vec<Adder>> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let trials = (SEARCH_BITS / heights.iter().sum::<usize>().max(1)).clamp(4, 200);
    let trial = |number: usize| {
        let (mut heights, mut rounds) = (heights.to_vec(), Vec::new());
        while heights.iter().any(|&height| height > 1) {
            let narrowest = if number < 4 { number + 1 } else { random.random_range(1..=4) };
            let mut waits = |width: usize| width < narrowest || number >= 4 && random.random_ratio(1, 8);
            let mut adders = round(&mut heights, &mut waits);
            if adders.is_empty() {
                adders = round(&mut heights, &mut |_| false);
            }
            rounds.push(adders);
        }
        rounds
    };
    // A round costs half a clock of latency, which is priced as one LUT.
    let cost =
        |rounds: &Vec<Vec<Adder>>| rounds.iter().flatten().map(Adder::outputs).sum::<usize>() + rounds.len();
    (0..trials).map(trial).min_by_key(cost).unwrap_or_default()
}

/// The LUTs that adders take if their rounds are free. A schedule comes to this or a little more.
pub(super) fn least_luts(heights: impl Iterator<Item = usize>) -> usize {
    let (mut luts, mut carries) = (0, 0);
    for height in heights {
        // Each adder that passes takes out two bits, the carry from below included. One that ends costs a LUT too.
        let passing = (height + carries) / 2;
        (luts, carries) = (luts + passing.max(carries), passing);
    }
    luts
}

/// `waits` says whether an adder of some width is put off, in the hope of a wider one later.
fn round(heights: &mut [usize], waits: &mut dyn FnMut(usize) -> bool) -> Vec<Adder> {
    let (free, mut made, mut adders) = (heights, Vec::new(), Vec::new());
    made.resize(free.len(), 0);
    // Whether the columns below need no more adders.
    let mut is_done_below = true;
    for low in 0..free.len() {
        while free[low] >= 3 || free[low] == 2 && made[low] == 0 && is_done_below {
            let mut adder = Adder { low, takes: vec![2], carry_in: free[low] >= 3, carry_out: false };
            let mut finishes = is_done_below && free[low] <= 3 && made[low] == 0;
            for column in low + 1..free.len() {
                finishes &= free[column] <= 2 && made[column] == 0;
                if free[column] < if finishes { 1 } else { 2 } {
                    adder.carry_out = true;
                    break;
                }
                adder.takes.push(free[column].min(2));
            }
            if waits(if finishes { usize::MAX } else { adder.takes.len() }) {
                break;
            }
            free[low] -= usize::from(adder.carry_in);
            (low..).zip(&adder.takes).for_each(|(column, taken)| free[column] -= taken);
            made[low..][..adder.outputs()].iter_mut().for_each(|count| *count += 1);
            adders.push(adder);
        }
        is_done_below &= free[low] + made[low] <= 1;
    }
    free.iter_mut().zip(made).for_each(|(height, made)| *height += made);
    adders
}

#[cfg(test)]
mod tests {
    use super::*;

    fn luts(heights: &[usize]) -> usize {
        schedule(heights).iter().flatten().map(Adder::outputs).sum()
    }

    #[test]
    fn two_numbers_and_a_carry_take_one_adder() {
        let adder = Adder { low: 0, takes: vec![2, 2, 2], carry_in: true, carry_out: true };
        assert_eq!(schedule(&[3, 2, 2, 0]), [[adder]]);
        assert!(schedule(&[1, 0, 1]).is_empty());
    }

    #[test]
    fn forty_numbers_of_three_bits_take_the_fewest_luts_that_adders_can() {
        let heights = [40, 40, 40, 0, 0, 0, 0, 0, 0];
        assert_eq!([luts(&heights), least_luts(heights.into_iter())], [152, 152]);
    }
}
