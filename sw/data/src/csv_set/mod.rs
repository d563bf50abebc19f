//! A set in a CSV file: a sample in each row.

mod cells;
mod columns;
mod header;
mod names;
mod summary;

use std::path::Path;

use glyphwalk_model::ensemble::FeatureTests;
use glyphwalk_model::{Input, Model};

use super::{Content, Rows, Set, SetOptions, Values};
use crate::spreadsheet::{Cell, CsvText, DecimalMark, MarkEvidence, Row};
use cells::ColumnReader;
use columns::ColumnFinder;
use header::Header;
use summary::ColumnSummary;

fn tests_of(model: Option<&Model>) -> Option<&FeatureTests> {
    if let Input::Features(tests) = model?.input() { Some(tests) } else { None }
}

pub(super) fn read(
    path: &Path,
    bytes: &[u8],
    options: &SetOptions,
    model: Option<&Model>,
) -> Result<Set, String> {
    let csv =
        &CsvText::new(bytes).map_err(|cause| format!("it is not IDX, CSV or a picture file: {cause}"))?;
    let header = Header::find(csv, options.header, tests_of(model))?;
    let body = || csv.rows().filter(|row| row.line >= header.first_line);
    let summaries = ColumnSummary::all(csv, &header.names, body().filter(|row| row.filled_len() > 0))?;
    let columns = ColumnFinder { csv, names: &header.names, summaries: &summaries, options, model }.find()?;

    let categories = |feature: usize| tests_of(model).map_or(&[][..], |tests| tests.categories(feature));
    let is_regressor = model.is_some_and(Model::is_regressor);
    let numeric = columns.values.iter().enumerate().filter(|&(feature, _)| categories(feature).is_empty());
    let numeric = numeric.map(|(_, column)| column).chain(columns.labels.iter().filter(|_| is_regressor));
    let evidence = numeric.fold(MarkEvidence::default(), |all, &column| all.merged(&summaries[column].marks));
    let (mark, guess) = evidence.decide(csv.separator())?;
    let reader = |(feature, &column): (usize, &usize)| {
        (column, ColumnReader::new(csv, mark, &summaries[column], categories(feature)))
    };
    let mut readers = Vec::from_iter(columns.values.iter().enumerate().map(reader));

    let (mut values, mut labels, mut names) = (Values::Bytes(Vec::new()), Vec::new(), Vec::new());
    let (mut last_line, mut first_empty_line, mut missing_label) = (0, None, None);
    for row in body() {
        if row.filled_len() == 0 {
            first_empty_line = first_empty_line.or((row.len() > 1).then_some(row.line));
            continue;
        }
        let fault = |column: usize, cause: &str| format!("line {}, column {}: {cause}", row.line, column + 1);
        for (column, reader) in &mut readers {
            values.push(reader.read(row.get(*column)).map_err(|cause| fault(*column, &cause))?);
        }
        if let Some(&column) = columns.labels.iter().find(|&&column| row.get(column).is_empty()) {
            missing_label.get_or_insert_with(|| fault(column, "the label is missing"));
        }
        labels.push(label_of(csv, &row, &columns.labels, is_regressor.then_some(mark)));
        names.push(format!("line {}", row.line));
        last_line = row.line;
    }

    let column_names =
        columns.values.iter().filter_map(|&column| header.names.get(column).cloned()).collect();
    let rows = Rows { values, columns: columns.values.len(), column_names, shape: None };
    let mut set = Set::new(path, Content::Rows(rows));
    let is_labelled = !columns.labels.is_empty() && missing_label.is_none();
    (set.names, set.missing_label) = (names, missing_label);
    set.labels = is_labelled.then(|| respell_whole_numbers(csv, labels));
    set.warnings.extend(header.doubt.into_iter().chain(columns.warnings).chain(guess));
    set.warnings.extend(readers.iter().filter_map(|(column, reader)| reader.warning(*column)));
    if let Some(line) = first_empty_line.filter(|&line| line < last_line && !is_labelled) {
        set.warnings
            .push(format!("line {line} is empty and gets no label: write nan for a row of missing values"));
    }
    Ok(set)
}

/// A row's labels, parted by blanks. With a `mark` they are a regressor's targets, and are spelled plainly.
fn label_of(csv: &CsvText, row: &Row, columns: &[usize], mark: Option<DecimalMark>) -> String {
    let spelled = |&column: &usize| match mark.map(|mark| csv.cell_with(mark, row.get(column))) {
        Some(Cell::Number(number)) => number.to_string(),
        _ => row.get(column).to_owned(),
    };
    Vec::from_iter(columns.iter().map(spelled)).join(" ")
}

/// A file with a label on each line. One line too many for the samples is a header.
pub(super) fn labels(bytes: &[u8], samples: usize) -> Result<Vec<String>, String> {
    let text = crate::text_file::decode(bytes)?;
    let mut labels: Vec<String> =
        text.lines().map(str::trim).filter(|line| !line.is_empty()).map(String::from).collect();
    if labels.len() == samples + 1 && names::is_label_name(&labels[0]) {
        labels.remove(0);
    }
    Ok(respell_whole_numbers(&CsvText::new(b"")?, labels))
}

/// NumPy and pandas write the class 3 as `3.0` or `3.000e+00`.
fn respell_whole_numbers(csv: &CsvText, labels: Vec<String>) -> Vec<String> {
    let whole = |label: &String| match csv.cell(label) {
        Cell::Number(number) if number.fract() == 0.0 && label.contains(csv.usual_marks()) => {
            Some(number.to_string())
        }
        _ => None,
    };
    labels.iter().map(whole).collect::<Option<_>>().unwrap_or(labels)
}
