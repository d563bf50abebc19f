//! Categories that a library numbered from 0 before it trained, as it does for a pandas data frame.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::str::FromStr;

use glyphwalk_model::ensemble::Condition;
use glyphwalk_model::{Split, SplitNode};

use crate::converted::Converted;
use crate::document::Value;

/// A threshold on ordered categories becomes a set of up to all of them. This bounds their memory, at 256 MiB.
const MOST_MEMBERS: usize = 1 << 25;

/// A feature that was a category of a data frame.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CategoryFeature {
    /// Its name, or its number from 0.
    pub feature: String,
    /// The value of each code, from 0, as in pandas's `cat.categories`. Without them, the feature takes the next of
    /// the lists in LightGBM's file; if the file has none, rows hold the codes.
    pub values: Option<Vec<String>>,
}

impl CategoryFeature {
    /// `feature` is a name, or a number from 0.
    pub fn new(feature: impl Into<String>, values: Option<Vec<String>>) -> Self {
        Self { feature: feature.into(), values }
    }
}

/// Reads `NAME` or `NAME=A,B,C`.
impl FromStr for CategoryFeature {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(match text.split_once('=') {
            Some((feature, values)) => {
                Self::new(feature, Some(values.split(',').map(String::from).collect()))
            }
            None => Self::new(text, None),
        })
    }
}

/// What each of a feature's codes stands for.
#[derive(Clone)]
pub(super) struct Categories {
    /// Each value's exact text.
    pub(super) words: Vec<String>,
    pub(super) are_numbers: bool,
}

impl Categories {
    pub(super) fn of_list(list: &Value) -> Result<Self, String> {
        Ok(Self { words: list.labels()?, are_numbers: list.numbers().is_ok() })
    }

    /// The values, if all are whole numbers that a row can hold without rounding.
    fn exact_numbers(&self, forest: &Converted) -> Option<Vec<f64>> {
        let exact = |word: &String| {
            let whole =
                word.parse::<i64>().ok().filter(|own| own.unsigned_abs() < 1 << f64::MANTISSA_DIGITS)?;
            Some(whole as f64).filter(|&value| forest.precision.round(value) == value)
        };
        self.words.iter().map(exact).collect::<Option<_>>().filter(|_| self.are_numbers)
    }
}

impl Converted {
    pub(super) fn feature_of(&self, stated: &CategoryFeature) -> Result<usize, String> {
        let named = |name: &str| self.features.iter().position(|own| own.name == name && !name.is_empty());
        let numbered = || stated.feature.parse().ok().filter(|&number| number < self.features.len());
        // LightGBM writes a blank in a name as an underscore.
        let found = named(&stated.feature).or_else(|| named(&stated.feature.replace(' ', "_")));
        found.or_else(numbered).ok_or_else(|| format!("it has no feature {:?}", stated.feature))
    }

    /// What the user would give to `--categories`.
    pub(super) fn name_of(&self, feature: usize) -> String {
        let name = self.features.get(feature).map(|own| own.name.clone());
        name.filter(|name| !name.is_empty()).unwrap_or_else(|| feature.to_string())
    }

    /// The features that some tree tests for a set of values.
    pub(super) fn tested_as_categories(&self) -> BTreeSet<usize> {
        let feature = |node: &SplitNode| match &node.split {
            Split::Feature(test) if matches!(&test.condition, Condition::OneOf(codes) if !codes.is_empty()) => {
                Some(test.feature as usize)
            }
            _ => None,
        };
        self.trees.iter().flat_map(|tree| &tree.nodes).filter_map(feature).collect()
    }

    /// Puts the user's lists in the place of the file's, and warns of the features that still have none.
    pub(super) fn heed_categories(&mut self, stated: &[CategoryFeature]) -> Result<(), String> {
        for own in stated {
            let feature = self.feature_of(own)?;
            self.lost_lists.0.remove(&feature);
            let Some(words) = own.values.clone() else { continue };
            if !self.features[feature].categories.is_empty() {
                return Err(format!("its feature {:?} takes its categories by name already", own.feature));
            } else if BTreeSet::from_iter(&words).len() < words.len() {
                return Err(format!("a category of {:?} is given twice", own.feature));
            }
            let are_numbers =
                words.iter().all(|word| word.parse::<i64>().is_ok_and(|own| own.to_string() == *word));
            self.lists.insert(feature, Categories { words, are_numbers });
        }
        let (features, cause) = &self.lost_lists;
        if let Some(&first) = features.first() {
            let names = Vec::from_iter(features.iter().map(|&feature| self.name_of(feature)));
            self.warnings.push(format!(
                "{cause}, so rows must hold the codes of {} (in pandas, column.cat.codes); \
                 --categories {1}=A,B,... gives the values, and --categories {1} says that codes are meant",
                names.join(", "),
                self.name_of(first)
            ));
        }
        Ok(())
    }

    /// Lets rows give features by their categories. Words are kept beside the feature, for a set to look up.
    /// Whole numbers take the place of their codes in the trees, so that rows hold them as they are.
    ///
    /// So far a feature's missing values are codes too.
    pub(super) fn use_categories(&mut self) -> Result<(), String> {
        let mut values_of = vec![None; self.features.len()];
        for (&feature, categories) in &self.lists {
            let numbers = categories.exact_numbers(self);
            let own =
                self.features.get_mut(feature).ok_or("it has more lists of categories than features")?;
            let missing = std::mem::take(&mut own.missing);
            let is_missing =
                |code: &usize| missing.iter().any(|&[low, high]| (low..=high).contains(&(*code as f64)));
            let value = |code: usize| [numbers.as_ref().map_or(code as f64, |numbers| numbers[code]); 2];
            own.missing = (0..categories.words.len()).filter(is_missing).map(value).collect();
            match numbers {
                Some(numbers) => values_of[feature] = Some(numbers),
                None => own.categories.clone_from(&categories.words),
            }
        }
        let mut budget = MOST_MEMBERS;
        for SplitNode { split, no, yes } in self.trees.iter_mut().flat_map(|tree| &mut tree.nodes) {
            let Split::Feature(test) = split else { continue };
            let Some(Some(values)) = values_of.get(test.feature as usize) else { continue };
            let mut members = if let Condition::OneOf(codes) = &test.condition {
                Vec::from_iter(codes.iter().filter_map(|&code| values.get(code as usize).copied()))
            } else {
                budget = budget.checked_sub(values.len()).ok_or("its ordered categories are too many")?;
                // A value that is no category goes the way of a missing one, so the set is the other side.
                let is_member = |code: f64| test.holds(code) != test.if_missing;
                let members = values.iter().zip(0..).filter(|&(_, code)| is_member(code.into()));
                let members = members.map(|(&value, _)| value).collect();
                if std::mem::take(&mut test.if_missing) {
                    std::mem::swap(no, yes);
                }
                members
            };
            members.sort_by(f64::total_cmp);
            test.condition = Condition::OneOf(members);
        }
        Ok(())
    }
}
