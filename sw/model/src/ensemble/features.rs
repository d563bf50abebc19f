use std::cmp::Ordering;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Encoding, Packer};
use crate::FrameSize;

/// The floating-point type that a model works in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Precision {
    /// IEEE 754 binary32.
    Single,
    /// IEEE 754 binary64.
    Double,
}

impl Precision {
    /// The nearest number of this precision.
    #[inline]
    pub fn round(self, value: f64) -> f64 {
        match self {
            Self::Single => f64::from(value as f32),
            Self::Double => value,
        }
    }
}

/// What a test asks of a value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Condition {
    /// The value is greater than this.
    Above(f64),
    /// The value equals one of these.
    OneOf(Vec<f64>),
}

/// One bit of a frame.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FeatureTest {
    /// The place of the value in a row, from 0.
    pub feature: u32,
    /// What sets the bit.
    pub condition: Condition,
    /// The bit when the value is missing (NaN).
    pub if_missing: bool,
}

impl FeatureTest {
    /// The plain definition of the bit, for a value that is already of the model's precision.
    pub fn holds(&self, value: f64) -> bool {
        match &self.condition {
            _ if value.is_nan() => self.if_missing,
            Condition::Above(threshold) => value > *threshold,
            Condition::OneOf(members) => members.contains(&value),
        }
    }

    /// The order of bits in a frame. A feature's thresholds rise, so its bits are a run of ones.
    pub fn order(&self, other: &Self) -> Ordering {
        let conditions = || match (&self.condition, &other.condition) {
            (Condition::Above(own), Condition::Above(other)) => own.total_cmp(other),
            (Condition::Above(_), Condition::OneOf(_)) => Ordering::Less,
            (Condition::OneOf(_), Condition::Above(_)) => Ordering::Greater,
            (Condition::OneOf(own), Condition::OneOf(other)) => {
                own.iter().map(|member| member.to_bits()).cmp(other.iter().map(|member| member.to_bits()))
            }
        };
        self.feature.cmp(&other.feature).then_with(conditions).then(self.if_missing.cmp(&other.if_missing))
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Above(threshold) => write!(f, "> {threshold:?}"),
            Self::OneOf(members) => {
                f.write_str("in")?;
                members.iter().try_for_each(|member| write!(f, " {member:?}"))
            }
        }
    }
}

/// One column of a model's rows.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Feature {
    /// Empty if it is not known.
    pub name: String,
    /// For a category that is given in words: the word of each code, from 0.
    pub categories: Vec<String>,
    /// How a quantized model takes it. Either all features have one, or none has.
    pub encoding: Option<Encoding>,
    /// Values that count as missing, as NaN always does: the least and the greatest of each range.
    /// A quantized model has none.
    pub missing: Vec<[f64; 2]>,
}

impl Feature {
    /// A floating-point feature.
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}

/// How a row of numbers becomes a frame: bit `i` is test `i`, and the frame is one row high.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FeatureTests {
    features: u32,
    names: Vec<String>,
    precision: Precision,
    tests: Vec<FeatureTest>,
    /// For each feature, or empty.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    categories: Vec<Vec<String>>,
    /// For each feature, or empty.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    encodings: Vec<Encoding>,
    /// For each feature, or empty.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    missing: Vec<Vec<[f64; 2]>>,
}

impl FeatureTests {
    /// The most values in a row.
    pub const MAX_FEATURES: usize = 1 << 20;

    /// Sorts the tests and keeps each once. `names` has a name for each feature, or is empty.
    #[doc(hidden)]
    pub fn new(features: u32, names: Vec<String>, precision: Precision, mut tests: Vec<FeatureTest>) -> Self {
        tests.sort_by(FeatureTest::order);
        tests.dedup_by(|a, b| a.order(b).is_eq());
        Self::sorted(features, names, precision, tests)
    }

    /// Takes the tests in the order given, which a model then checks.
    pub(crate) fn sorted(
        features: u32,
        names: Vec<String>,
        precision: Precision,
        tests: Vec<FeatureTest>,
    ) -> Self {
        Self {
            features,
            names,
            precision,
            tests,
            categories: Vec::new(),
            encodings: Vec::new(),
            missing: Vec::new(),
        }
    }

    /// Takes all that these features say of themselves.
    pub(crate) fn describing(mut self, features: &[Feature]) -> Self {
        if features.iter().any(|feature| !feature.name.is_empty()) {
            self.names = features.iter().map(|feature| feature.name.clone()).collect();
        }
        if features.iter().any(|feature| !feature.categories.is_empty()) {
            self.categories = features.iter().map(|feature| feature.categories.clone()).collect();
        }
        if features.iter().any(|feature| !feature.missing.is_empty()) {
            self.missing = features.iter().map(|feature| feature.missing.clone()).collect();
        }
        self.encodings = features.iter().filter_map(|feature| feature.encoding).collect();
        self
    }

