//! From a block's values to columns of bytes, in which every test is one comparison.

use std::hint::select_unpredictable;

use glyphwalk_model::ensemble::{Condition, FeatureTests, Precision};

use super::{BLOCK, Gather};

/// A byte for each row of a block. Bytes are signed, since x86 compares only those in one instruction.
pub(super) type Column = [i8; BLOCK];

/// The thresholds that one column's 256 ranks tell apart.
const PER_COLUMN: usize = 255;
/// Up to this many bytes of thresholds, comparing with all in vectors takes fewer cycles than a binary search:
/// about 1 for each 64 bytes, against 1.5 for each halving.
const COUNTED_BYTES: usize = 768;

/// A test holds for the rows whose byte in a column is above `rank`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct RankTest {
    pub(super) column: u32,
    pub(super) rank: i8,
}

pub(super) struct Ranker {
    /// Without the tests themselves.
    inputs: FeatureTests,
    tested: Vec<TestedFeature>,
    columns: usize,
}

struct TestedFeature {
    feature: usize,
    /// Those for which NaN is below, and those for which it is above, if there are any.
    thresholds: Vec<Thresholds>,
    sets: Sets,
}

struct Thresholds {
    first_column: usize,
    if_missing: bool,
    /// In rising order.
    doubles: Vec<f64>,
    /// The same, rounded down. A value of single precision is above one just if it is above its double.
    singles: Vec<f32>,
}

/// A column for each test of a set.
#[derive(Default)]
struct Sets {
    columns: Vec<u32>,
    /// Each value that some set holds, in rising order, with the columns of those sets.
    members: Vec<(f64, Vec<u32>)>,
    /// The columns whose test holds for NaN.
    if_missing: Vec<u32>,
}

impl Ranker {
    /// Also gives the test of each test.
    pub(super) fn new(tests: &FeatureTests) -> (Self, Vec<RankTest>) {
        let (mut tested, mut rank_tests, mut columns) = (Vec::new(), Vec::new(), 0);
        for own in tests.tests().chunk_by(|a, b| a.feature == b.feature) {
            let (mut thresholds, first) = (Vec::new(), rank_tests.len());
            rank_tests.resize(first + own.len(), RankTest { column: 0, rank: i8::MIN });
            for if_missing in [false, true] {
                let mut doubles = Vec::new();
                for (test, rank_test) in own.iter().zip(&mut rank_tests[first..]) {
                    if let (Condition::Above(threshold), true) =
                        (&test.condition, test.if_missing == if_missing)
                    {
                        let column = (columns + doubles.len() / PER_COLUMN) as u32;
                        *rank_test = RankTest { column, rank: signed(doubles.len() % PER_COLUMN) };
                        doubles.push(*threshold);
                    }
                }
                let (first_column, singles) = (columns, doubles.iter().copied().map(rounded_down).collect());
                columns += doubles.len().div_ceil(PER_COLUMN);
                thresholds.extend((columns > first_column).then_some(Thresholds {
                    first_column,
                    if_missing,
                    doubles,
                    singles,
                }));
            }
            let (mut sets, mut members) = (Sets::default(), Vec::new());
            for (test, rank_test) in own.iter().zip(&mut rank_tests[first..]) {
                if let Condition::OneOf(values) = &test.condition {
                    (rank_test.column, columns) = (columns as u32, columns + 1);
                    sets.columns.push(rank_test.column);
                    sets.if_missing.extend(test.if_missing.then_some(rank_test.column));
                    // Adding 0 turns -0 into 0.
                    members.extend(
                        values
                            .iter()
                            .filter(|value| !value.is_nan())
                            .map(|value| (value + 0.0, rank_test.column)),
                    );
                }
            }
            members.sort_by(|a, b| a.0.total_cmp(&b.0));
            let alike = members.chunk_by(|a, b| a.0 == b.0);
            sets.members = alike.map(|own| (own[0].0, own.iter().map(|member| member.1).collect())).collect();
            tested.push(TestedFeature { feature: own[0].feature as usize, thresholds, sets });
        }
        (Self { inputs: tests.without_tests(), tested, columns }, rank_tests)
    }

    pub(super) fn features(&self) -> usize {
        self.inputs.features()
    }

    pub(super) fn empty_columns(&self) -> Vec<Column> {
        vec![[0; BLOCK]; self.columns]
    }

