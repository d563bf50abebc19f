//! What training saw of each feature.

use glyphwalk_model::Split;
use glyphwalk_model::ensemble::{Condition, FeatureTest, Precision};

use super::Section;
use crate::converted::Converted;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FeatureInfo {
    /// Categories, up to this code.
    Codes(f64),
    /// Numbers from the first to the second, which for all that the file shows are whole.
    Whole(f64, f64),
    /// Numbers with fractions.
    Reals,
    /// One value at most, so no tree reads it.
    Nothing,
}

impl FeatureInfo {
    /// One for each of the forest's features.
    pub(super) fn all(header: &Section<'_>, forest: &Converted) -> Vec<Self> {
        let mut all = Vec::from_iter(header.words("feature_infos").map(Self::parse));
        all.resize(forest.features.len(), Self::Nothing);
        for node in forest.trees.iter().flat_map(|tree| &tree.nodes) {
            // A threshold lies a last bit above the middle of two values, or beside 0.
            if let Split::Feature(FeatureTest { feature, condition: Condition::Above(threshold), .. }) =
                node.split
                && (2.0 * threshold - (2.0 * threshold).round()).abs() > 1e-9 * threshold.abs().max(1.0)
            {
                all[feature as usize] = Self::Reals;
            }
        }
        all
    }

    /// Reads `[0.5:3]`, `-1:2:0:1` or `none`.
    fn parse(info: &str) -> Self {
        let numbers: Vec<f64> =
            info.trim_matches(['[', ']']).split(':').filter_map(|own| own.parse().ok()).collect();
        match numbers[..] {
            [] => Self::Nothing,
            _ if !info.starts_with('[') => Self::Codes(numbers.into_iter().fold(0.0, f64::max)),
            [least, most] if least.fract() == 0.0 && most.fract() == 0.0 => Self::Whole(least, most),
            _ => Self::Reals,
        }
    }

    pub(super) fn could_be_codes(self, count: usize) -> bool {
        match self {
            Self::Codes(most) => most < count as f64,
            Self::Whole(least, most) => least >= 0.0 && most < count as f64,
            Self::Reals => false,
            Self::Nothing => true,
        }
    }

    /// Whether it runs from the first of so many codes to the last.
    pub(super) fn spans(self, count: usize) -> bool {
        [Self::Codes(count as f64 - 1.0), Self::Whole(0.0, count as f64 - 1.0)].contains(&self)
    }

    /// Whether its numbers are too large for single precision to hold them all, and yet both ends fit.
    pub(super) fn may_be_rounded(self) -> bool {
        let Self::Whole(least, most) = self else { return false };
        least.abs().max(most.abs()) > f64::from(1 << f32::MANTISSA_DIGITS)
            && [least, most].iter().all(|&end| Precision::Single.round(end) == end)
    }
}
