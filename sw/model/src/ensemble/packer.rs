//! From a row of numbers to a frame, at a cost that goes with the features and not with the tests.

use super::{Condition, FeatureTest, FeatureTests};
use crate::Frames;

/// With no more features than this, their answers for the whole numbers 0 to 255 are worked out ahead.
const MOST_TABLED: usize = 4096;
/// Features are taken this many at a time, a bit of a mask for each.
const PART: usize = 64;

/// Turns rows of numbers into frames.
pub struct Packer<'t> {
    tests: &'t FeatureTests,
    /// For each feature.
    columns: Vec<Column>,
    /// For each feature: a value no greater than this sets no bit.
    floors: Vec<f64>,
    /// For each bit that tests a threshold.
    thresholds: Vec<f64>,
    /// For each byte, for each feature: the thresholds below it. Neighbouring pixels are often alike,
    /// so this order shares cache lines. Empty if there is no table.
    ranks: Vec<u16>,
    /// Whether values must be encoded before they are tested.
    encodes: bool,
}

/// One feature's bits. Those from `first` to `sets` test rising thresholds, and those on to `end` test sets.
#[derive(Clone, Copy, Default)]
struct Column {
    first: u32,
    sets: u32,
    end: u32,
}

impl<'t> Packer<'t> {
    pub(super) fn new(tests: &'t FeatureTests) -> Self {
        Self::plain(tests).with_ranks()
    }

    fn plain(tests: &'t FeatureTests) -> Self {
        let threshold = |test: &FeatureTest| match test.condition {
            Condition::Above(threshold) => threshold,
            Condition::OneOf(_) => f64::NAN,
        };
        let thresholds: Vec<f64> = tests.tests().iter().map(threshold).collect();
        let (mut columns, mut floors) =
            (vec![Column::default(); tests.features()], vec![f64::INFINITY; tests.features()]);
        let mut first = 0;
        for own in tests.tests().chunk_by(|a, b| a.feature == b.feature) {
            let (feature, end) = (own[0].feature as usize, first + own.len());
            let sets = first + thresholds[first..end].partition_point(|threshold| !threshold.is_nan());
            let rising = &thresholds[first..sets];
            // Rounding cannot lift a value over a threshold that is itself of the model's precision.
            let is_floor = |&lowest: &f64| sets == end && tests.precision().round(lowest) == lowest;
            floors[feature] = rising.first().copied().filter(is_floor).unwrap_or(f64::NAN);
            columns[feature] = Column { first: first as u32, sets: sets as u32, end: end as u32 };
            first = end;
        }
        Self { tests, columns, floors, thresholds, ranks: Vec::new(), encodes: tests.encodes() }
    }

    fn with_ranks(mut self) -> Self {
        let (features, is_short) =
            (self.columns.len(), |column: &Column| column.sets - column.first <= u16::MAX.into());
        if features <= MOST_TABLED && self.columns.iter().all(is_short) {
            let places = (0..=u8::MAX).flat_map(|byte| (0..features).map(move |feature| (feature, byte)));
            self.ranks = places.map(|(feature, byte)| self.rank(feature, byte.into()) as u16).collect();
        }
        self
    }

    /// Adds a row's frame. A missing value is NaN. A value that does not fit a quantized feature is taken
    /// as the nearest that does: [`FeatureTests::encode`] finds those.
    ///
    /// # Panics
    /// If the row does not have a value for each feature, or the frames are not of the model's size.
    pub fn push<T: Copy + Into<f64>>(&self, row: &[T], frames: &mut Frames) {
        assert_eq!(row.len(), self.tests.features(), "a row needs a value for each feature");
        assert_eq!(frames.size(), self.tests.frame(), "the frames must suit the tests");
        if self.encodes {
            let tested = |(feature, &value): (usize, &T)| self.tests.tested(feature, value.into());
            self.push_tested(&Vec::from_iter(row.iter().enumerate().map(tested)), frames);
        } else {
            self.push_tested(row, frames);
        }
    }

    fn push_tested<T: Copy + Into<f64>>(&self, row: &[T], frames: &mut Frames) {
        let precision = self.tests.precision();
        frames.push_words(|words| {
            let mut runs = [(0, 0); PART];
            for first in (0..row.len()).step_by(PART) {
                let (values, columns) = (&row[first..], &self.columns[first..]);
                // Most of a picture is paper. Finding the rest first spares a branch that cannot be foreseen.
                let busy = above_floors(values, &self.floors[first..]);
                // All lookups come before all stores, so that their cache misses overlap.
                let (count, mut unusual) = (busy.count_ones() as usize, 0);
                for (run, place) in runs.iter_mut().zip(ones(busy)) {
                    let (column, value) = (&columns[place], precision.round(values[place].into()));
                    *run = (column.first, column.first.wrapping_add(self.rank(first + place, value)));
                    unusual |= u64::from(value.is_nan() | (column.sets < column.end)) << place;
                }
                runs[..count].iter().for_each(|&(start, end)| set_run(words, start as usize, end as usize));
                for place in ones(unusual) {
                    self.test_each(&columns[place], precision.round(values[place].into()), words);
                }
            }
        });
    }

    /// The thresholds that a feature's value is above.
    #[inline]
    fn rank(&self, feature: usize, value: f64) -> u32 {
        let byte = value as u8;
        match self.ranks.get(usize::from(byte).wrapping_mul(self.columns.len()).wrapping_add(feature)) {
            Some(&rank) if f64::from(byte) == value => rank.into(),
            _ => {
                let Column { first, sets, .. } = self.columns[feature];
                self.thresholds[first as usize..sets as usize].partition_point(|&threshold| value > threshold)
                    as u32
            }
        }
    }

    /// Sets the bits that are no run: those of sets, and all those of a missing value.
    fn test_each(&self, column: &Column, value: f64, words: &mut [u64]) {
        for bit in if value.is_nan() { column.first } else { column.sets } as usize..column.end as usize {
            words[bit / 64] |= u64::from(self.tests.tests()[bit].holds(value)) << (bit % 64);
        }
    }
}

/// A bit for each of the first values that is not at or below its floor.
#[inline]
fn above_floors<T: Copy + Into<f64>>(values: &[T], floors: &[f64]) -> u64 {
    /// Multiplying by this brings the lowest bit of each byte into the highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut flags = [0u8; PART];
    for ((flag, &value), &floor) in flags.iter_mut().zip(values).zip(floors) {
        let is_idle = value.into() <= floor;
        *flag = u8::from(!is_idle);
    }
    let eights =
        flags.as_chunks().0.iter().map(|&eight| u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56);
    eights.rfold(0, |mask, eight| mask << 8 | eight)
}

/// The places of a mask's ones, lowest first.
#[inline]
fn ones(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (mask != 0).then_some(mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        place
    })
}

/// Sets the bits from `start` up to `end`.
#[inline]
fn set_run(words: &mut [u64], start: usize, end: usize) {
    let mut run = u64::MAX << (start % 64);
    for word in &mut words[start / 64..end / 64] {
        *word |= std::mem::replace(&mut run, u64::MAX);
    }
    if let Some(last) = words.get_mut(end / 64) {
        *last |= run & !(u64::MAX << (end % 64));
    }
}
