//! A table's names, where its samples begin, and what is in doubt about either.

use glyphwalk_model::ensemble::FeatureTests;

use super::body::Body;
use super::top::{Layout, Top, names_in};
use crate::spreadsheet::{CsvText, Row};
use crate::{LabelColumn, SetOptions};

pub(super) struct Header {
    /// The columns' names; empty without a header.
    pub(super) names: Vec<String>,
    /// The first line that may hold a sample.
    pub(super) first_line: u64,
    /// The cells of the first sample.
    pub(super) width: usize,
    /// Whether that sample begins with a number in quotes, and has others without.
    quotes_first_number: bool,
    pub(super) warnings: Vec<String>,
}

impl Header {
    pub(super) fn find(
        csv: &CsvText,
        has_header: Option<bool>,
        tests: Option<&FeatureTests>,
    ) -> Result<Self, String> {
        let top = Top::new(csv, has_header)?;
        let Layout { header, first_sample, is_doubtful } = top.layout(tests);
        let (above, samples) = top.rows.split_at(first_sample);
        let width = match (samples.first(), header) {
            (Some(first), _) => first.len(),
            (None, Some(header))
                if csv.rows().flatten().any(|row| row.line > above[header].line && row.filled_len() == 0) =>
            {
                above[header].len()
            }
            _ => return Err("it holds no rows of numbers".into()),
        };

        let mut warnings = Vec::new();
        match header.map(|header| above[header].line) {
            _ if has_header.is_some() => {}
            Some(line) if is_doubtful => {
                warnings.push(format!("took line {line} for a header; --header no makes it a sample"));
            }
            None if top.could_be_names(samples) => {
                let line = samples[0].line;
                warnings.push(format!("took line {line} for a sample; --header yes makes it the header"));
            }
            _ => {}
        }
        // What stands under the header is mostly units, but may be a mistyped sample. So may a title with numbers.
        let could_be_sample = |&(place, row): &(usize, &Row)| match header {
            Some(header) if place >= header => place > header,
            _ => row.filled_len() > 1 && row.len() == width && row.iter().any(|cell| top.is_number(cell)),
        };
        let passed = above.iter().enumerate().filter(could_be_sample);
        warnings.extend(
            passed.map(|(_, row)| format!("passed over line {}, which is no row of numbers", row.line)),
        );

        // Empty rows that part a title from the samples are none themselves.
        let first_line = match (above.last(), header, samples.first()) {
            (Some(_), None, Some(first)) => first.line,
            (last, ..) => last.map_or(0, |row| row.line + 1),
        };
        let quotes_first_number = samples.first().is_some_and(|first| {
            first.fields[0].is_quoted
                && top.is_number(first.get(0))
                && first.fields.iter().any(|own| !own.is_quoted && top.is_number(&own.text))
        });
        let names = header.map(|header| names_in(&above[header])).unwrap_or_default();
        Ok(Self { names, first_line, width, quotes_first_number, warnings })
    }

    /// Whether the first column holds the rows' names; `None` if only its own name can tell.
    ///
    /// R gives that column no cell in the header, which is then one short. But so is a header that leaves out the
    /// last column. In the first case the names are moved over their columns.
    pub(super) fn settle_row_names(
        &mut self,
        body: &Body,
        options: &SetOptions,
    ) -> Result<Option<bool>, String> {
        let columns = body.summaries.iter().rposition(|column| !column.is_empty()).map_or(0, |last| last + 1);
        if self.names.is_empty() || columns != self.names.len() + 1 {
            return Ok(options.row_names);
        }
        let (first, rows) = (&body.summaries[0], body.places.len() - body.empty_rows.len());
        let could_be_names =
            !first.has_repeats && !first.has_fractions && first.words + first.numbers == rows;
        let counts = |from: usize| {
            (from..from + first.distinct.len()).all(|own| first.distinct.contains(&own.to_string()))
        };
        let labels_are_first = options.label_column == Some(LabelColumn::Number(1));
        let short = "its header has a name less than its rows have cells";
        let has_row_names = match options.row_names {
            Some(stated) => stated,
            // R quotes its row names, and no numbers.
            None if self.quotes_first_number && !first.has_repeats && !labels_are_first => true,
            None if !could_be_names || labels_are_first => {
                self.warnings
                    .push(format!("{short}, and the last column goes without; --row-names settles it"));
                false
            }
            None if first.words == rows || rows > 1 && (counts(0) || counts(1)) => {
                self.warnings
                    .push(format!("{short}, so the first column names the rows; --row-names settles it"));
                true
            }
            None => {
                return Err(format!(
                    "{short}: give --row-names yes if the first column names the rows, or else no"
                ));
            }
        };
        if has_row_names {
            self.names.insert(0, String::new());
        }
        Ok(Some(has_row_names))
    }
}
