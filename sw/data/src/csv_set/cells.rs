//! From the cells of one column to the numbers that a model compares.

use std::collections::HashMap;

use glyphwalk_model::ensemble::{Feature, FeatureTests};

use super::summary::ColumnSummary;
use crate::spreadsheet::{Cell, CsvText, DecimalMark, Row};

/// Where the values of one feature come from.
pub(super) enum Source {
    /// A column that the first pass has read.
    Read(usize),
    /// A column of numbers that must be read again, since its decimal mark is a comma or a cell is no number.
    Numbers(usize),
    /// A column of categories, and a number for each distinct cell so far. Those become codes in the end.
    Words(usize, HashMap<String, usize>),
    /// Nowhere, since the trees never read the feature.
    Absent,
}

impl Source {
    pub(super) fn new(column: usize, summary: &ColumnSummary, mark: DecimalMark, has_words: bool) -> Self {
        if has_words {
            Self::Words(column, HashMap::new())
        } else if summary.has_others || mark == DecimalMark::Comma {
            Self::Numbers(column)
        } else {
            Self::Read(column)
        }
    }

    /// The column whose text it needs.
    pub(super) fn text_column(&self) -> Option<usize> {
        match self {
            Self::Numbers(column) | Self::Words(column, _) => Some(*column),
            Self::Read(_) | Self::Absent => None,
        }
    }

    /// `read` has the first pass's values for `row`.
    #[inline]
    pub(super) fn value(
        &mut self,
        csv: &CsvText,
        mark: DecimalMark,
        tests: Option<&FeatureTests>,
        read: &[f64],
        row: &Row,
    ) -> Result<f64, String> {
        Ok(match self {
            Self::Read(column) => read[*column],
            Self::Numbers(column) => match csv.cell_with(mark, row.get(*column)) {
                Cell::Number(number) => number,
                Cell::Missing => f64::NAN,
                Cell::Text => {
                    let (line, text) = (row.line, row.get(*column));
                    let is_known =
                        |own: &Feature| own.categories.iter().any(|word| word == row.exact(*column));
                    let hint = match tests.is_some_and(|tests| tests.describe().iter().any(is_known)) {
                        true => {
                            ", but another feature's category; if it is this one's, import with --categories"
                        }
                        false => "",
                    };
                    return Err(format!(
                        "line {line}, column {}: {text:?} is not a number{hint}",
                        *column + 1
                    ));
                }
            },
            Self::Words(column, seen) => {
                let (text, next) = (row.exact(*column), seen.len());
                seen.get(text).copied().unwrap_or_else(|| *seen.entry(text.to_owned()).or_insert(next)) as f64
            }
            Self::Absent => 0.0,
        })
    }
}
