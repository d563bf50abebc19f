//! Which of a table's columns hold the values, and which the labels.

use std::cmp::Ordering;
use std::collections::HashSet;

use glyphwalk_model::{Input, Model};

use super::names::{is_surely_index, label_names, may_be_index};
use super::summary::ColumnSummary;
use super::tests_of;
use crate::pictures::square;
use crate::spreadsheet::{Cell, CsvText};
use crate::{LabelColumn, SetOptions, class_named};

pub(super) struct Columns {
    /// `None` for a feature that has no column, and needs none.
    pub(super) values: Vec<Option<usize>>,
    /// None, one, or one for each output of a regressor.
    pub(super) labels: Vec<usize>,
    pub(super) warnings: Vec<String>,
}

pub(super) struct ColumnFinder<'a> {
    pub(super) csv: &'a CsvText<'a>,
    /// Empty without a header.
    pub(super) names: &'a [String],
    pub(super) summaries: &'a [ColumnSummary],
    /// Whether the first column is the rows' names. `None` leaves it to that column's own name.
    pub(super) has_row_names: Option<bool>,
    pub(super) options: &'a SetOptions,
    pub(super) model: Option<&'a Model>,
}

impl ColumnFinder<'_> {
    pub(super) fn find(&self) -> Result<Columns, String> {
        let mut warnings = Vec::new();
        let by_name = self.features_by_name(&mut warnings)?;
        let mut spare = self.without_margins();
        let can_spare = spare.len() > self.wanted().unwrap_or(1);
        if let Some(has_row_names) = self.has_row_names {
            spare.retain(|&column| column > 0 || !has_row_names);
            if spare.is_empty() {
                return Err("it has no columns of values".into());
            }
        } else if can_spare && !self.names.is_empty() && may_be_index(self.name(spare[0])) {
            if by_name.is_some() || !self.needs_first_column(&spare) {
                spare.remove(0);
            } else if !self.summaries[spare[0]].has_repeats {
                let name = self.name(spare[0]);
                warnings.push(format!(
                    "took the column {name:?} for the model's first feature; --row-names settles it"
                ));
            }
        }
        let features = HashSet::<_>::from_iter(by_name.iter().flatten().flatten());
        spare.retain(|column| !features.contains(column));
        let label = match (&self.options.label_column, &by_name) {
            (Some(asked), _) => self.stated_label(asked, &spare)?,
            (None, _) if self.options.labels.is_some() && (by_name.is_some() || self.fits(spare.len())) => {
                None
            }
            (None, Some(_)) => {
                self.named_label(&spare).or(spare.last().copied().filter(|_| spare.len() <= self.outputs()))
            }
            (None, None) => self.likely_label(&spare, &mut warnings)?,
        };
        let room = spare.len().saturating_sub(if by_name.is_some() { 0 } else { self.wanted().unwrap_or(0) });
        let labels = label.map_or(Vec::new(), |label| self.label_run(label, &spare, room));
        spare.retain(|column| !labels.contains(column));
        let values = by_name
            .unwrap_or_else(|| self.in_given_order(spare, &mut warnings).into_iter().map(Some).collect());
        if values.is_empty() {
            return Err("it has no columns of values".into());
        }
        Ok(Columns { values, labels, warnings })
    }

    pub(super) fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", String::as_str)
    }

    /// The values that a sample must have, if only one number will do.
    fn wanted(&self) -> Option<usize> {
        self.options.shape.map(|shape| shape.bits()).or(self.model.and_then(|model| match model.input() {
            Input::Features(tests) => Some(tests.features()),
            Input::Image(_) | Input::Print(_) => None,
            _ => Some(model.frame().bits()),
        }))
    }

    /// The columns that a sample's labels take.
    fn outputs(&self) -> usize {
        self.model.filter(|model| model.is_regressor()).map_or(1, |model| model.classes().len())
    }

    /// Whether a sample can have so many values.
    fn fits(&self, values: usize) -> bool {
        let own_size = self.model.map(|model| match model.input() {
            Input::Image(preparation) => preparation.size.bits(),
            _ => model.frame().bits(),
        });
        self.wanted().map_or(square(values).is_some() || own_size == Some(values), |wanted| values == wanted)
    }

    fn takes_words(&self, feature: usize) -> bool {
        tests_of(self.model).is_some_and(|tests| !tests.categories(feature).is_empty())
    }

    /// All but the empty columns at either side.
    fn without_margins(&self) -> Vec<usize> {
        let is_margin = |column: usize| self.summaries[column].is_empty() && self.name(column).is_empty();
        let (mut columns, least) = (0..self.summaries.len(), self.wanted().unwrap_or(1));
        while columns.len() > least && is_margin(columns.end - 1) {
            columns.end -= 1;
        }
        while columns.len() > least && is_margin(columns.start) {
            columns.start += 1;
        }
        columns.collect()
    }

    /// Whether a first column that is named like row numbers must be a feature, since another holds labels.
    fn needs_first_column(&self, columns: &[usize]) -> bool {
        let has_labels = match &self.options.label_column {
            Some(asked) => *asked != LabelColumn::None,
            None if self.options.labels.is_some() => false,
            None => {
                self.named_label(columns).is_some_and(|column| self.holds_answers(column))
                    || self.summaries[columns[0]].has_repeats
                        && self.holds_classes(columns[columns.len() - 1])
            }
        };
        has_labels
            && !is_surely_index(self.name(columns[0]))
            && self.wanted().is_some_and(|wanted| columns.len() == wanted + self.outputs())
    }

    /// The columns as they stand, less those of words alone if they are too many.
    fn in_given_order(&self, all: Vec<usize>, warnings: &mut Vec<String>) -> Vec<usize> {
        let (mut excess, mut columns) = (all.len().saturating_sub(self.wanted().unwrap_or(0)), Vec::new());
        for column in all {
            let ColumnSummary { numbers, words, .. } = self.summaries[column];
            if excess > 0 && numbers == 0 && words > 0 && !self.takes_words(columns.len()) {
                warnings.push(format!("passed over column {}, which holds no numbers", column + 1));
                excess -= 1;
            } else {
                columns.push(column);
            }
        }
        let numbered = |&column: &usize| {
            let stem = self.name(column).trim_end_matches(|symbol: char| symbol.is_ascii_digit());
            Some((stem, self.name(column)[stem.len()..].parse::<u32>().ok()?))
        };
        if let Some(names) = columns.iter().map(numbered).collect::<Option<Vec<_>>>()
            && names.iter().all(|name| name.0 == names[0].0)
            && !names.is_sorted()
        {
            warnings.push(
                "its columns are not in the order of their numbers, and are taken as they stand".into(),
            );
        }
        columns
    }

    fn stated_label(&self, asked: &LabelColumn, columns: &[usize]) -> Result<Option<usize>, String> {
        match asked {
            LabelColumn::None => Ok(None),
            LabelColumn::Last => Ok(columns.last().copied()),
            LabelColumn::Number(number) if (1..=self.summaries.len()).contains(number) => {
                Ok(Some(number - 1))
            }
            LabelColumn::Number(number) => {
                Err(format!("it has no column {number}: they are 1 to {}", self.summaries.len()))
            }
            LabelColumn::Named(name) => {
                let column = self.names.iter().take(self.summaries.len()).position(|own| own == name);
                column.map(Some).ok_or(format!("it has no column {name:?}"))
            }
        }
    }

    /// A column for each output, from `label` on or else up to the last; `label` alone if there is no `room`.
    fn label_run(&self, label: usize, spare: &[usize], room: usize) -> Vec<usize> {
        match spare.iter().position(|&column| column == label) {
            Some(place) if room >= self.outputs() => {
                spare[place.min(spare.len() - self.outputs())..][..self.outputs()].to_vec()
            }
            _ => vec![label],
        }
    }

    fn named_label(&self, columns: &[usize]) -> Option<usize> {
        // Beside an `x`, a `y` is a coordinate.
        let has_x = self.names.iter().any(|name| name.eq_ignore_ascii_case("x"));
        label_names(self.options.has_predictions)
            .filter(|&name| !(name == "y" && has_x))
            .find_map(|known| columns.iter().copied().find(|&own| self.name(own).eq_ignore_ascii_case(known)))
    }

    fn likely_label(&self, columns: &[usize], warnings: &mut Vec<String>) -> Result<Option<usize>, String> {
        let (count, named) = (columns.len(), self.named_label(columns));
        if self.wanted() == Some(count) {
            return match named.filter(|&column| self.holds_answers(column)) {
                Some(column) => Err(format!(
                    "it has {} values beside its labels, and the model takes {count}; \
                     if {:?} is a feature, give --label-column none",
                    count - 1,
                    self.name(column)
                )),
                None => Ok(None),
            };
        }
        let (first, last) = (columns[0], columns[count - 1]);
        let is_regressor = self.model.is_some_and(Model::is_regressor);
        let has_categories = (0..count).any(|feature| self.takes_words(feature));
        let is_worded = |&column: &usize| {
            self.summaries[column].words > self.summaries[column].numbers
                && !is_regressor
                && (!has_categories || self.holds_classes(column))
        };
        // A feature may be named like labels too.
        let is_feature = |column| column != last && self.holds_classes(last) && !self.holds_answers(column);
        if let Some(column) =
            named.filter(|&column| !is_feature(column)).or(columns.iter().copied().find(is_worded))
        {
            return Ok(Some(column));
        }
        let has_room = self.fits(count - 1) || self.fits(count.saturating_sub(self.outputs()));
        // More than 25 columns that make a square are a picture's.
        if self.model.is_some() && !has_room || self.fits(count) && (self.model.is_some() || count > 25) {
            return Ok(None);
        }
        match self.likeness(first).cmp(&self.likeness(last)) {
            _ if self.summaries[last].is_empty() => Ok(Some(last)),
            _ if self.summaries[first].is_empty() => Ok(Some(first)),
            _ if is_regressor => {
                warnings.push("took the last columns for the targets; --label-column settles it".into());
                Ok(Some(last))
            }
            Ordering::Greater => Ok(Some(first)),
            Ordering::Less => Ok(Some(last)),
            Ordering::Equal => {
                Err("cannot tell which column holds the labels: give --label-column first, last or none"
                    .into())
            }
        }
    }

    /// Whether a column that is named like labels holds what the model answers. Any number could be a
    /// regressor's answer, so there the names that features often have do not count.
    fn holds_answers(&self, column: usize) -> bool {
        let is_feature_name =
            ["class", "category", "y"].iter().any(|name| self.name(column).eq_ignore_ascii_case(name));
        let takes_any_number = self.options.has_predictions || self.model.is_some_and(Model::is_regressor);
        self.summaries[column].is_empty()
            || self.holds_classes(column)
            || takes_any_number && !is_feature_name
    }

    fn holds_classes(&self, column: usize) -> bool {
        let is_class = |cell: &String| {
            let number =
                if let Cell::Number(number) = self.csv.cell(cell) { Some(number.to_string()) } else { None };
            let mut spellings = [cell].into_iter().chain(&number);
            self.model
                .is_none_or(|model| spellings.any(|label| class_named(model.classes(), label).is_some()))
        };
        let distinct = &self.summaries[column].distinct;
        !distinct.is_empty() && distinct.iter().all(is_class)
    }

    /// How much a column looks like labels. The corner pixel of a picture is mostly the same throughout.
    fn likeness(&self, column: usize) -> [bool; 4] {
        let ColumnSummary { distinct, has_fractions, words, .. } = &self.summaries[column];
        let is_blank = distinct.iter().all(|cell| self.csv.cell(cell) == Cell::Number(0.0));
        [!has_fractions && !is_blank, self.holds_classes(column), *words > 0, distinct.len() > 1]
    }
}
