//! The float model's tests, as tests of keys.

use glyphwalk_model::ensemble::{
    Condition, Encoding, FeatureTest, InputType, IntegerCondition, IntegerTest, Precision,
};

use crate::keys::first_key;
use crate::matrix::Matrix;
use crate::source::Source;

/// A test for each of the model's own. Without a scale, the two agree on every value of the type.
pub(crate) fn convert(
    source: &Source,
    encodings: &[Encoding],
    calibration: Option<&Matrix>,
    warnings: &mut Vec<String>,
) -> Vec<IntegerTest> {
    let (mut tests, mut unsuited, mut blurred) =
        (Vec::with_capacity(source.tests.len()), Vec::new(), Vec::new());
    for (feature, &encoding) in encodings.iter().enumerate() {
        let rows = calibration.filter(|_| encoding.scaling.is_some());
        let mut values = Vec::from_iter(rows.iter().flat_map(|rows| rows.column(feature)));
        values.sort_by(f64::total_cmp);
        let (own, first) = (source.tests_of(feature), tests.len());
        tests.extend(own.iter().map(|test| in_keys(source, test, encoding, &values)));
        let pairs = thresholds_and_keys(own, &tests[first..]);
        if encoding.input_type == InputType::Float {
            blurred.extend(
                (source.precision == Precision::Double && is_too_fine_for_floats(&pairs)).then_some(feature),
            );
        } else if calibration.is_none()
            && encoding.scaling.is_none()
            && looks_unsuited(&pairs, encoding.input_type)
        {
            unsuited.push(feature);
        }
    }
    if let Some(&feature) = unsuited.first() {
        warnings.push(format!(
            "the thresholds of {} are beyond the range of {} or finer than its steps: \
             give calibration rows to scale the values, or a wider type",
            source.names_of(&unsuited),
            encodings[feature].input_type
        ));
    }
    if !blurred.is_empty() {
        warnings.push(format!(
            "the thresholds of {} are doubles that f32 cannot keep apart, so answers will change: \
             give an integer type such as u32, with calibration rows if the values need a scale",
            source.names_of(&blurred)
        ));
    }
    tests
}

/// `values` are a scaled feature's calibration values, in rising order.
fn in_keys(source: &Source, test: &FeatureTest, encoding: Encoding, values: &[f64]) -> IntegerTest {
    let input_type = encoding.input_type;
    let round = |value: f64| source.precision.round(value);
    let value_of = |key: i64| round(encoding.decode(input_type.code_of(key)));
    let condition = match &test.condition {
        Condition::Above(threshold) => {
            // A scaled code stands for a stretch of values. Where the threshold cuts it, it follows most of them.
            let code = encoding.tested(*threshold);
            let start = values.partition_point(|&value| encoding.tested(value) < code);
            let stretch = &values[start..values.partition_point(|&value| encoding.tested(value) <= code)];
            let low = stretch.partition_point(|&value| round(value) <= *threshold);
            IntegerCondition::AtLeast(if 2 * low == stretch.len() {
                first_key(input_type, |key| value_of(key) <= *threshold)
            } else {
                code as i64 + i64::from(2 * low > stretch.len())
            })
        }
        Condition::OneOf(members) => {
            let keys_of = |&member: &f64| {
                first_key(input_type, |key| value_of(key) < member)..first_key(input_type, |key| {
                    value_of(key) <= member
                })
            };
            let mut keys = Vec::from_iter(members.iter().flat_map(keys_of));
            keys.sort_unstable();
            keys.dedup();
            IntegerCondition::OneOf(keys)
        }
        _ => unreachable!("a model tests thresholds and sets"),
    };
    let if_missing = test.if_missing && input_type == InputType::Float;
    IntegerTest { feature: test.feature as usize, condition, if_missing }
}

/// Each distinct threshold of a feature, in rising order, with the key that it became.
fn thresholds_and_keys(floats: &[FeatureTest], tests: &[IntegerTest]) -> Vec<(f64, i64)> {
    let pair = |(float, test): (&FeatureTest, &IntegerTest)| match (&float.condition, &test.condition) {
        (Condition::Above(threshold), IntegerCondition::AtLeast(key)) => Some((*threshold, *key)),
        _ => None,
    };
    let mut pairs = Vec::from_iter(floats.iter().zip(tests).filter_map(pair));
    pairs.dedup();
    pairs
}

/// Whether rounding to `f32` is likely to take values across these thresholds.
fn is_too_fine_for_floats(pairs: &[(f64, i64)]) -> bool {
    /// From here on, floats skip whole numbers. Then about one value in this many keys lands on the wrong side.
    const LARGEST_WHOLE: f64 = (1 << f32::MANTISSA_DIGITS) as f64;
    const LEAST_KEYS_APART: i64 = 1000;
    let is_usual = |pair: &&(f64, i64)| (f32::MIN_POSITIVE.into()..f32::MAX.into()).contains(&pair.0.abs());
    let least_apart = |threshold: f64| if threshold.abs() > LARGEST_WHOLE { LEAST_KEYS_APART } else { 1 };
    let usual = Vec::from_iter(pairs.iter().filter(is_usual));
    // Thresholds that are neighbours as doubles mark one value, such as one that stands for missing.
    usual.windows(2).any(|two| two[1].1 - two[0].1 < least_apart(two[0].0) && two[0].0.next_up() < two[1].0)
}

/// Whether the model was likely trained on values that the type does not hold.
fn looks_unsuited(pairs: &[(f64, i64)], input_type: InputType) -> bool {
    /// Whole data give a code three thresholds at most: at it, just under it, and half way to the next.
    const MOST_FOR_A_CODE: usize = 3;
    let keys = input_type.keys();
    let outside = pairs.iter().filter(|(_, key)| key <= keys.start() || key > keys.end()).count();
    let is_crowded = pairs.chunk_by(|a, b| a.1 == b.1).any(|same| same.len() > MOST_FOR_A_CODE);
    // One threshold beyond each end may only part missing values from the rest.
    is_crowded || outside > 2 || outside > 0 && outside == pairs.len()
}
