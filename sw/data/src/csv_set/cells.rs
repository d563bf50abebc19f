//! From the cells of one column to the numbers that a model compares.

use super::summary::ColumnSummary;
use crate::CategoryCodes;
use crate::spreadsheet::{Cell, CsvText, DecimalMark};

pub(super) struct ColumnReader<'a> {
    csv: &'a CsvText,
    mark: DecimalMark,
    words: Option<Words>,
}

/// For a feature whose categories are words.
struct Words {
    codes: CategoryCodes,
    /// If the column holds the codes themselves: how many there are.
    given_as_codes: Option<usize>,
    unknown: usize,
    first_unknown: Option<String>,
}

impl<'a> ColumnReader<'a> {
    /// `categories` is empty for a feature that is a number.
    pub(super) fn new(
        csv: &'a CsvText,
        mark: DecimalMark,
        summary: &ColumnSummary,
        categories: &[String],
    ) -> Self {
        let is_word =
            |word: &String| !matches!(csv.cell(word), Cell::Number(_)) && word != CategoryCodes::ANY_OTHER;
        let words = (!categories.is_empty()).then(|| Words {
            codes: CategoryCodes::new(categories),
            given_as_codes: (summary.words == 0 && !summary.has_fractions && categories.iter().all(is_word))
                .then_some(categories.len()),
            unknown: 0,
            first_unknown: None,
        });
        Self { csv, mark, words }
    }

    /// NaN for a missing value, and for a category that the model does not know.
    pub(super) fn read(&mut self, text: &str) -> Result<f64, String> {
        let cell = self.csv.cell_with(self.mark, text);
        let Some(words) = &mut self.words else {
            return match cell {
                Cell::Number(number) => Ok(number),
                Cell::Missing => Ok(f64::NAN),
                Cell::Text => Err(format!("{text:?} is not a number")),
            };
        };
        Ok(match (words.codes.code(text), cell, words.given_as_codes) {
            (Some(code), ..) => code,
            (_, Cell::Missing, _) => f64::NAN,
            (_, Cell::Number(code), Some(count)) if (0.0..count as f64).contains(&code) => code,
            _ => {
                words.unknown += 1;
                words.first_unknown.get_or_insert_with(|| text.to_owned());
                f64::NAN
            }
        })
    }

    /// `column` counts from 0.
    pub(super) fn warning(&self, column: usize) -> Option<String> {
        let Words { unknown, first_unknown: Some(first), .. } = self.words.as_ref()? else { return None };
        Some(format!(
            "column {}: the model knows no category {first:?}, so it counts as missing ({unknown} such cells)",
            column + 1
        ))
    }
}
