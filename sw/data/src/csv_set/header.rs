//! Where a table's samples begin, under any title and header.

use std::collections::HashSet;

use glyphwalk_model::ensemble::FeatureTests;

use super::names::{find_all, is_label_name};
use crate::CategoryCodes;
use crate::spreadsheet::{Cell, CsvText, Row};

/// The rows that are looked at. Titles take a few, and the rest show what a sample is like.
const ROWS: usize = 25;
/// A first row that counts 0, 1, 2, ... this far is no sample. It is a judgement: short rows do so by chance.
const LONG_COUNT: usize = 8;

pub(super) struct Header {
    /// The columns' names; empty without a header.
    pub(super) names: Vec<String>,
    /// The line of the first sample.
    pub(super) first_line: u64,
    pub(super) doubt: Option<String>,
}

impl Header {
    pub(super) fn find(
        csv: &CsvText,
        has_header: Option<bool>,
        tests: Option<&FeatureTests>,
    ) -> Result<Self, String> {
        let rows: Vec<Row> = csv.rows().filter(|row| row.filled_len() > 0).take(ROWS).collect();
        if let Some(tests) = tests
            && let Some(found) = Self::over_words(csv, &rows, has_header, tests)
        {
            return found;
        }
        let cells = |row: &Row| Vec::from_iter(row.iter().map(|text| csv.cell(text))).into_iter();
        let numbers = |row: &&Row| cells(row).filter(|cell| matches!(cell, Cell::Number(_))).count();
        let model_row = rows.iter().max_by_key(numbers).ok_or("it holds no samples")?;
        let is_wording = |row: &&Row| {
            let pairs = || cells(row).zip(cells(model_row)).filter(|(_, model)| *model != Cell::Text);
            let words = pairs().filter(|(own, _)| *own == Cell::Text).count();
            let is_title = row.filled_len() == 1 && csv.cell(row.get(0)) == Cell::Text;
            let all_words = cells(row).all(|cell| cell == Cell::Text);
            is_title || all_words || words > pairs().filter(|(own, _)| matches!(own, Cell::Number(_))).count()
        };
        let mut above = rows.iter().take_while(is_wording).count();
        let spans_table = |row: &&Row| 2 * row.filled_len() > model_row.filled_len();
        // A row of units or of group titles has fewer distinct cells than the header.
        let distinct = |row: &&Row| HashSet::<_>::from_iter(row.iter().filter(|cell| !cell.is_empty())).len();
        let mut header = rows[..above].iter().rev().filter(spans_table).max_by_key(distinct);
        let mut doubt = None;
        if let (None, Some(first)) = (header, rows.get(above)) {
            let counted = counted_columns(first);
            let is_named = first.iter().any(is_label_name) || first.get(0).is_empty();
            let has_fractions = |row: &Row| row.iter().any(|cell| cell.contains(['.', ',']));
            let sure = counted >= LONG_COUNT || counted > 1 && is_named;
            let likely = counted > 1 && rows.len() > above + 1 && rows[above + 1..].iter().all(has_fractions);
            if has_header.unwrap_or(sure || likely) {
                if has_header.is_none() && !sure {
                    doubt = Some(doubt_of(first));
                }
                (header, above) = (Some(first), above + 1);
            }
        }
        let first = match header {
            Some(row) if has_header == Some(false) => header.take().unwrap_or(row),
            _ => rows.get(above).ok_or("it holds no rows of numbers")?,
        };
        Ok(Self::new(&rows, header, first, doubt))
    }

    /// What stands between the header and the first sample is mostly units, but may be a mistyped sample.
    fn new(rows: &[Row], header: Option<&Row>, first: &Row, doubt: Option<String>) -> Self {
        let between = header.and_then(|header| rows.iter().find(|row| row.line > header.line));
        let passed = between.filter(|row| row.line < first.line).map(|row| {
            format!("passed over line {}, which stands under the header and is no row of numbers", row.line)
        });
        Self {
            names: header.map(names_in).unwrap_or_default(),
            first_line: first.line,
            doubt: doubt.or(passed),
        }
    }

    /// For a model whose categories are words, since its samples can look like a header.
    /// `None` if the table's numbers can tell the two apart.
    fn over_words(
        csv: &CsvText,
        rows: &[Row],
        has_header: Option<bool>,
        tests: &FeatureTests,
    ) -> Option<Result<Self, String>> {
        let numeric = Vec::from_iter((0..tests.features()).filter(|&own| tests.categories(own).is_empty()));
        if numeric.len() == tests.features() {
            return None;
        }
        let found = |header: Option<&Row>, first: Option<&Row>, doubt| {
            Ok(Self::new(rows, header, first.ok_or("it holds no samples")?, doubt))
        };
        let columns_in = |(place, row)| {
            Some((place, find_all(tests.names(), &names_in(row)).into_iter().collect::<Option<Vec<_>>>()?))
        };
        let has_names =
            has_header != Some(false) && tests.names().iter().any(|name| csv.cell(name) == Cell::Text);
        if let Some((place, columns)) = rows.iter().enumerate().find_map(columns_in).filter(|_| has_names) {
            let is_units = |row: &&Row| {
                let cells = || numeric.iter().map(|&feature| csv.cell(row.get(columns[feature])));
                let is_category = |(feature, &column): (usize, &usize)| {
                    CategoryCodes::new(tests.categories(feature)).own_code(row.get(column)).is_some()
                };
                cells().any(|cell| cell == Cell::Text)
                    && !cells().any(|cell| matches!(cell, Cell::Number(_)))
                    && !columns.iter().enumerate().any(is_category)
            };
            let below = &rows[place + 1..];
            return Some(found(
                rows.get(place),
                below.get(below.first().filter(is_units).iter().count()),
                None,
            ));
        }
        let first = rows.first().filter(|_| numeric.is_empty())?;
        let words =
            CategoryCodes::new(&Vec::from_iter(tests.describe().into_iter().flat_map(|own| own.categories)));
        let is_unknown = |cell: &str| csv.cell(cell) == Cell::Text && words.own_code(cell).is_none();
        let is_header = has_header.unwrap_or_else(|| first.iter().all(is_unknown));
        let doubt = (is_header && has_header.is_none()).then(|| doubt_of(first));
        Some(found(is_header.then_some(first), rows.get(usize::from(is_header)), doubt))
    }
}

fn doubt_of(header: &Row) -> String {
    format!("took line {} for a header; --header no makes it a sample", header.line)
}

/// NumPy puts `# ` before a header.
fn names_in(row: &Row) -> Vec<String> {
    row.iter().map(|cell| cell.strip_prefix("# ").unwrap_or(cell).to_owned()).collect()
}

/// How many cells count up from 0 or 1, as pandas names columns; 0 if other numbers stand among them.
fn counted_columns(row: &Row) -> usize {
    let numbers: Vec<&str> = row.iter().filter(|cell| cell.parse::<f64>().is_ok()).collect();
    let counts_from =
        |first: usize| numbers.iter().zip(first..).all(|(cell, place)| cell.parse() == Ok(place));
    if counts_from(0) || counts_from(1) { numbers.len() } else { 0 }
}