    /// The same features, with no tests.
    #[doc(hidden)]
    pub fn without_tests(&self) -> Self {
        Self::sorted(self.features, Vec::new(), self.precision, Vec::new()).describing(&self.describe())
    }

    /// What is known of each feature.
    pub fn describe(&self) -> Vec<Feature> {
        let describe = |index: usize| Feature {
            name: self.names.get(index).cloned().unwrap_or_default(),
            categories: self.categories(index).to_vec(),
            encoding: self.encoding(index),
            missing: self.missing(index).to_vec(),
        };
        (0..self.features()).map(describe).collect()
    }

    /// The words of a feature's categories, by their codes. Empty for a feature that is given as a number.
    pub fn categories(&self, feature: usize) -> &[String] {
        self.categories.get(feature).map_or(&[], Vec::as_slice)
    }

    /// How a quantized model takes a feature.
    pub fn encoding(&self, feature: usize) -> Option<Encoding> {
        self.encodings.get(feature).copied()
    }

    /// The ranges of a feature's values that count as missing.
    pub fn missing(&self, feature: usize) -> &[[f64; 2]] {
        self.missing.get(feature).map_or(&[], Vec::as_slice)
    }

    /// The number that a feature's tests compare, for a value of a row: rounded or encoded, and NaN if missing.
    #[inline]
    pub fn tested(&self, feature: usize, value: f64) -> f64 {
        let value =
            self.precision.round(self.encoding(feature).map_or(value, |encoding| encoding.tested(value)));
        let is_missing = self.missing(feature).iter().any(|&[low, high]| (low..=high).contains(&value));
        if is_missing { f64::NAN } else { value }
    }

    /// Whether a value can differ from the number that its tests compare.
    #[doc(hidden)]
    pub fn encodes(&self) -> bool {
        !self.missing.is_empty() || self.encodings.iter().any(|encoding| !encoding.keeps_values())
    }

    /// The codes that a quantized model's core takes for a row; none for another model.
    /// The error names the first feature that does not fit its type.
    pub fn encode<T: Copy + Into<f64>>(&self, row: &[T]) -> Result<Vec<i64>, String> {
        let code = |(index, (encoding, &value)): (usize, (&Encoding, &T))| {
            encoding.encode(value.into()).map_err(|cause| match self.names.get(index) {
                Some(name) => format!("feature {name:?}: {cause}"),
                None => format!("feature {index}: {cause}"),
            })
        };
        self.encodings.iter().zip(row).enumerate().map(code).collect()
    }

    /// The values in a row.
    pub fn features(&self) -> usize {
        self.features as usize
    }

    /// The features' names, or none if they are not known.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Values are rounded to this before they are tested.
    #[doc(hidden)]
    pub fn precision(&self) -> Precision {
        self.precision
    }

    #[doc(hidden)]
    pub fn tests(&self) -> &[FeatureTest] {
        &self.tests
    }

    #[doc(hidden)]
    pub fn bit_of(&self, test: &FeatureTest) -> Option<u32> {
        self.tests.binary_search_by(|known| known.order(test)).ok().map(|bit| bit as u32)
    }

    /// A model with no tests has one bit, which is 0.
    pub fn frame(&self) -> FrameSize {
        FrameSize::new(self.tests.len().max(1) as u32, 1)
    }

    /// Builds the tables that turn rows into frames. Make one, and use it for every row.
    pub fn packer(&self) -> Packer<'_> {
        Packer::new(self)
    }

    pub(crate) fn check(&self, frame: FrameSize) -> Result<(), String> {
        let (features, most) = (self.features(), Self::MAX_FEATURES);
        let is_sound = |test: &FeatureTest| {
            test.feature < self.features
                && !matches!(test.condition, Condition::Above(limit) if limit.is_nan())
        };
        if !(1..=most).contains(&features) {
            Err(format!("it has {features} features; 1 to {most} are allowed"))
        } else if ![0, features].contains(&self.names.len()) {
            Err(format!("it has {} names for {features} features", self.names.len()))
        } else if [self.categories.len(), self.encodings.len(), self.missing.len()]
            .iter()
            .any(|count| ![0, features].contains(count))
        {
            Err("only some of its features are described or have a type".into())
        } else if let Some(feature) = self.encodings.iter().position(|encoding| !encoding.is_sound()) {
            Err(format!("feature {feature} has a type or a scale that cannot be used"))
        } else if !self.missing.is_empty() && !self.encodings.is_empty() {
            Err("its features have types, and values that stand for missing ones".into())
        } else if self.frame() != frame {
            Err(format!("{} tests do not suit a frame of {frame}", self.tests.len()))
        } else if let Some(bit) = self.tests.iter().position(|test| !is_sound(test)) {
            Err(format!("test {bit} has no threshold, or reads a feature beyond the model's {features}"))
        } else if !self.tests.is_sorted_by(|a, b| a.order(b).is_lt()) {
            Err("its tests are out of order".into())
        } else {
            Ok(())
        }
    }
}
