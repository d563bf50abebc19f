//! A node's question as a C expression on the sample `x`.
//!
//! Floats are compared by their keys, which are integers in the same order. A CPU without floating point
//! then needs no library call, and no compiler option can change which way NaN goes.

use std::collections::{BTreeMap, BTreeSet};

use glyphwalk_model::ensemble::{
    Condition, FeatureTest, InputType, IntegerCondition, IntegerTest, Precision,
};
use glyphwalk_model::{Input, Model};

use super::text::integer;
use crate::Error;
use crate::layout::Layout;

/// Of RISC-V's 31 registers, about this many are free to hold features.
const REGISTERS: usize = 22;

/// A feature, and whether its key is the highest, and not the lowest, when it is missing.
type Operand = (usize, bool);

/// The operands that a function reads once, at its start.
#[derive(Default)]
pub(super) struct Locals(BTreeSet<Operand>);

pub(super) struct Splits<'l> {
    layout: &'l Layout,
    /// `None` for pixels.
    tests: Option<Vec<IntegerTest>>,
    /// For each feature of a quantized model.
    types: Vec<InputType>,
    /// For each feature that has some: the first and the last key of each range that counts as missing.
    missing: BTreeMap<usize, Vec<[i64; 2]>>,
}

/// Defines what [`pixel_test`] uses.
pub(super) const PIXEL_MACRO: &str = "\
/* A pixel of the frame x. It is read from a byte, since a byte's mask fits in an instruction. */
#if defined(__BIG_ENDIAN__) || (defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)
#define LOWEST_BYTE 3
#else
#define LOWEST_BYTE 0
#endif
#define BLACK(pixel) (((const unsigned char *)x)[pixel / 8 ^ LOWEST_BYTE] & 1 << pixel % 8)
";

pub(super) fn pixel_test(pixel: u32) -> String {
    format!("BLACK({pixel})")
}

impl<'l> Splits<'l> {
    pub fn new(model: &Model, layout: &'l Layout) -> Result<Self, Error> {
        let (tests, types) = match (model.integer(), model.input()) {
            (Some(integer), _) => (
                Some(integer.tests),
                integer.features.iter().map(|feature| feature.encoding.input_type).collect(),
            ),
            (None, Input::Features(tests)) => {
                let in_keys = tests.tests().iter().map(|test| in_keys(test, tests.precision()));
                (Some(in_keys.collect::<Result<_, _>>()?), Vec::new())
            }
            (None, _) => (None, Vec::new()),
        };
        let mut missing = BTreeMap::new();
        if let Input::Features(tests) = model.input() {
            let precision = tests.precision();
            let keys = |&[low, high]: &[f64; 2]| {
                [
                    key(low, precision) + i64::from(precision.round(low) < low),
                    first_above(high, precision) - 1,
                ]
            };
            for feature in (0..tests.features()).filter(|&feature| !tests.missing(feature).is_empty()) {
                let ranges = tests.missing(feature).iter().filter(|[low, high]| low <= high);
                missing.insert(feature, ranges.map(keys).collect());
            }
        }
        Ok(Self { layout, tests, types, missing })
    }

    /// The model's distinct tests of features.
    pub fn count(&self) -> Option<usize> {
        self.tests.as_ref().map(Vec::len)
    }

    fn is_float(&self, feature: usize) -> bool {
        self.types.get(feature).is_none_or(|&kind| kind == InputType::Float)
    }

    fn key_bits(&self) -> usize {
        if self.layout.element == "double" { 64 } else { 32 }
    }

    /// Defines `key` if a float is tested, and `key_N` for each such feature that has values which count as missing.
    pub fn helpers(&self) -> String {
        let Some(tests) = &self.tests else { return PIXEL_MACRO.into() };
        let operands = tests.iter().filter_map(|test| self.operand(test));
        let floats = BTreeSet::from_iter(
            operands.map(|(feature, _)| feature).filter(|&feature| self.is_float(feature)),
        );
        if floats.is_empty() {
            return String::new();
        }
        let (bits, element) = (self.key_bits(), self.layout.element);
        let special =
            self.missing.iter().filter(|(feature, _)| floats.contains(feature)).map(|(feature, ranges)| {
                let check = |&[low, high]: &[i64; 2]| {
                    format!(
                        "    if (plain >= {} && plain <= {}) return missing;\n",
                        integer(low),
                        integer(high)
                    )
                };
                format!(
                    "\nstatic inline int{bits}_t key_{feature}({element} value, int{bits}_t missing) {{\n    \
                 const int{bits}_t plain = key(value, missing);\n{}    return plain;\n}}\n",
                    String::from_iter(ranges.iter().map(check))
                )
            });
        self.key_function() + &String::from_iter(special)
    }

