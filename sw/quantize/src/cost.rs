//! An estimate of the four-input LUTs that an unrolled core takes.

use std::collections::BTreeSet;

use glyphwalk_model::ensemble::{InputType, IntegerCondition, IntegerRule, IntegerTest};

use crate::ensemble::Ensemble;

/// A function of this many signals is one LUT, and each further LUT takes one fewer.
pub(crate) const LUT_INPUTS: usize = 4;

/// The LUTs of a chain that takes so many signals.
fn chain(signals: u32) -> f64 {
    signals.saturating_sub(1).div_ceil(LUT_INPUTS as u32 - 1).into()
}

/// A comparison with a constant reads no bit below the constant's lowest 1.
pub(crate) fn test_luts(test: &IntegerTest, input_type: InputType) -> f64 {
    let bits = input_type.bits();
    match &test.condition {
        IntegerCondition::AtLeast(key) => chain(bits.saturating_sub(key.trailing_zeros())),
        IntegerCondition::OneOf(_) if bits as usize <= LUT_INPUTS => 1.0,
        IntegerCondition::OneOf(members) => chain(bits) + (members.len() as f64).sqrt().floor(),
    }
}

/// Of a rounded ensemble.
pub(crate) fn luts(ensemble: &Ensemble) -> f64 {
    let test =
        |index: usize| test_luts(&ensemble.tests[index], ensemble.types[ensemble.tests[index].feature]);
    let mut luts: f64 = ensemble.used_tests().into_iter().map(test).sum();
    let mut spans = vec![0.0; ensemble.base.len()];
    for tree in &ensemble.trees {
        let distinct = BTreeSet::from_iter(tree.tests()).len();
        let for_a_bit = if distinct <= LUT_INPUTS { 1.0 } else { tree.tests().count() as f64 / 2.0 };
        let mut used_bits = vec![0u64; spans.len()];
        tree.leaves().flatten().for_each(|&(total, score)| used_bits[total] |= score as u64);
        luts += used_bits.iter().map(|bits| f64::from(bits.count_ones())).sum::<f64>() * (for_a_bit + 1.5);
        tree.ranges().into_iter().for_each(|(total, _, most)| spans[total] += most);
    }
    if ensemble.rule == IntegerRule::Highest {
        luts += spans.iter().skip(1).map(|span| 2.0 * (span + 1.0).log2().ceil() + 2.0).sum::<f64>();
    }
    luts
}
