//! Scores as whole numbers of one unit.

use glyphwalk_model::ensemble::IntegerRule;

use crate::QuantizeError;
use crate::ensemble::{Ensemble, Tree};

pub(crate) const MAX_BITS: u32 = 32;
/// The default for one tree. Rounding errors add as the root of the number of trees, and so many more bits are
/// added. By arithmetic on boosted models of 10 to 100 trees, about one row in a million is then a near tie.
const DEFAULT_BITS: u32 = 16;
/// The default gives up bits, down to this many, for totals that fit 32. It is a choice: 0.025% of a tree's range.
const LEAST_DEFAULT_BITS: u32 = 12;
/// A model's totals must stay under 2^52. This leaves room for the limit between two classes.
const MAX_TOTAL: f64 = (1u64 << 50) as f64;
/// A number of units this near to a whole one is taken as whole. Shares that were stored as `f32` are off by
/// 6e-8 of their value, and a forest's totals reach some thousands of units.
const NEARLY_WHOLE: f64 = 1e-3;

/// What is asked of a quantized model's scores.
#[derive(Clone, Copy)]
pub(crate) enum ScoreFormat {
    /// At most so many bits without a sign, or by default so many that only near ties change.
    Bits(Option<u32>),
    /// Whole numbers of this unit.
    Unit(f64),
}

impl ScoreFormat {
    /// As finely as the format allows.
    pub(crate) fn round(self, exact: &Ensemble) -> Result<Ensemble, QuantizeError> {
        round(exact, self)
    }

    /// To `bits` bits that matter, or as few as the format allows.
    pub(crate) fn round_to(self, exact: &Ensemble, bits: u32) -> Result<Ensemble, QuantizeError> {
        match self {
            Self::Bits(most) => round(exact, Self::Bits(Some(bits.min(most.unwrap_or(bits))))),
            Self::Unit(unit) => {
                let step = unit
                    * (widest_range(exact) / f64::from(bits).exp2() / unit).log2().ceil().max(0.0).exp2();
                round(exact, Self::Unit(step)).map(|rounded| self.finish(rounded))
            }
        }
    }

    /// Puts an ensemble that is in whole units of its own into this format.
    pub(crate) fn finish(self, ensemble: Ensemble) -> Ensemble {
        match self {
            Self::Bits(bits) => narrow(ensemble, bits.unwrap_or(MAX_BITS)),
            Self::Unit(unit) => {
                // Low zero bits cost no logic, and a class does not change when all totals are multiplied.
                let least = if ensemble.rule == IntegerRule::Values { f64::MIN } else { 0.0 };
                let shift = (ensemble.unit / unit).log2().round().max(least);
                Ensemble { unit, ..in_units(ensemble, (-shift).exp2()) }
            }
        }
    }
}

/// The most by which one tree can change one total.
fn widest_range(ensemble: &Ensemble) -> f64 {
    ensemble.trees.iter().flat_map(Tree::ranges).map(|(_, least, most)| most - least).fold(0.0, f64::max)
}

fn round(exact: &Ensemble, format: ScoreFormat) -> Result<Ensemble, QuantizeError> {
    let mut lifted = exact.clone();
    lifted.lift();
    let (mut trees, mut bounds) =
        (vec![0; lifted.base.len()], Vec::from_iter(lifted.base.iter().map(|b| b.abs())));
    for (total, _, most) in lifted.trees.iter().flat_map(Tree::ranges) {
        trees[total] += 1;
        bounds[total] += most;
    }
    let (trees, bound) = (trees.into_iter().fold(1u32, u32::max), bounds.into_iter().fold(0.0, f64::max));
    let unit = match format {
        ScoreFormat::Unit(unit) => unit,
        ScoreFormat::Bits(Some(bits)) => unit_for(&lifted, bits),
        ScoreFormat::Bits(None) => {
            let wanted = DEFAULT_BITS + trees.next_power_of_two().ilog2().div_ceil(2);
            let fits = |unit: &f64| bound / unit + f64::from(trees) < f64::from(i32::MAX);
            let narrow = (LEAST_DEFAULT_BITS..=wanted).rev().map(|bits| unit_for(&lifted, bits)).find(fits);
            narrow.unwrap_or_else(|| unit_for(&lifted, wanted))
        }
    };
    if !(unit.is_normal() && bound / unit < MAX_TOTAL) {
        return Err(QuantizeError::Options(format!(
            "its totals reach {bound:e}, which is too many units of {unit:e} to add exactly: give fewer score bits"
        )));
    }
    Ok(in_units(lifted, unit))
}

