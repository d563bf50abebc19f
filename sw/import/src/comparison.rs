//! The comparisons that other programs make, as the two kinds of test that a model has.

use glyphwalk_model::ensemble::{Condition, FeatureTest, Precision};

use crate::unfold::Step;

/// In the order of their numbers in ONNX's `TreeEnsemble`.
const MODES: [(&str, Mode); 7] = [
    ("BRANCH_LEQ", Mode::AtMost),
    ("BRANCH_LT", Mode::Below),
    ("BRANCH_GTE", Mode::AtLeast),
    ("BRANCH_GT", Mode::Above),
    ("BRANCH_EQ", Mode::Member),
    ("BRANCH_NEQ", Mode::Unequal),
    ("BRANCH_MEMBER", Mode::Member),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    AtMost,
    Below,
    AtLeast,
    Above,
    Member,
    Unequal,
}

impl Mode {
    pub(super) fn named(name: &[u8]) -> Result<Self, String> {
        let known = MODES.iter().find(|(known, _)| known.as_bytes() == name);
        known
            .map(|&(_, mode)| mode)
            .ok_or_else(|| format!("the mode {:?} is not supported", String::from_utf8_lossy(name)))
    }

    pub(super) fn numbered(number: f64) -> Result<Self, String> {
        MODES
            .get(number as usize)
            .map(|&(_, mode)| mode)
            .ok_or_else(|| format!("the mode {number} is not supported"))
    }
}

pub(super) struct Comparison<P> {
    pub(super) mode: Mode,
    pub(super) feature: i64,
    /// One threshold, or the members of a set.
    pub(super) values: Vec<f64>,
    pub(super) missing_is_true: bool,
    pub(super) if_true: P,
    pub(super) if_false: P,
}

impl<P> Comparison<P> {
    /// `precision` is that of the values which are compared.
    pub(super) fn step<L>(self, precision: Precision) -> Result<Step<P, FeatureTest, L>, String> {
        let feature =
            self.feature.try_into().map_err(|_| format!("a node reads feature {}", self.feature))?;
        // Adding 0 turns -0 into 0, which compares alike and so must share its bit.
        let mut values: Vec<f64> =
            self.values.iter().filter(|value| !value.is_nan()).map(|value| value + 0.0).collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        let never = || Condition::OneOf(Vec::new());
        let (condition, yes_is_true) = match (self.mode, values.first().copied()) {
            (Mode::Member, _) => (Condition::OneOf(values), true),
            (Mode::Unequal, _) => (Condition::OneOf(values), false),
            (_, None) | (Mode::Below, Some(f64::NEG_INFINITY)) => (never(), true),
            (Mode::AtLeast, Some(f64::NEG_INFINITY)) => (never(), false),
            (Mode::AtMost, Some(threshold)) => (Condition::Above(threshold), false),
            (Mode::Above, Some(threshold)) => (Condition::Above(threshold), true),
            (Mode::Below, Some(threshold)) => (Condition::Above(last_below(threshold, precision)), false),
            (Mode::AtLeast, Some(threshold)) => (Condition::Above(last_below(threshold, precision)), true),
        };
        // In ONNX Runtime, a NaN differs from every number, whatever the node says of missing values.
        let missing_is_true = self.missing_is_true || self.mode == Mode::Unequal;
        let test = FeatureTest { feature, condition, if_missing: missing_is_true == yes_is_true };
        let (no, yes) =
            if yes_is_true { (self.if_false, self.if_true) } else { (self.if_true, self.if_false) };
        Ok(Step::Test { test, no, yes })
    }
}

/// The greatest number of this precision that is less than `value`.
fn last_below(value: f64, precision: Precision) -> f64 {
    let below = match precision {
        Precision::Double => value.next_down(),
        Precision::Single if precision.round(value) < value => precision.round(value),
        Precision::Single => (value as f32).next_down().into(),
    };
    below + 0.0
}
