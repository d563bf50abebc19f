//! What each column of a table holds.

use std::collections::HashSet;

use crate::spreadsheet::{Cell, CsvText, DecimalMark, Field, MarkEvidence};

/// Distinct cells are gathered up to this many in a column, which is more than a byte has levels.
const MOST_DISTINCT: usize = 300;

#[derive(Clone, Default)]
pub(super) struct ColumnSummary {
    pub(super) words: usize,
    pub(super) numbers: usize,
    pub(super) has_fractions: bool,
    /// Only of a column that may hold labels or row numbers.
    pub(super) distinct: HashSet<String>,
    /// Whether one of `distinct` stands twice.
    pub(super) has_repeats: bool,
    pub(super) marks: MarkEvidence,
    /// Whether some cell is neither missing nor a number with a decimal point.
    pub(super) has_others: bool,
}

impl ColumnSummary {
    /// Takes in a cell, and gives its value as read with a decimal point, or 0 if it has none.
    #[inline]
    pub(super) fn add(&mut self, csv: &CsvText, field: &Field, may_be_label: bool) -> f64 {
        let value = if field.plain.is_nan() {
            self.add_other(csv, field.text.trim())
        } else {
            self.count_number(field.plain);
            self.marks.note_plain(&field.text);
            field.plain
        };
        if may_be_label && !value.is_nan() && self.distinct.len() < MOST_DISTINCT {
            let text = field.text.trim();
            self.has_repeats |= self.distinct.contains(text) || !self.distinct.insert(text.to_owned());
        }
        value
    }

    #[inline]
    fn count_number(&mut self, number: f64) {
        self.numbers += 1;
        self.has_fractions =
            self.has_fractions || f64::from(number as i32) != number && number.fract() != 0.0;
    }

    fn add_other(&mut self, csv: &CsvText, text: &str) -> f64 {
        let with_point = csv.cell_with(DecimalMark::Point, text);
        self.has_others |= with_point == Cell::Text;
        match if text.contains([',', '.']) { csv.cell(text) } else { with_point } {
            Cell::Missing => return f64::NAN,
            Cell::Text => self.words += 1,
            Cell::Number(number) => {
                self.count_number(number);
                self.marks.note(text);
            }
        }
        if let Cell::Number(number) = with_point { number } else { 0.0 }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.words + self.numbers == 0
    }
}
