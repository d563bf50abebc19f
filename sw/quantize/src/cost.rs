//! What the search charges for a test or a bit of a score, in LUTs. Whole models are counted by the generator.

use glyphwalk_model::ensemble::{InputType, IntegerCondition, IntegerTest};

/// What each bit of a tree's score adds to the adders.
pub(crate) const SUM_LUTS: f64 = 1.3;
/// In a tree of more tests than one LUT takes, each bit of the score needs a LUT for so many.
pub(crate) const TESTS_IN_A_LUT: f64 = 2.3;

/// The same of a table's bit. With six inputs, counters take three LUTs for every three bits that they remove.
pub(crate) fn sum_luts(lut_inputs: usize) -> f64 {
    if lut_inputs > 4 { 1.0 } else { SUM_LUTS }
}

/// The next fewer bits at which a comparison is cheaper.
pub(crate) fn coarser_bits(bits: u32) -> Option<u32> {
    match bits {
        0..=4 => None,
        5 => Some(4),
        6 | 7 => Some(5),
        _ => Some((bits * 3 / 4).max(7)),
    }
}

/// A comparison with a constant reads no bit below the constant's lowest 1.
pub(crate) fn test_luts(test: &IntegerTest, input_type: InputType, lut_inputs: usize) -> f64 {
    let reading = |bits: u32| match (bits as usize).checked_sub(lut_inputs) {
        _ if bits <= 1 => 0.0,
        None | Some(0) => 1.0,
        Some(1) => 1.3,
        Some(2 | 3) => 1.8,
        Some(_) => f64::from(bits) / (lut_inputs - 1) as f64,
    };
    match &test.condition {
        IntegerCondition::AtLeast(key) => reading(input_type.bits().saturating_sub(key.trailing_zeros())),
        IntegerCondition::OneOf(_) if input_type.bits() as usize <= lut_inputs => 1.0,
        IntegerCondition::OneOf(members) => {
            reading(input_type.bits()) + (members.len() as f64).sqrt().floor()
        }
    }
}