    fn key_function(&self) -> String {
        let (bits, element) = (self.key_bits(), self.layout.element);
        let infinity = if bits == 64 { f64::INFINITY.to_bits() } else { f32::INFINITY.to_bits().into() };
        let read = match element {
            "float" | "double" => format!(
                "union {{ {element} value; uint{bits}_t bits; }} both;\n    \
                 both.value = value;\n    const uint{bits}_t bits = both.bits;"
            ),
            _ => "const uint32_t bits = (uint32_t)value;".into(),
        };
        format!(
            "/* An integer that rises with a float, or `missing` for NaN. Both zeros have the key 0. */\n\
             static inline int{bits}_t key({element} value, int{bits}_t missing) {{\n    {read}\n    \
             const int{bits}_t size = (int{bits}_t)(bits & INT{bits}_MAX);\n    \
             const int{bits}_t sign = -(int{bits}_t)(bits >> {});\n    \
             return size > {} ? missing : (size ^ sign) - sign;\n}}\n",
            bits - 1,
            integer(infinity as i64),
        )
    }

    /// `None` if the test has one outcome for every value of its type.
    fn operand(&self, test: &IntegerTest) -> Option<Operand> {
        let keys =
            self.types.get(test.feature).filter(|_| !self.is_float(test.feature)).map(|kind| kind.keys());
        match &test.condition {
            IntegerCondition::AtLeast(least) => {
                let varies = keys.is_none_or(|keys| keys.start() < least && least <= keys.end());
                varies.then_some((test.feature, test.if_missing))
            }
            IntegerCondition::OneOf(members) => {
                (test.if_missing || !members.is_empty()).then_some((test.feature, false))
            }
        }
    }

    fn read(&self, (feature, high): Operand) -> String {
        if self.is_float(feature) {
            let own = if self.missing.contains_key(&feature) { format!("_{feature}") } else { String::new() };
            format!("key{own}(x[{feature}], INT{}_{})", self.key_bits(), if high { "MAX" } else { "MIN" })
        } else {
            format!("x[{feature}]")
        }
    }

    fn local((feature, high): Operand) -> String {
        format!("x{feature}{}", if high { "_or_max" } else { "" })
    }

    /// Picks the operands that a function is likely to read more than once. `tests` has each test with its depth.
    pub fn locals(&self, tests: &[(u32, u32)]) -> Locals {
        let Some(all) = &self.tests else { return Locals::default() };
        let mut reads = BTreeMap::<Operand, f64>::new();
        for &(test, depth) in tests {
            if let Some(operand) = self.operand(&all[test as usize]) {
                *reads.entry(operand).or_default() += 0.5f64.powi(depth as i32);
            }
        }
        let mut busy = Vec::from_iter(reads.into_iter().filter(|&(_, reads)| reads > 1.0));
        busy.sort_by(|a, b| b.1.total_cmp(&a.1));
        // A key is worth keeping even on the stack.
        let kept = busy
            .iter()
            .enumerate()
            .filter(|(rank, (operand, _))| *rank < REGISTERS || self.is_float(operand.0));
        Locals(kept.map(|(_, (operand, _))| *operand).collect())
    }

    pub fn declare(&self, locals: &Locals) -> String {
        let line = |&operand: &Operand| {
            let kind = if self.is_float(operand.0) {
                format!("int{}_t", self.key_bits())
            } else {
                self.layout.element.into()
            };
            format!("    const {kind} {} = {};\n", Self::local(operand), self.read(operand))
        };
        locals.0.iter().map(line).collect()
    }

    pub fn test(&self, index: u32, locals: &Locals) -> String {
        let Some(tests) = &self.tests else { return pixel_test(index) };
        let test = &tests[index as usize];
        let Some(operand) = self.operand(test) else { return u8::from(test.holds(Some(0))).to_string() };
        let value = if locals.0.contains(&operand) { Self::local(operand) } else { self.read(operand) };
        match &test.condition {
            IntegerCondition::AtLeast(least) => format!("{value} >= {}", integer(*least)),
            IntegerCondition::OneOf(members) => {
                let missing = test.if_missing.then(|| format!("INT{}_MIN", self.key_bits()));
                let members = members.iter().map(|&member| integer(member)).chain(missing);
                Vec::from_iter(members.map(|member| format!("{value} == {member}"))).join(" || ")
            }
        }
    }
}

/// The key of the nearest float of this precision.
fn key(value: f64, precision: Precision) -> i64 {
    let size = match precision {
        Precision::Single => (value as f32).abs().to_bits().into(),
        Precision::Double => value.abs().to_bits() as i64,
    };
    if value < 0.0 { -size } else { size }
}

/// The least key whose float is greater than `limit`.
fn first_above(limit: f64, precision: Precision) -> i64 {
    key(limit, precision) + i64::from(precision.round(limit) <= limit)
}

/// A float model's test, as one on keys of its precision.
fn in_keys(test: &FeatureTest, precision: Precision) -> Result<IntegerTest, Error> {
    let condition = match &test.condition {
        Condition::Above(limit) => IntegerCondition::AtLeast(first_above(*limit, precision)),
        Condition::OneOf(members) => {
            let exact = members.iter().filter(|&&member| precision.round(member) == member);
            IntegerCondition::OneOf(exact.map(|&member| key(member, precision)).collect())
        }
        other => return Err(Error::Invalid(format!("the test `{other}` has no form in C"))),
    };
    Ok(IntegerTest { feature: test.feature as usize, condition, if_missing: test.if_missing })
}
