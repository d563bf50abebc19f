//! An estimate of the four-input LUTs that an unrolled core takes.

use std::collections::BTreeSet;

use glyphwalk_model::ensemble::{InputType, IntegerCondition, IntegerRule, IntegerTest};

use crate::ensemble::Ensemble;

/// A function of this many signals is one LUT.
pub(crate) const LUT_INPUTS: usize = 4;
/// What each bit of a tree's score adds to the adders.
pub(crate) const SUM_LUTS: f64 = 1.3;
/// In a tree of more tests than one LUT takes, each bit of the score needs a LUT for so many.
pub(crate) const TESTS_IN_A_LUT: f64 = 2.3;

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
pub(crate) fn test_luts(test: &IntegerTest, input_type: InputType) -> f64 {
    let reading = |bits: u32| match bits {
        0 | 1 => 0.0,
        2..=4 => 1.0,
        5 => 1.3,
        6 | 7 => 1.8,
        _ => f64::from(bits) / 3.0,
    };
    match &test.condition {
        IntegerCondition::AtLeast(key) => reading(input_type.bits().saturating_sub(key.trailing_zeros())),
        IntegerCondition::OneOf(_) if input_type.bits() as usize <= LUT_INPUTS => 1.0,
        IntegerCondition::OneOf(members) => {
            reading(input_type.bits()) + (members.len() as f64).sqrt().floor()
        }
    }
}

/// One bit of the score of a tree that asks so many distinct tests, with its share of the adders.
fn score_bit_luts(tests: usize) -> f64 {
    SUM_LUTS
        + if tests <= LUT_INPUTS {
            f64::from(tests > 1)
        } else {
            ((tests - 1) as f64 / TESTS_IN_A_LUT).max(2.0)
        }
}

/// Of a rounded ensemble.
pub(crate) fn luts(ensemble: &Ensemble) -> f64 {
    let test =
        |index: usize| test_luts(&ensemble.tests[index], ensemble.types[ensemble.tests[index].feature]);
    let mut luts: f64 = ensemble.used_tests().into_iter().map(test).sum();
    let mut spans = vec![0.0; ensemble.base.len()];
    for tree in &ensemble.trees {
        let mut used_bits = vec![0u64; spans.len()];
        tree.leaves().flatten().for_each(|&(total, score)| used_bits[total] |= score as u64);
        let bits: u32 = used_bits.iter().map(|bits| bits.count_ones()).sum();
        luts += f64::from(bits) * score_bit_luts(BTreeSet::from_iter(tree.tests()).len());
        tree.ranges().into_iter().for_each(|(total, _, most)| spans[total] += most);
    }
    if ensemble.rule == IntegerRule::Highest {
        let widest = spans.iter().copied().fold(0.0, f64::max);
        luts += (spans.len() - 1) as f64 * (2.0 * (widest + 1.0).log2().ceil() + 1.0);
    }
    luts + 6.0
}
