//! Folds the encoders of categories in front of a forest into its splits, and then its scalers.
//!
//! An encoded column has one number for each category. So a test of that column is a test of which category it is.

use glyphwalk_model::ensemble::{Condition, Feature, FeatureTest, Precision};
use glyphwalk_model::{Forest, Inputs, Split, SplitNode};

use crate::scaling::{self, Column};

/// What an encoder gives in one of its columns.
#[derive(Clone, Debug, PartialEq)]
pub struct Lookup {
    /// Each raw value that it knows, or each word's code, and the column's number for it.
    pub known: Vec<(f64, f64)>,
    /// The number for a missing value.
    pub missing: f64,
    /// The number for any other value.
    pub other: f64,
}

/// How one of the features that the trees read is made: by a lookup, if it has one, and then by scaling.
#[derive(Clone, Debug, PartialEq)]
pub struct EncodedColumn {
    /// The encoder's table.
    pub lookup: Option<Lookup>,
    /// The raw feature, and the steps that follow the lookup.
    pub scaled: Column,
}

/// As [`scaling::fold`], for columns that may be encoded.
pub fn fold(
    forest: &mut Forest,
    mut features: Vec<Feature>,
    precision: Precision,
    columns: &[EncodedColumn],
) -> Result<(), String> {
    let Inputs::Features(read, compared) = &mut forest.inputs else {
        return Err("a forest of pixel trees has no categories".into());
    };
    for SplitNode { split, no, yes } in forest.trees.iter_mut().flat_map(|tree| &mut tree.nodes) {
        let Split::Feature(test) = split else { continue };
        let place = test.feature as usize;
        let Some(EncodedColumn { lookup: Some(lookup), scaled }) = columns.get(place) else { continue };
        let holds = |number: f64| {
            let value = compared.round(scaled.steps.iter().fold(number, |value, step| step.apply(value)));
            let is_missing = read[place].missing.iter().any(|&[least, most]| (least..=most).contains(&value));
            test.holds(if is_missing { f64::NAN } else { value })
        };
        // The set holds the categories that go the other way from an unknown one.
        let is_reversed = holds(lookup.other);
        let members = lookup.known.iter().filter(|(_, number)| holds(*number) != is_reversed);
        let mut members = Vec::from_iter(members.map(|(raw, _)| precision.round(*raw)));
        members.sort_by(f64::total_cmp);
        let if_missing = holds(lookup.missing) != is_reversed;
        *test = FeatureTest { feature: test.feature, condition: Condition::OneOf(members), if_missing };
        if is_reversed {
            std::mem::swap(no, yes);
        }
    }
    let mut rest = Vec::from_iter(columns.iter().map(|column| column.scaled.clone()));
    for ((own, column), rest) in read.iter_mut().zip(columns).zip(&mut rest) {
        if column.lookup.is_some() {
            own.missing.clear();
            rest.steps.clear();
        } else if let Some(raw) =
            features.get_mut(rest.source as usize).filter(|_| !own.categories.is_empty())
        {
            // The trees take this feature's words themselves.
            raw.categories.clone_from(&own.categories);
        }
    }
    scaling::fold(forest, features, precision, &rest)
}
