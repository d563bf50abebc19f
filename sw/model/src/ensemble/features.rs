use std::cmp::Ordering;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::Packer;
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

/// Model files hold a variant's position: add new ones last.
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

/// How a row of numbers becomes a frame: bit `i` is test `i`, and the frame is one row high.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FeatureTests {
    features: u32,
    names: Vec<String>,
    precision: Precision,
    tests: Vec<FeatureTest>,
}

impl FeatureTests {
    const MAX_FEATURES: usize = 1 << 20;

    /// Sorts the tests and keeps each once. `names` has a name for each feature, or is empty.
    #[doc(hidden)]
    pub fn new(features: u32, names: Vec<String>, precision: Precision, mut tests: Vec<FeatureTest>) -> Self {
        tests.sort_by(FeatureTest::order);
        tests.dedup_by(|a, b| a.order(b).is_eq());
        Self { features, names, precision, tests }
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
