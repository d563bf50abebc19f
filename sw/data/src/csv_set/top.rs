//! Which of a table's first rows are titles, which the header, and which samples.

use std::collections::HashSet;

use glyphwalk_model::ensemble::FeatureTests;

use super::names::{find_all, is_label_name};
use crate::CategoryCodes;
use crate::spreadsheet::{Cell, CsvText, Row};

/// The rows that are looked at. Titles take a few, and the rest show what a sample is like.
const ROWS: usize = 25;
/// A first row that counts 0, 1, 2, ... this far is no sample. It is a judgement: short rows do so by chance.
const LONG_COUNT: usize = 8;

/// The first rows that are not empty.
pub(super) struct Top<'a> {
    csv: &'a CsvText<'a>,
    pub(super) rows: Vec<Row<'a>>,
    has_header: Option<bool>,
}

/// Places among those rows.
pub(super) struct Layout {
    pub(super) header: Option<usize>,
    pub(super) first_sample: usize,
    /// Whether the header could be a sample.
    pub(super) is_doubtful: bool,
}

impl<'a> Top<'a> {
    pub(super) fn new(csv: &'a CsvText<'a>, has_header: Option<bool>) -> Result<Self, String> {
        let rows = csv.rows().filter(|row| !row.as_ref().is_ok_and(|row| row.filled_len() == 0));
        let rows: Vec<Row> = rows.take(ROWS).collect::<Result<_, _>>()?;
        if rows.is_empty() { Err("it holds no samples".into()) } else { Ok(Self { csv, rows, has_header }) }
    }

    pub(super) fn layout(&self, tests: Option<&FeatureTests>) -> Layout {
        let by_model = tests.and_then(|tests| self.by_names(tests).or_else(|| self.by_categories(tests)));
        by_model.unwrap_or_else(|| self.by_numbers())
    }

    /// What a cell shows of its row.
    fn cell(&self, text: &str) -> Cell {
        if is_error_value(text) { Cell::Number(f64::NAN) } else { self.csv.cell(text) }
    }

    pub(super) fn is_number(&self, text: &str) -> bool {
        matches!(self.cell(text), Cell::Number(_))
    }

    /// By the model's names, where numbers cannot tell: its samples hold words, or its names are numbers or empty.
    fn by_names(&self, tests: &FeatureTests) -> Option<Layout> {
        let names = Vec::from_iter(tests.names().iter().filter(|name| !name.is_empty()));
        let words = names.iter().filter(|name| self.cell(name) == Cell::Text).count();
        let has_categories = (0..tests.features()).any(|feature| !tests.categories(feature).is_empty());
        if self.has_header == Some(false) || names.is_empty() || words == tests.features() && !has_categories
        {
            return None;
        }
        // A sample may equal such names by chance, so they are sought no lower than the first row with numbers.
        let with_numbers = self.rows.iter().position(|row| row.iter().any(|cell| self.is_number(cell)));
        let sought = with_numbers.filter(|_| words == 0).map_or(ROWS, |place| place + 1);
        let mut found =
            self.rows.iter().take(sought).map(|row| find_all(tests.names(), &names_in(row))).enumerate();
        let (place, columns) =
            found.find(|(_, columns)| 2 * columns.iter().flatten().count() > names.len())?;
        let is_units = |row: &Row| {
            let cells = || {
                columns
                    .iter()
                    .enumerate()
                    .filter_map(|(feature, column)| Some((tests.categories(feature), row.exact((*column)?))))
            };
            let numeric =
                || cells().filter(|(words, _)| words.is_empty()).map(|(_, text)| self.cell(text.trim()));
            numeric().any(|cell| cell == Cell::Text)
                && !numeric().any(|cell| matches!(cell, Cell::Number(_)))
                && !cells().any(|(words, text)| CategoryCodes::new(words).knows(text))
        };
        let first_sample = place + 1 + usize::from(self.rows.get(place + 1).is_some_and(is_units));
        let is_small = |name: &&String| name.parse::<usize>().is_ok_and(|number| number <= LONG_COUNT);
        Some(Layout { header: Some(place), first_sample, is_doubtful: names.iter().all(is_small) })
    }

    /// For a model whose features are all words: a header has none of them.
    fn by_categories(&self, tests: &FeatureTests) -> Option<Layout> {
        if (0..tests.features()).any(|feature| tests.categories(feature).is_empty()) {
            return None;
        }
        let words =
            CategoryCodes::new(&Vec::from_iter(tests.describe().into_iter().flat_map(|own| own.categories)));
        let is_unknown = |cell: &str| self.cell(cell) == Cell::Text && !words.knows(cell);
        let is_header = self.has_header.unwrap_or_else(|| self.rows[0].iter().all(is_unknown));
        Some(Layout { header: is_header.then_some(0), first_sample: is_header.into(), is_doubtful: true })
    }

