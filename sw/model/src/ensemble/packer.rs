//! From a row of numbers to a frame, at a cost that goes with the features and not with the tests.

use super::{Condition, FeatureTest, FeatureTests};
use crate::Frames;

/// A feature with this many thresholds has its answers for the whole numbers 0 to 255 worked out ahead.
const WORTH_A_TABLE: usize = 8;

/// Turns rows of numbers into frames.
pub struct Packer<'t> {
    tests: &'t FeatureTests,
    /// The features that have tests.
    columns: Vec<Column>,
    /// For each bit that tests a threshold.
    thresholds: Vec<f64>,
    /// For a feature and a byte: the thresholds below it.
    ranks: Vec<[u16; 256]>,
}

/// One feature's bits. Those from `first` to `sets` test rising thresholds, and those on to `end` test sets.
struct Column {
    feature: u32,
    first: u32,
    sets: u32,
    end: u32,
    ranks: Option<u32>,
    /// A value no greater than this sets no bit.
    floor: f64,
}

impl<'t> Packer<'t> {
    pub(super) fn new(tests: &'t FeatureTests) -> Self {
        let threshold = |test: &FeatureTest| match test.condition {
            Condition::Above(threshold) => threshold,
            Condition::OneOf(_) => f64::NAN,
        };
        let thresholds: Vec<f64> = tests.tests().iter().map(threshold).collect();
        let (mut columns, mut ranks, mut first) = (Vec::new(), Vec::new(), 0);
        for own in tests.tests().chunk_by(|a, b| a.feature == b.feature) {
            let end = first + own.len();
            let sets = first + thresholds[first..end].partition_point(|threshold| !threshold.is_nan());
            let rising = &thresholds[first..sets];
            let table = (WORTH_A_TABLE..=u16::MAX.into()).contains(&rising.len()).then(|| {
                ranks.push(std::array::from_fn(|byte| rank(rising, byte as f64) as u16));
                ranks.len() as u32 - 1
            });
            let floor = if sets == end { rising[0] } else { f64::NAN };
            let [first_bit, sets, end_bit] = [first, sets, end].map(|bit| bit as u32);
            columns.push(Column {
                feature: own[0].feature,
                first: first_bit,
                sets,
                end: end_bit,
                ranks: table,
                floor,
            });
            first = end;
        }
        Self { tests, columns, thresholds, ranks }
    }

    /// Adds a row's frame. A missing value is NaN.
    ///
    /// # Panics
    /// If the row does not have a value for each feature, or the frames are not of the model's size.
    pub fn push<T: Copy + Into<f64>>(&self, row: &[T], frames: &mut Frames) {
        assert_eq!(row.len(), self.tests.features(), "a row needs a value for each feature");
        assert_eq!(frames.size(), self.tests.frame(), "the frames must suit the tests");
        let precision = self.tests.precision();
        let value_of = |column: &Column| precision.round(row[column.feature as usize].into());
        frames.push_words(|words| {
            for columns in self.columns.chunks(u64::BITS as usize) {
                // Most of a picture is paper. Finding the rest first spares a branch that cannot be foreseen.
                let is_idle = |column| value_of(column) <= column.floor;
                let mut busy =
                    columns.iter().rfold(0, |busy: u64, column| busy << 1 | u64::from(!is_idle(column)));
                while busy != 0 {
                    let column = &columns[busy.trailing_zeros() as usize];
                    self.set_bits(column, value_of(column), words);
                    busy &= busy - 1;
                }
            }
        });
    }

    #[inline]
    fn set_bits(&self, column: &Column, value: f64, words: &mut [u64]) {
        let [first, sets, end] = [column.first, column.sets, column.end].map(|bit| bit as usize);
        let below = match column.ranks {
            Some(table) if f64::from(value as u8) == value => {
                self.ranks[table as usize][value as usize].into()
            }
            _ => rank(&self.thresholds[first..sets], value),
        };
        set_run(words, first, first + below);
        for bit in if value.is_nan() { first } else { sets }..end {
            words[bit / 64] |= u64::from(self.tests.tests()[bit].holds(value)) << (bit % 64);
        }
    }
}

/// The thresholds that a value is above.
#[inline]
fn rank(rising: &[f64], value: f64) -> usize {
    rising.partition_point(|&threshold| value > threshold)
}

/// Sets the bits from `start` up to `end`. None from `start` on may be set yet.
#[inline]
fn set_run(words: &mut [u64], start: usize, end: usize) {
    let mut run = words[start / 64] | u64::MAX << (start % 64);
    for word in &mut words[start / 64..end / 64] {
        *word = std::mem::replace(&mut run, u64::MAX);
    }
    if let Some(last) = words.get_mut(end / 64) {
        *last = run & !(u64::MAX << (end % 64));
    }
}

#[cfg(test)]
mod tests {
    use rand::seq::IndexedRandom;
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::ensemble::Precision;

    #[test]
    fn each_bit_is_what_its_test_says() {
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let mut numbers = vec![f64::NEG_INFINITY, -0.0, 0.1, 0.1f32.into(), 1e300, f64::INFINITY];
        numbers.extend((-20..540).map(|halves| f64::from(halves) / 2.0));
        for round in 0..200 {
            let features = random.random_range(1..if round % 4 == 0 { 150 } else { 5 });
            let test = |_| {
                let mut number = || *numbers.choose(&mut random).unwrap();
                let condition = match (number(), number()) {
                    (one, other) if one > 260.0 => Condition::OneOf(vec![other, 3.0]),
                    (_, threshold) => Condition::Above(threshold),
                };
                FeatureTest {
                    feature: random.random_range(0..features),
                    condition,
                    if_missing: random.random(),
                }
            };
            let precision = [Precision::Single, Precision::Double][round % 2];
            let tests =
                FeatureTests::new(features, Vec::new(), precision, (0..4 * round).map(test).collect());
            let (packer, mut packed, mut plain) =
                (tests.packer(), Frames::new(tests.frame()), Frames::new(tests.frame()));
            for _ in 0..30 {
                let value = |_| {
                    *[&numbers[..], &numbers[..6], &[f64::NAN, 3.0]]
                        .choose(&mut random)
                        .unwrap()
                        .choose(&mut random)
                        .unwrap()
                };
                let row: Vec<f64> = (0..features).map(value).collect();
                packer.push(&row, &mut packed);
                let holds = |test: &FeatureTest| test.holds(precision.round(row[test.feature as usize]));
                plain.push_with(|bit, _| tests.tests().get(bit).is_some_and(holds));
            }
            assert_eq!(packed, plain, "round {round}");
        }
    }
}
