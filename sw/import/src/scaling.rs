//! Folds the scalers in front of a forest into its thresholds.
//!
//! Each step of a scaler keeps or reverses the order of its values, also after rounding. So the raw values that
//! pass a threshold are all those beyond some float, and a bisection over the floats finds that one exactly.

use std::collections::HashMap;

use glyphwalk_model::ensemble::{Condition, Feature, FeatureTest, Precision};
use glyphwalk_model::{DecisionTree, Forest, Inputs, Split, SplitNode};

/// What a [`Step`] does with a value and its operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// The value plus the operand.
    Add,
    /// The value less the operand.
    Subtract,
    /// The value times the operand.
    Multiply,
    /// The value over the operand.
    Divide,
    /// The operand, if the value is less.
    AtLeast,
    /// The operand, if the value is greater.
    AtMost,
    /// The operand, if the value is NaN.
    FillMissing,
    /// The value as it is, but for the step's rounding.
    Round,
}

/// One step of a scaler, for one feature.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    /// What is done, in double precision.
    pub operation: Operation,
    /// Its second number.
    pub operand: f64,
    /// What the result is rounded to.
    pub precision: Precision,
}

/// How one of the features that the trees read is made.
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    /// The place of its raw value in a row, from 0.
    pub source: u32,
    /// What is done to that value, in order.
    pub steps: Vec<Step>,
}

impl Step {
    pub(crate) fn apply(self, value: f64) -> f64 {
        self.precision.round(match self.operation {
            Operation::Add => value + self.operand,
            Operation::Subtract => value - self.operand,
            Operation::Multiply => value * self.operand,
            Operation::Divide => value / self.operand,
            Operation::AtLeast if value < self.operand => self.operand,
            Operation::AtMost if value > self.operand => self.operand,
            Operation::FillMissing if value.is_nan() => self.operand,
            _ => value,
        })
    }

    fn keeps_values(self) -> bool {
        match self.operation {
            Operation::Add | Operation::Subtract => self.operand == 0.0,
            Operation::Multiply | Operation::Divide => self.operand == 1.0,
            Operation::AtLeast | Operation::AtMost => false,
            Operation::FillMissing | Operation::Round => true,
        }
    }

    fn is_sound(self) -> bool {
        match self.operation {
            Operation::Divide => self.operand.is_finite() && self.operand != 0.0,
            Operation::Add | Operation::Subtract | Operation::Multiply => self.operand.is_finite(),
            _ => true,
        }
    }
}

/// Makes a forest take raw rows, which have `features` and are rounded to `precision`.
/// `columns` has an entry for each feature that the forest reads now.
///
/// The error is the cause alone, and the forest is then of no use.
pub fn fold(
    forest: &mut Forest,
    features: Vec<Feature>,
    precision: Precision,
    columns: &[Column],
) -> Result<(), String> {
    let Inputs::Features(scaled, compared) = &forest.inputs else {
        return Err("a forest of pixel trees has no thresholds".into());
    };
    if scaled.len() != columns.len() {
        return Err(format!(
            "the scaler gives {} features, and the trees read {}",
            columns.len(),
            scaled.len()
        ));
    }
    let mut features = features;
    for (place, (own, column)) in scaled.iter().zip(columns).enumerate() {
        let raw = features
            .get_mut(column.source as usize)
            .ok_or("the scaler reads a feature that does not exist")?;
        if !own.missing.is_empty() {
            if !column
                .steps
                .iter()
                .all(|step| step.keeps_values() && step.operation != Operation::FillMissing)
            {
                return Err(format!(
                    "feature {place} is scaled, and then has a value that stands for a missing one"
                ));
            }
            raw.missing.extend(&own.missing);
        }
    }
    fold_trees(&mut forest.trees, *compared, precision, columns)?;
    forest.inputs = Inputs::Features(features, precision);
    Ok(())
}

/// The trees round their features to `compared`, and the raw values are of `precision`.
pub(crate) fn fold_trees(
    trees: &mut [DecisionTree],
    compared: Precision,
    precision: Precision,
    columns: &[Column],
) -> Result<(), String> {
    if let Some(place) = columns.iter().position(|column| !column.steps.iter().all(|step| step.is_sound())) {
        return Err(format!("the scale or the offset of feature {place} is not finite, or divides by 0"));
    }
    let mut known = HashMap::new();
    for SplitNode { split, no, yes } in trees.iter_mut().flat_map(|tree| &mut tree.nodes) {
        let Split::Feature(test) = split else { continue };
        let place = test.feature;
        let Column { source, steps } = columns
            .get(place as usize)
            .ok_or_else(|| format!("a node reads feature {place}, and the input has {}", columns.len()))?;
        let scaled = |raw: f64| compared.round(steps.iter().fold(raw, |value, step| step.apply(value)));
        let is_exact = steps.is_empty() && (precision == Precision::Single || compared == Precision::Double);
        let (condition, is_reversed) = match test.condition {
            Condition::Above(threshold) if !is_exact => known
                .entry((place, threshold.to_bits()))
                .or_insert_with(|| raw_condition(|raw| scaled(raw) > threshold, precision))
                .clone(),
            _ if steps.iter().all(|step| step.keeps_values()) => (test.condition.clone(), false),
            _ => {
                return Err(format!(
                    "feature {place} is scaled, and then tested as a category: leave it unscaled"
                ));
            }
        };
        *test = FeatureTest {
            feature: *source,
            condition,
            if_missing: test.holds(scaled(f64::NAN)) != is_reversed,
        };
        if is_reversed {
            std::mem::swap(no, yes);
        }
    }
    Ok(())
}

/// A condition on raw values that equals `holds`, or with `true` its opposite. `holds` changes once at most.
fn raw_condition(holds: impl Fn(f64) -> bool, precision: Precision) -> (Condition, bool) {
    // Keys are whole numbers that rise with the floats.
    let (last_key, value_of): (i64, fn(u64) -> f64) = match precision {
        Precision::Single => (f32::INFINITY.to_bits().into(), |bits| f32::from_bits(bits as u32).into()),
        Precision::Double => (f64::INFINITY.to_bits() as i64, f64::from_bits),
    };
    let value = |key: i64| value_of(key.unsigned_abs()).copysign(key as f64);
    let (mut low, mut high) = (-last_key, last_key);
    let at_first = holds(value(low));
    // A scale of 0 makes NaN of an infinity, so the finite ends are asked too.
    if [low + 1, high - 1, high].iter().all(|&key| holds(value(key)) == at_first) {
        return (Condition::OneOf(Vec::new()), at_first);
    }
    while low + 1 < high {
        let middle = low.midpoint(high);
        if holds(value(middle)) == at_first { low = middle } else { high = middle }
    }
    (Condition::Above(value(low)), at_first)
}
