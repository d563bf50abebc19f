//! What each column of a table holds.

use std::collections::HashSet;

use super::names::is_label_name;
use crate::spreadsheet::{Cell, CsvText, MarkEvidence, Row};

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
}

impl ColumnSummary {
    /// A summary of each column. It is an error if the rows differ in length.
    pub(super) fn all(
        csv: &CsvText,
        names: &[String],
        rows: impl Iterator<Item = Row>,
    ) -> Result<Vec<Self>, String> {
        let named = names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        let is_label = Vec::from_iter(names.iter().map(|name| is_label_name(name)));
        let mut summaries = vec![Self::default(); named];
        let mut shortest = (usize::MAX, 0);
        let mut longest = (named, "the header".to_owned());
        for row in rows {
            shortest = shortest.min((row.len(), row.line));
            let filled = row.filled_len();
            if filled > longest.0 {
                longest = (filled, format!("line {}", row.line));
            }
            summaries.resize_with(summaries.len().max(row.len()), Self::default);
            for (column, (summary, text)) in summaries.iter_mut().zip(row.iter()).enumerate() {
                summary.add(
                    csv,
                    text,
                    column < 2 || column + 1 == filled || is_label.get(column) == Some(&true),
                );
            }
        }
        if shortest.0 < longest.0 {
            return Err(format!(
                "line {} has {} cells, and {} has {}",
                shortest.1, shortest.0, longest.1, longest.0
            ));
        }
        summaries.truncate(shortest.0);
        Ok(summaries)
    }

    fn add(&mut self, csv: &CsvText, text: &str, may_be_label: bool) {
        match csv.cell(text) {
            Cell::Missing => return,
            Cell::Text => self.words += 1,
            Cell::Number(number) => {
                self.numbers += 1;
                self.has_fractions |= number.fract() != 0.0;
                self.marks.note(text);
            }
        }
        if may_be_label && self.distinct.len() < MOST_DISTINCT {
            self.has_repeats |= self.distinct.contains(text) || !self.distinct.insert(text.to_owned());
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.words + self.numbers == 0
    }
}
