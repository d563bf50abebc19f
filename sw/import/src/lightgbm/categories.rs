//! Which features the lists of `pandas_categorical` belong to.
//!
//! The file has a list for each column of pandas's category type, in order, and does not name the columns. Those
//! are usually the categorical features. But an ordered category is split like a number, and a column of integers
//! can be declared categorical, so the lists are matched against what the header says of each feature.

use std::collections::HashSet;

use super::Section;
use crate::categories::Categories;
use crate::document::json;

/// What training saw of a feature.
#[derive(Clone, Copy)]
enum FeatureInfo {
    /// Categories, up to this code.
    Codes(f64),
    /// Numbers from the first to the second.
    Range(f64, f64),
    /// One value at most, so no tree reads it.
    Nothing,
}

impl FeatureInfo {
    /// Reads `[0.5:3]`, `-1:2:0:1` or `none`.
    fn parse(info: &str) -> Self {
        let numbers =
            Vec::from_iter(info.trim_matches(['[', ']']).split(':').filter_map(|own| own.parse().ok()));
        match numbers[..] {
            [] => Self::Nothing,
            [least, most] if info.starts_with('[') => Self::Range(least, most),
            _ => Self::Codes(numbers.into_iter().fold(0.0, f64::max)),
        }
    }

    fn could_be_codes(self, count: usize) -> bool {
        match self {
            Self::Codes(most) => most < count as f64,
            Self::Range(least, most) => {
                least >= 0.0 && most < count as f64 && least.fract() + most.fract() == 0.0
            }
            Self::Nothing => true,
        }
    }
}

/// Each list, with its feature. `trailer` is the text after the trees.
pub(super) fn find(header: &Section<'_>, trailer: &str) -> Result<Vec<(usize, Categories)>, String> {
    let seen = Vec::from_iter(header.words("feature_infos").map(FeatureInfo::parse));
    let line = |start: &str| trailer.lines().rev().find_map(|line| line.trim().strip_prefix(start));
    let Some(lists) = line("pandas_categorical:") else {
        let has_categories = seen.iter().any(|seen| matches!(seen, FeatureInfo::Codes(_)));
        let is_whole = trailer.trim_end().ends_with("end of parameters") || line("end of parser").is_some();
        return if has_categories && !is_whole {
            Err("it is cut short, before the names of its categories".into())
        } else {
            Ok(Vec::new())
        };
    };
    if lists.trim() == "null" {
        return Ok(Vec::new());
    }
    let lists = json::parse(lists).and_then(|lists| lists.list()?.iter().map(Categories::of_list).collect());
    let lists: Vec<Categories> = lists.map_err(|cause| format!("pandas_categorical: {cause}"))?;
    let declared = line("[categorical_feature:").unwrap_or_default().trim_end_matches(']').split(',');
    let declared: HashSet<usize> = declared.filter_map(|feature| feature.trim().parse().ok()).collect();

    let is_categorical =
        |feature: usize, _| matches!(seen[feature], FeatureInfo::Codes(_)) || declared.contains(&feature);
    let or_spans_list = |feature: usize, count: usize| {
        is_categorical(feature, count)
            || matches!(seen[feature], FeatureInfo::Range(0.0, most) if most + 1.0 == count as f64)
    };
    // From the likeliest reading to the least.
    for is_candidate in [&is_categorical as &dyn Fn(usize, usize) -> bool, &or_spans_list, &|_, _| true] {
        let suits = |feature: usize, list: &Categories| {
            is_candidate(feature, list.len()) && seen[feature].could_be_codes(list.len())
        };
        let Some(earliest) = assign(lists.iter(), 0..seen.len(), suits) else { continue };
        let latest = assign(lists.iter().rev(), (0..seen.len()).rev(), suits).unwrap_or_default();
        if earliest.iter().eq(latest.iter().rev()) {
            return Ok(earliest.into_iter().zip(lists).collect());
        }
        break;
    }
    Err("it does not show which features its lists of pandas categories belong to: \
         give the category type to all the categorical columns, unordered, or to none"
        .into())
}

/// Gives each list the next feature that suits it.
fn assign<'l>(
    lists: impl Iterator<Item = &'l Categories>,
    mut features: impl Iterator<Item = usize>,
    suits: impl Fn(usize, &Categories) -> bool,
) -> Option<Vec<usize>> {
    lists.map(|list| features.find(|&feature| suits(feature, list))).collect()
}