    /// Titles and a header have words where the row with the most numbers has numbers.
    fn by_numbers(&self) -> Layout {
        let rows = &self.rows;
        let cells = |row: &Row| Vec::from_iter(row.iter().map(|text| self.cell(text))).into_iter();
        let numbers = |row: &&Row| row.iter().filter(|cell| self.is_number(cell)).count();
        let model_row = rows.iter().max_by_key(numbers).unwrap_or(&rows[0]);
        let in_numeric_columns = |row: &Row| {
            Vec::from_iter(
                cells(row)
                    .zip(cells(model_row))
                    .filter(|(_, model)| *model != Cell::Text)
                    .map(|(own, _)| own),
            )
        };
        let is_wording = |row: &&Row| {
            let own = in_numeric_columns(row);
            let words = own.iter().filter(|&&cell| cell == Cell::Text).count();
            let is_title = row.filled_len() == 1 && self.cell(row.get(0)) == Cell::Text;
            let all_words = cells(row).all(|cell| cell == Cell::Text);
            is_title || all_words || words > own.iter().filter(|cell| matches!(cell, Cell::Number(_))).count()
        };
        let above = rows.iter().take_while(is_wording).count();
        let spans_table = |&place: &usize| 2 * rows[place].filled_len() > model_row.filled_len();
        // A row of units or of group titles has fewer distinct cells than the header.
        let filled = |place: usize| rows[place].iter().filter(|cell| !cell.is_empty());
        let distinct = |&place: &usize| HashSet::<_>::from_iter(filled(place)).len();
        match (0..above).rev().filter(spans_table).max_by_key(distinct) {
            Some(place) if self.has_header == Some(false) => {
                Layout { header: None, first_sample: place, is_doubtful: false }
            }
            Some(place) => {
                let has_values = in_numeric_columns(&rows[place]).iter().any(|&cell| cell != Cell::Text)
                    && filled(place).any(|cell| self.cell(cell) != Cell::Text);
                let is_doubtful = has_values || distinct(&place) < filled(place).count();
                Layout { header: Some(place), first_sample: above, is_doubtful }
            }
            None => self.by_counting(above),
        }
    }

    /// Whether the row under any titles is the 0, 1, 2, ... that pandas writes.
    fn by_counting(&self, place: usize) -> Layout {
        let Some((first, below)) = self.rows[place..].split_first() else {
            return Layout { header: None, first_sample: place, is_doubtful: false };
        };
        let counted = counted_columns(first);
        let is_named = first.iter().any(is_label_name) || first.get(0).is_empty();
        let is_sure = counted >= LONG_COUNT || counted > 1 && is_named;
        let is_likely = counted > 1 && !below.is_empty() && below.iter().all(has_fractions);
        let is_header = self.has_header.unwrap_or(is_sure || is_likely);
        Layout {
            header: is_header.then_some(place),
            first_sample: place + usize::from(is_header),
            is_doubtful: !is_sure,
        }
    }

    /// Whether the first of these rows could be years or wavelengths that name the columns: its numbers are distinct
    /// and written as whole ones, as in no row below, or it alone has a name for labels.
    pub(super) fn could_be_names(&self, samples: &[Row]) -> bool {
        let [first, below @ ..] = samples else { return false };
        let numbers = Vec::from_iter(first.iter().filter(|cell| self.is_number(cell)));
        let has_label_name = |row: &Row| row.iter().any(|cell| cell.len() > 1 && is_label_name(cell));
        let stands_out = numbers.len() > 1 && !has_fractions(first) && below.iter().all(has_fractions)
            || has_label_name(first) && !below.iter().any(has_label_name);
        stands_out && !below.is_empty() && HashSet::<_>::from_iter(&numbers).len() == numbers.len()
    }
}

/// What a spreadsheet shows where a formula has failed, in any language: `#DIV/0!`, `#WERT!`, `#NAME?`, `Err:502`.
/// Such a cell belongs to a sample, and is no name.
fn is_error_value(text: &str) -> bool {
    text.starts_with('#') && text.ends_with(['!', '?']) && !text.contains(char::is_lowercase)
        || text.strip_prefix("Err:").is_some_and(|number| number.parse::<u16>().is_ok())
}

fn has_fractions(row: &Row) -> bool {
    row.iter().any(|cell| cell.contains(['.', ',']))
}

/// NumPy puts `# ` before a header.
pub(super) fn names_in(row: &Row) -> Vec<String> {
    row.iter().map(|cell| cell.strip_prefix("# ").unwrap_or(cell).to_owned()).collect()
}

/// How many cells count up from 0 or 1, as pandas names columns; 0 if other numbers stand among them.
fn counted_columns(row: &Row) -> usize {
    let numbers: Vec<&str> = row.iter().filter(|cell| cell.parse::<f64>().is_ok()).collect();
    let counts_from =
        |first: usize| numbers.iter().zip(first..).all(|(cell, place)| cell.parse() == Ok(place));
    if counts_from(0) || counts_from(1) { numbers.len() } else { 0 }
}
