//! Categories that a library numbered from 0 before it trained, as it does for a pandas data frame.

use glyphwalk_model::ensemble::Condition;
use glyphwalk_model::{Split, SplitNode};

use crate::converted::Converted;
use crate::document::Value;

/// A threshold on ordered categories becomes a set of up to all of them. This bounds their memory, at 256 MiB.
const MOST_MEMBERS: usize = 1 << 25;

/// What each of a feature's codes stands for.
pub(super) enum Categories {
    Words(Vec<String>),
    Numbers(Vec<f64>),
}

impl Categories {
    pub(super) fn of_list(list: &Value) -> Result<Self, String> {
        match list {
            Value::Numbers(numbers) => Ok(Self::Numbers(numbers.clone())),
            _ => list.labels().map(Self::Words),
        }
    }

    pub(super) fn len(&self) -> usize {
        match self {
            Self::Words(words) => words.len(),
            Self::Numbers(numbers) => numbers.len(),
        }
    }
}

impl Converted {
    /// Lets rows give these features by their categories. Words are kept beside the feature, for a set to look
    /// up. Whole numbers take the place of their codes in the trees, so that rows hold them as they are.
    pub(super) fn use_categories(&mut self, lists: Vec<(usize, Categories)>) -> Result<(), String> {
        let mut values_of = vec![None; self.features.len()];
        let is_exact = |&value: &f64| value.fract() == 0.0 && self.precision.round(value) == value;
        for (feature, categories) in lists {
            let own =
                self.features.get_mut(feature).ok_or("it has more lists of categories than features")?;
            match categories {
                Categories::Numbers(values) if values.is_empty() => {}
                Categories::Numbers(values) if values.iter().all(is_exact) => {
                    values_of[feature] = Some((values, std::mem::take(&mut own.missing)));
                }
                Categories::Numbers(values) => own.categories = values.iter().map(f64::to_string).collect(),
                Categories::Words(words) => own.categories = words,
            }
        }
        let mut budget = MOST_MEMBERS;
        for SplitNode { split, no, yes } in self.trees.iter_mut().flat_map(|tree| &mut tree.nodes) {
            let Split::Feature(test) = split else { continue };
            let Some(Some((values, missing))) = values_of.get(test.feature as usize) else { continue };
            let mut members = if let Condition::OneOf(codes) = &test.condition {
                Vec::from_iter(codes.iter().filter_map(|&code| values.get(code as usize).copied()))
            } else {
                budget = budget.checked_sub(values.len()).ok_or("its ordered categories are too many")?;
                // A value that is no category goes the way of a missing one, so the set is the other side.
                let is_missing = |code: f64| missing.iter().any(|&[low, high]| (low..=high).contains(&code));
                let is_member = |code: f64| !is_missing(code) && test.holds(code) != test.if_missing;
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
