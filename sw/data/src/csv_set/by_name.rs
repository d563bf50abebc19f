//! Finds a model's features by the names in a table's header.

use std::collections::HashSet;

use glyphwalk_model::ensemble::FeatureTests;

use super::columns::ColumnFinder;
use super::names::find_all;
use super::tests_of;

impl ColumnFinder<'_> {
    /// The column of each of the model's features, if both have names.
    pub(super) fn features_by_name(
        &self,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Vec<Option<usize>>>, String> {
        let Some(tests) =
            tests_of(self.model).filter(|tests| !tests.names().is_empty() && !self.names.is_empty())
        else {
            return Ok(None);
        };
        let (wanted, names) = (tests.names(), &self.names[..self.names.len().min(self.summaries.len())]);
        let found = find_all(wanted, names);
        let columns = || found.iter().flatten();
        let doubt =
            match wanted.iter().zip(&found).find(|(name, column)| column.is_none() && !name.is_empty()) {
                _ if columns().count() == 0 => "none of its columns has a name of the model's",
                Some((absent, _)) => {
                    return Err(format!("it has no column {absent:?}, which the model needs"));
                }
                None if HashSet::<_>::from_iter(columns()).len() < columns().count() => {
                    "its names do not tell the features apart"
                }
                None => return self.with_unnamed(found, tests).map(Some),
            };
        warnings.push(format!("{doubt}, so they are taken in order, from {:?} on", wanted[0]));
        Ok(None)
    }

    /// Finds the features that have no name: where they stand among the others, if those are in the model's order,
    /// or else in the one column that has no name either.
    fn with_unnamed(
        &self,
        mut found: Vec<Option<usize>>,
        tests: &FeatureTests,
    ) -> Result<Vec<Option<usize>>, String> {
        let shift = |(feature, column): (usize, &Option<usize>)| column.map(|own| own.checked_sub(feature));
        let shifts = Vec::from_iter(HashSet::<_>::from_iter(found.iter().enumerate().filter_map(shift)));
        let first = usize::from(self.has_row_names == Some(true));
        let is_nameless =
            |&column: &usize| self.name(column).is_empty() && !self.summaries[column].is_empty();
        let mut nameless = Vec::from_iter((first..self.summaries.len()).filter(is_nameless));
        let read = HashSet::<_>::from_iter(tests.tests().iter().map(|test| test.feature as usize));
        for (feature, column) in found.iter_mut().enumerate().filter(|(_, column)| column.is_none()) {
            *column = match shifts[..] {
                [Some(shift)] if feature + shift < self.summaries.len() => Some(feature + shift),
                _ if !read.contains(&feature) => None,
                _ if nameless.len() == 1 => nameless.pop(),
                _ => {
                    return Err(format!(
                        "the model's feature {feature} has no name: put the columns in the model's order"
                    ));
                }
            };
        }
        Ok(found)
    }
}
