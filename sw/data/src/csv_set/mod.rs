//! A set in a CSV file: a sample in each row.
//!
//! One pass reads every cell as a number and sums up each column. The columns are then told apart, and only those
//! whose text matters are read again.

mod body;
mod by_name;
mod cells;
mod columns;
mod header;
pub(super) mod labels;
mod names;
mod summary;
mod top;

use std::path::Path;

use glyphwalk_model::ensemble::{FeatureTests, InputType};
use glyphwalk_model::{Input, Model};

use super::{Content, Labels, Names, Rows, Set, SetOptions, Values};
use crate::category_codes::ColumnCodes;
use crate::spreadsheet::{CsvText, DecimalMark, MarkEvidence, Row};
use body::Body;
use cells::Source;
use columns::{ColumnFinder, Columns};
use header::Header;
use labels::LabelReader;

fn tests_of(model: Option<&Model>) -> Option<&FeatureTests> {
    if let Input::Features(tests) = model?.input() { Some(tests) } else { None }
}

/// `labels_apart` counts the labels in a file of their own.
pub(super) fn read(
    path: &Path,
    bytes: &[u8],
    options: &SetOptions,
    model: Option<&Model>,
    labels_apart: Option<usize>,
) -> Result<Set, String> {
    let csv =
        &CsvText::new(bytes).map_err(|cause| format!("it is not IDX, CSV or a picture file: {cause}"))?;
    let mut header = Header::find(csv, options.header, tests_of(model))?;
    let mut body = Body::read(csv, &header)?;
    let has_row_names = header.settle_row_names(&body, options)?;
    let finder =
        ColumnFinder { csv, names: &header.names, summaries: &body.summaries, has_row_names, options, model };
    let mut columns = finder.find()?;
    let name =
        |column: &Option<usize>| column.and_then(|own| header.names.get(own)).cloned().unwrap_or_default();
    let column_names = columns.values.iter().filter(|_| !header.names.is_empty()).map(name).collect();

    let warnings =
        [&mut header.warnings, &mut body.warnings, &mut columns.warnings].map(std::mem::take).concat();
    let mut table = Table { csv, body, columns, options, model, warnings };
    let (lines, labels) = table.select(labels_apart)?;
    let rows =
        Rows { values: table.body.values, columns: table.columns.values.len(), column_names, shape: None };
    let mut set = Set::new(path, Content::Rows(rows));
    (set.names, set.warnings) = (Names::Lines(lines), table.warnings);
    match labels {
        Ok(labels) => set.labels = labels,
        Err(gap) => set.missing_label = Some(gap),
    }
    Ok(set)
}

/// A table whose columns are told apart.
struct Table<'a> {
    csv: &'a CsvText<'a>,
    body: Body,
    columns: Columns,
    options: &'a SetOptions,
    model: Option<&'a Model>,
    warnings: Vec<String>,
}

/// `None` without a column of labels. The error says where one is missing.
type FoundLabels = Result<Option<Labels>, String>;

