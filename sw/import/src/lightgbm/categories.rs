//! Which features the lists of `pandas_categorical` belong to.
//!
//! The file has a list for each column of pandas's category type, in order, and does not name the columns. Those
//! are usually the categorical features. But an ordered category is split like a number, and a column of integers
//! can be declared categorical, so the lists are matched against what the header says of each feature.

use std::collections::{BTreeSet, HashSet};

use super::FeatureInfo;
use crate::CategoryFeature;
use crate::categories::Categories;
use crate::converted::Converted;
use crate::document::json;

/// Gives the forest its lists. `trailer` is the text after the trees.
pub(super) fn read(
    forest: &mut Converted,
    seen: &[FeatureInfo],
    trailer: &str,
    stated: &[CategoryFeature],
) -> Result<(), String> {
    let line = |start: &str| trailer.lines().rev().find_map(|line| line.trim().strip_prefix(start));
    let declared = line("[categorical_feature:").unwrap_or_default().trim_end_matches(']').split(',');
    let declared: HashSet<usize> = declared.filter_map(|feature| feature.trim().parse().ok()).collect();
    let Some(lists) = line("pandas_categorical:") else {
        let has_categories = seen.iter().any(|seen| matches!(seen, FeatureInfo::Codes(_)));
        let is_whole = trailer.trim_end().ends_with("end of parameters") || line("end of parser").is_some();
        return if has_categories && !is_whole {
            Err("it is cut short, before the names of its categories".into())
        } else {
            Ok(())
        };
    };
    // It was trained on an array, whose categorical features must be declared, or on a binary Dataset.
    if lists.trim() == "null" {
        let (by_declaration, lost): (BTreeSet<_>, _) =
            forest.tested_as_categories().into_iter().partition(|feature| declared.contains(feature));
        forest.lost_lists =
            (lost, "it has no categories, which LightGBM drops when it saves a binary Dataset");
        forest.notes.extend((!by_declaration.is_empty()).then(|| {
            "it takes its categories as codes; if those came from a data frame, --categories gives their values".into()
        }));
        return Ok(());
    }
    let lists = json::parse(lists).and_then(|lists| lists.list()?.iter().map(Categories::of_list).collect());
    let lists: Vec<Categories> = lists.map_err(|cause| format!("pandas_categorical: {cause}"))?;
    let matcher = Matcher { lists: &lists, seen, declared };
    let features = if stated.is_empty() || lists.is_empty() {
        matcher.likeliest(forest)?
    } else {
        let mut features = stated.iter().map(|own| forest.feature_of(own)).collect::<Result<Vec<_>, _>>()?;
        features.sort_unstable();
        let suits = |list: usize, feature: usize| features.get(list) == Some(&feature);
        matcher.first_and_last(suits).filter(|_| features.len() == lists.len()).ok_or_else(|| {
            format!("its {} lists of pandas categories do not suit the features that were given", lists.len())
        })?;
        features
    };
    forest.lists.extend(features.into_iter().zip(lists).filter(|(_, list)| !list.words.is_empty()));
    Ok(())
}

struct Matcher<'a> {
    lists: &'a [Categories],
    seen: &'a [FeatureInfo],
    declared: HashSet<usize>,
}

impl Matcher<'_> {
    /// Each list's feature. It is an error if another would do as well, and a warning if one is merely possible.
    fn likeliest(&self, forest: &mut Converted) -> Result<Vec<usize>, String> {
        let is_categorical = |_, feature: usize| {
            matches!(self.seen[feature], FeatureInfo::Codes(_)) || self.declared.contains(&feature)
        };
        let spans = |list: usize, feature: usize| self.seen[feature].spans(self.lists[list].words.len());
        let or_spans = |list, feature| is_categorical(list, feature) || spans(list, feature);
        let doubt = "it does not show which features its lists of pandas categories belong to";
        let way_out = "name each column of the category type with --categories";
        let [chosen, last] = self
            .first_and_last(is_categorical)
            .or_else(|| self.first_and_last(or_spans))
            .or_else(|| self.first_and_last(|_, _| true))
            .ok_or_else(|| format!("{doubt}: {way_out}"))?;

        // Words at the wrong feature cannot pass unseen, since their own then gets no numbers. Numbers can.
        let has_words = |list: usize| self.lists[list].words.iter().any(|word| word.parse::<f64>().is_err());
        let are_codes =
            |list: usize| self.lists[list].words.iter().zip(0..).all(|(word, code)| word.parse() == Ok(code));
        let rivals = |is_rival: &dyn Fn(usize, usize) -> bool| {
            let suits = |list: usize, feature| feature == chosen[list] || is_rival(list, feature);
            let [first, last] = self.first_and_last(suits)?;
            let list = (0..first.len()).find(|&list| first[list] != last[list] && !are_codes(list))?;
            Some([first[list], last[list]])
        };
        // Only a categorical feature with all of its list in use is a better fit than one with part of it.
        let is_sure = |list: usize| is_categorical(list, chosen[list]) && spans(list, chosen[list]);
        let is_as_good = |list: usize, feature: usize| {
            !has_words(list)
                && (or_spans(list, feature) || !is_sure(list) && self.seen[feature] != FeatureInfo::Nothing)
        };
        let tied = chosen
            .iter()
            .zip(&last)
            .enumerate()
            .find(|&(list, (first, last))| first != last && !are_codes(list));
        let either =
            |[one, other]: [usize; 2]| format!("{} or {}", forest.name_of(one), forest.name_of(other));
        if let Some(pair) = tied.map(|(_, (&first, &last))| [first, last]).or_else(|| rivals(&is_as_good)) {
            return Err(format!("{doubt}, as {}: {way_out}", either(pair)));
        } else if let Some(pair) = rivals(&|list, _| !(has_words(list) && is_categorical(list, chosen[list])))
        {
            let taken = Vec::from_iter(chosen.iter().map(|&feature| forest.name_of(feature))).join(", ");
            let warning = format!("{doubt}, as {}, and {taken} is the likelier: {way_out}", either(pair));
            forest.warnings.push(warning);
        }
        Ok(chosen)
    }

    /// The earliest features that the lists can have, and the latest. `suits` takes a list and a feature.
    fn first_and_last(&self, suits: impl Fn(usize, usize) -> bool) -> Option<[Vec<usize>; 2]> {
        let fits = |list: usize, feature: usize| {
            self.seen[feature].could_be_codes(self.lists[list].words.len()) && suits(list, feature)
        };
        let (lists, [mut rising, mut falling]) =
            (0..self.lists.len(), [0..self.seen.len(), 0..self.seen.len()]);
        let first = lists.clone().map(|list| rising.find(|&own| fits(list, own))).collect::<Option<_>>()?;
        let last =
            lists.rev().map(|list| falling.rfind(|&own| fits(list, own))).collect::<Option<Vec<_>>>()?;
        Some([first, last.into_iter().rev().collect()])
    }
}
