//! A set in a CSV file: a sample in each row.

mod columns;
mod header;

use std::path::Path;

use glyphwalk_model::Model;

use super::{Content, Rows, Set, SetOptions, Values};
use crate::spreadsheet::{Cell, Row, Sheet};
use columns::Columns;
use header::Heading;

pub(super) fn read(
    path: &Path,
    bytes: &[u8],
    options: &SetOptions,
    model: Option<&Model>,
) -> Result<Set, String> {
    let sheet =
        Sheet::new(bytes).map_err(|cause| format!("it is not IDX, CSV or a picture file: {cause}"))?;
    let heading = Heading::find(&sheet, options.header)?;
    let body = || sheet.rows().filter(|row| row.line >= heading.first_line);
    let samples = || body().filter(|row| row.filled_len() > 0);
    let columns = Columns::find(&sheet, &heading.names, samples(), options, model)?;

    let (mut values, mut labels, mut names) = (Values::Bytes(Vec::new()), Vec::new(), Vec::new());
    let (mut marks, mut last_line) = (DecimalMarks::default(), 0);
    let mut empty_lines = Vec::new();
    for row in body() {
        if row.filled_len() == 0 {
            empty_lines.extend((row.len() > 1).then_some(row.line));
            continue;
        }
        let fault = |column: usize, cause: &str| format!("line {}, column {}: {cause}", row.line, column + 1);
        for &column in &columns.values {
            let text = row.get(column);
            values.push(match sheet.cell(text) {
                Cell::Number(number) => {
                    marks.note(text).map(|()| number).map_err(|cause| fault(column, &cause))?
                }
                Cell::Missing => f64::NAN,
                Cell::Text => return Err(fault(column, &format!("{text:?} is not a number"))),
            });
        }
        if let Some(column) = columns.label {
            let label = Some(row.get(column)).filter(|label| !label.is_empty());
            labels.push(label.ok_or_else(|| fault(column, "the label is missing"))?.to_owned());
        }
        names.push(format!("line {}", row.line));
        last_line = row.line;
    }

    let column_names =
        columns.values.iter().filter_map(|&column| heading.names.get(column).cloned()).collect();
    let rows = Rows { values, columns: columns.values.len(), column_names, shape: None };
    let mut set = Set::new(path, Content::Rows(rows));
    (set.names, set.labels) = (names, columns.label.map(|_| respell_whole_numbers(&sheet, labels)));
    set.warnings.extend(heading.doubt.into_iter().chain(columns.warnings));
    if let Some(line) = empty_lines.first().filter(|&&line| line < last_line && columns.label.is_none()) {
        set.warnings
            .push(format!("line {line} is empty and gets no label: write nan for a row of missing values"));
    }
    Ok(set)
}

/// A file with a label on each line. One line too many for the samples is a header.
pub(super) fn labels(bytes: &[u8], samples: usize) -> Result<Vec<String>, String> {
    let text = crate::text_file::decode(bytes)?;
    let mut labels: Vec<String> =
        text.lines().map(str::trim).filter(|line| !line.is_empty()).map(String::from).collect();
    if labels.len() == samples + 1 && columns::is_label_name(&labels[0]) {
        labels.remove(0);
    }
    Ok(respell_whole_numbers(&Sheet::new(b"")?, labels))
}

/// NumPy and pandas write the class 3 as `3.0` or `3.000e+00`.
fn respell_whole_numbers(sheet: &Sheet, labels: Vec<String>) -> Vec<String> {
    let whole = |label: &String| match sheet.cell(label) {
        Cell::Number(number) if number.fract() == 0.0 && label.contains(['.', ',']) => {
            Some(number.to_string())
        }
        _ => None,
    };
    labels.iter().map(whole).collect::<Option<_>>().unwrap_or(labels)
}

/// In a file that has both `1.5` and `1,234`, one of the marks groups thousands.
#[derive(Default)]
struct DecimalMarks(Option<(char, String)>);

impl DecimalMarks {
    fn note(&mut self, number: &str) -> Result<(), String> {
        let Some(mark) = number.chars().find(|symbol| matches!(symbol, '.' | ',')) else { return Ok(()) };
        let (first_mark, first) = self.0.get_or_insert_with(|| (mark, number.to_owned()));
        if *first_mark == mark {
            Ok(())
        } else {
            Err(format!(
                "{number:?} and {first:?} have different decimal marks: save numbers without grouping"
            ))
        }
    }
}

fn cells<'a>(sheet: &'a Sheet, row: &'a Row) -> impl Iterator<Item = Cell> + 'a {
    row.iter().map(|text| sheet.cell(text))
}