impl Table<'_> {
    /// Leaves only the samples' features in the body's values, and gives the samples' lines and labels.
    fn select(&mut self, labels_apart: Option<usize>) -> Result<(Vec<u32>, FoundLabels), String> {
        let (csv, mark, keeps_empty) = (self.csv, self.decimal_mark()?, self.keeps_empty_rows(labels_apart));
        let source = |(feature, column): (usize, &Option<usize>)| match *column {
            Some(column) => Source::new(column, &self.body.summaries[column], mark, self.has_words(feature)),
            None => Source::Absent,
        };
        let mut sources = Vec::from_iter(self.columns.values.iter().enumerate().map(source));
        let mut labels = LabelReader::new(csv, &self.columns.labels, self.is_regressor().then_some(mark));
        let texts = sources.iter().filter_map(Source::text_column).chain(self.columns.labels.iter().copied());
        let (first_text, last_text) = (texts.clone().min(), texts.max());

        let tests = tests_of(self.model);
        let Body { values, width, places, last_cells, empty_rows, .. } = &mut self.body;
        let (width, count) = (*width, sources.len());
        let is_in_place =
            |(feature, source): (usize, &Source)| matches!(source, Source::Read(own) if *own == feature);
        let is_done = count == width && empty_rows.is_empty() && sources.iter().enumerate().all(is_in_place);
        // A sample takes the place of its row, unless it is the longer.
        let longer = (count > width).then(|| std::mem::replace(values, Values::Bytes(Vec::new())));
        let (mut scanner, mut row, mut lines) =
            (csv.scanner(), Row::default(), Vec::with_capacity(places.len()));
        let (mut read, mut sample) = (Vec::with_capacity(width), Vec::with_capacity(count));
        for (index, &place) in places.iter().enumerate() {
            let is_empty = empty_rows.binary_search(&index).is_ok();
            if is_empty && !keeps_empty {
                continue;
            }
            match (last_text, &last_cells) {
                (Some(last), Some(cells)) if first_text == Some(width - 1) => {
                    scanner.reread(cells[index], last..=last, &mut row)?;
                }
                (Some(last), _) => scanner.reread(place, 0..=last, &mut row)?,
                (None, _) => {}
            }
            if !is_done {
                read.clear();
                match longer.as_ref().unwrap_or(values) {
                    _ if is_empty => read.resize(width, f64::NAN),
                    Values::Reals(reals) => read.extend_from_slice(&reals[index * width..][..width]),
                    narrow => read.extend(narrow.range(index * width..(index + 1) * width)),
                }
                sample.clear();
                for source in &mut sources {
                    sample.push(source.value(csv, mark, tests, &read, &row)?);
                }
                values.write(lines.len() * count, &sample);
            }
            if !self.columns.labels.is_empty() {
                labels.read(&row);
            }
            lines.push(place.line);
        }
        values.truncate(lines.len() * count);
        let labels = labels.finish().map(|labels| (!self.columns.labels.is_empty()).then_some(labels));
        self.look_up_words(sources, mark);
        if let Some(pair) = lines.windows(2).find(|pair| width == 1 && pair[1] > pair[0] + 1) {
            let line = pair[0] + 1;
            self.warnings
                .push(format!("passed over line {line}, which is empty: write nan for a missing value"));
        }
        Ok((lines, labels))
    }

    fn has_words(&self, feature: usize) -> bool {
        tests_of(self.model).is_some_and(|tests| !tests.categories(feature).is_empty())
    }

    fn is_regressor(&self) -> bool {
        self.model.is_some_and(Model::is_regressor)
    }

    fn decimal_mark(&mut self) -> Result<DecimalMark, String> {
        let features =
            self.columns.values.iter().enumerate().filter(|&(feature, _)| !self.has_words(feature));
        let targets = self.columns.labels.iter().filter(|_| self.is_regressor());
        let numeric = features.flat_map(|(_, column)| column).chain(targets);
        let evidence = numeric
            .fold(MarkEvidence::default(), |all, &column| all.merged(&self.body.summaries[column].marks));
        let (mark, guess) = evidence.decide(self.csv.separator())?;
        self.warnings.extend(guess);
        Ok(mark)
    }

    /// pandas writes a sample whose values are all missing just as a spreadsheet writes a row that is not in use.
    /// Such a row is a sample wherever it could get an answer that is of use.
    fn keeps_empty_rows(&mut self, labels_apart: Option<usize>) -> bool {
        let takes_missing = tests_of(self.model)
            .is_some_and(|tests| tests.encoding(0).is_none_or(|own| own.input_type == InputType::Float));
        let filled = self.body.places.len() - self.body.empty_rows.len();
        let keeps = takes_missing && self.columns.labels.is_empty() && labels_apart != Some(filled);
        if let (None, [first, others @ ..]) = (self.options.empty_rows, &self.body.empty_rows[..]) {
            let more = if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
            let lines = format!("line {}{more}, whose cells are all empty", self.body.places[*first].line);
            self.warnings.push(match keeps {
                true => format!("took {lines}, for missing values; --empty-rows skip passes over such rows"),
                false => format!("passed over {lines}; --empty-rows keep makes samples of such rows"),
            });
        }
        self.options.empty_rows.unwrap_or(keeps)
    }

    /// Turns the numbers of distinct cells into the codes of their categories.
    fn look_up_words(&mut self, sources: Vec<Source>, mark: DecimalMark) {
        let (count, values) = (sources.len(), &mut self.body.values);
        for (feature, source) in sources.into_iter().enumerate() {
            let (Source::Words(column, seen), Some(tests)) = (source, tests_of(self.model)) else { continue };
            let mut words = Vec::from_iter(&seen);
            words.sort_by_key(|&(_, number)| number);
            let cells = words.iter().map(|(word, _)| (word.as_str(), self.csv.cell_with(mark, word.trim())));
            let found = ColumnCodes::new(tests, feature, &Vec::from_iter(cells), self.options.spelling);
            for index in (feature..values.len()).step_by(count) {
                values.write(index, &[found.codes[values.get(index) as usize]]);
            }
            self.warnings
                .extend(found.warnings.iter().map(|doubt| format!("column {}: {doubt}", column + 1)));
        }
    }
}