/// The unit that makes the largest score of a lifted ensemble fill `bits`.
fn unit_for(lifted: &Ensemble, bits: u32) -> f64 {
    let largest = match lifted.scores().fold(0.0, f64::max) {
        0.0 => lifted.base.iter().fold(f64::from(f32::MIN_POSITIVE), |most, base| most.max(base.abs())),
        largest => largest,
    };
    let finest = largest / ((1u64 << bits) - 1) as f64;
    if lifted.rule == IntegerRule::Values {
        // A power of two makes the core's answer a fixed-point number.
        return finest.log2().ceil().exp2();
    }
    // Votes are whole numbers of one vote, and their limit is a whole number of half votes. Their ties must stay.
    let vote = lifted.scores().fold(f64::INFINITY, f64::min);
    let is_exact = |&unit: &f64| {
        let is_whole = |value: f64| (value / unit - (value / unit).round()).abs() < NEARLY_WHOLE;
        unit.is_finite() && unit >= finest && lifted.scores().chain(lifted.base.iter().copied()).all(is_whole)
    };
    // A threshold can leave the limit between votes. Rounding it up changes no class.
    let is_votes =
        lifted.rule == IntegerRule::Sign && vote >= finest && lifted.scores().all(|score| score == vote);
    [vote, vote / 2.0].into_iter().find(is_exact).unwrap_or(if is_votes && vote.is_finite() {
        vote
    } else {
        finest
    })
}

/// Drops the low bits that all of a rounded ensemble's numbers lack, and more until its scores fit `bits`.
fn narrow(mut ensemble: Ensemble, bits: u32) -> Ensemble {
    let all_bits = |values: &mut dyn Iterator<Item = f64>| values.fold(0, |all, value| all | value as i64);
    let scores = all_bits(&mut ensemble.scores());
    let base =
        if ensemble.rule == IntegerRule::Sign { 0 } else { all_bits(&mut ensemble.base.iter().copied()) };
    let mut shift = if scores == 0 { 0 } else { (scores | base).trailing_zeros() };
    let largest = ensemble.scores().fold(0.0, f64::max);
    while (largest / f64::from(shift).exp2()).round() >= f64::from(bits).exp2() {
        shift += 1;
    }
    let unit = ensemble.unit;
    ensemble = in_units(ensemble, f64::from(shift).exp2());
    ensemble.unit *= unit;
    ensemble
}

/// Rounds every score to the nearest whole number of units.
pub(crate) fn in_units(mut ensemble: Ensemble, unit: f64) -> Ensemble {
    for scores in ensemble.trees.iter_mut().flat_map(Tree::leaves_mut) {
        scores.iter_mut().for_each(|score| score.1 = (score.1 / unit).round());
        scores.retain(|score| score.1 != 0.0);
    }
    for base in &mut ensemble.base {
        // A whole sum plus a base is above 0 just if it is so with the base rounded up.
        let is_sign = ensemble.rule == IntegerRule::Sign;
        *base = if is_sign { (*base / unit - NEARLY_WHOLE).ceil() } else { (*base / unit).round() } + 0.0;
    }
    ensemble.unit = unit;
    ensemble.simplify();
    ensemble.lift();
    ensemble
}