    /// Fills the columns for `count` rows from `first` on. The error names a value that does not fit its type.
    #[inline(always)]
    pub(super) fn rank(
        &self,
        first: usize,
        count: usize,
        gather: &Gather<'_>,
        columns: &mut [Column],
    ) -> Result<(), String> {
        let (mut doubles, mut singles) = ([0.0; BLOCK], [0.0; BLOCK]);
        for TestedFeature { feature, thresholds, sets } in &self.tested {
            gather(first, *feature, &mut doubles[..count]);
            self.prepare(*feature, &mut doubles[..count])
                .map_err(|(row, cause)| format!("row {}, feature {feature}: {cause}", first + row))?;
            let mut are_singles = true;
            for (single, &double) in singles.iter_mut().zip(&doubles) {
                *single = double as f32;
                are_singles &= (f64::from(*single) == double) | double.is_nan();
            }
            for own in thresholds {
                let mut ranks = if are_singles {
                    count_below(&own.singles, &singles)
                } else {
                    count_below(&own.doubles, &doubles)
                };
                if own.if_missing {
                    ranks
                        .iter_mut()
                        .zip(&singles)
                        .for_each(|(rank, value)| *rank = if value.is_nan() { u32::MAX } else { *rank });
                }
                let starts = (0..own.doubles.len() as u32).step_by(PER_COLUMN);
                for (column, start) in columns[own.first_column..].iter_mut().zip(starts) {
                    for (byte, rank) in column.iter_mut().zip(ranks) {
                        *byte = signed(rank.saturating_sub(start).min(PER_COLUMN as u32) as usize);
                    }
                }
            }
            if !sets.columns.is_empty() {
                sets.mark(&doubles[..count], columns);
            }
        }
        Ok(())
    }

    /// Turns a feature's values into the numbers that its tests compare.
    #[inline(always)]
    fn prepare(&self, feature: usize, values: &mut [f64]) -> Result<(), (usize, String)> {
        if let Some(encoding) = self.inputs.encoding(feature) {
            for (row, value) in values.iter_mut().enumerate() {
                let tested = encoding.tested(*value);
                // A value that is its own code fits, and so does any number that is scaled.
                if value.is_nan() || tested != *value && encoding.scaling.is_none() {
                    encoding.encode(*value).map_err(|cause| (row, cause))?;
                }
                *value = tested;
            }
        } else if !self.inputs.missing(feature).is_empty() {
            values.iter_mut().for_each(|value| *value = self.inputs.tested(feature, *value));
        } else if self.inputs.precision() == Precision::Single {
            values.iter_mut().for_each(|value| *value = Precision::Single.round(*value));
        }
        Ok(())
    }
}

impl Sets {
    fn mark(&self, values: &[f64], columns: &mut [Column]) {
        self.columns.iter().for_each(|&column| columns[column as usize].fill(i8::MIN));
        for (row, value) in values.iter().enumerate() {
            let found = self.members.binary_search_by(|member| member.0.total_cmp(&(value + 0.0)));
            let holding = if value.is_nan() {
                &self.if_missing[..]
            } else {
                found.map_or(&[][..], |place| &self.members[place].1)
            };
            holding.iter().for_each(|&column| columns[column as usize][row] = i8::MAX);
        }
    }
}

/// From 0 to 255, as -128 to 127.
#[inline(always)]
fn signed(rank: usize) -> i8 {
    (rank as u8 ^ 0x80) as i8
}

fn rounded_down(threshold: f64) -> f32 {
    let nearest = threshold as f32;
    if f64::from(nearest) > threshold { nearest.next_down() } else { nearest }
}

/// For each value, the thresholds that it is above; none for NaN. There is at least one threshold.
#[inline(always)]
fn count_below<F: Copy + PartialOrd>(thresholds: &[F], values: &[F; BLOCK]) -> [u32; BLOCK] {
    let mut ranks = [0u32; BLOCK];
    if size_of_val(thresholds) <= COUNTED_BYTES {
        // Four at a time, so that each count is loaded and stored less often.
        let (fours, rest) = thresholds.as_chunks::<4>();
        for four in fours {
            for (rank, value) in ranks.iter_mut().zip(values) {
                *rank =
                    four.iter().fold(*rank, |rank, threshold| rank.wrapping_add((value > threshold).into()));
            }
        }
        for threshold in rest {
            ranks
                .iter_mut()
                .zip(values)
                .for_each(|(rank, value)| *rank = rank.wrapping_add((value > threshold).into()));
        }
        return ranks;
    }
    // All rows take each halving together, so that their loads overlap. A rank lies `span` places or fewer ahead.
    let mut span = thresholds.len() as u32;
    while span > 0 {
        let step = span.div_ceil(2);
        let ahead = &thresholds[step as usize - 1..];
        for (rank, &value) in ranks.iter_mut().zip(values) {
            *rank = select_unpredictable(value > ahead[*rank as usize], rank.wrapping_add(step), *rank);
        }
        span -= step;
    }
    ranks
}
