//! A table's labels, from its columns or from a file of their own.

use unicode_normalization::UnicodeNormalization;

use super::names::is_label_name;
use crate::Labels;
use crate::spreadsheet::{Cell, CsvText, DecimalMark, Row};

/// Gathers a label for each row.
pub(super) struct LabelReader<'a> {
    csv: &'a CsvText<'a>,
    columns: &'a [usize],
    /// With one, the labels are a regressor's targets, and are spelled plainly.
    mark: Option<DecimalMark>,
    label: String,
    written: Labels,
    /// For as long as every label is like `3.0`.
    whole: Option<Labels>,
    /// The line and the column of the first empty cell.
    first_gap: Option<(u64, usize)>,
}

impl<'a> LabelReader<'a> {
    pub(super) fn new(csv: &'a CsvText<'a>, columns: &'a [usize], mark: Option<DecimalMark>) -> Self {
        let (written, whole) = (Labels::default(), Some(Labels::default()));
        Self { csv, columns, mark, label: String::new(), written, whole, first_gap: None }
    }

    /// Several columns make one label, parted by blanks.
    pub(super) fn read(&mut self, row: &Row) {
        self.label.clear();
        for (place, &column) in self.columns.iter().enumerate() {
            let text = row.get(column);
            if text.is_empty() {
                self.first_gap.get_or_insert((row.line, column));
            }
            self.label.extend((place > 0).then_some(' '));
            let is_plain = |mark| mark == DecimalMark::Point && fast_float2::parse::<f64, _>(text).is_ok();
            match self.mark.filter(|&mark| !is_plain(mark)).map(|mark| self.csv.cell_with(mark, text)) {
                Some(Cell::Number(number)) => self.label += &number.to_string(),
                _ if text.is_ascii() => self.label += text,
                _ => self.label.extend(text.nfc()),
            }
        }
        self.written.push(&self.label);
        self.whole = self.whole.take().and_then(|mut labels| {
            labels.push(whole_number(self.csv, &self.label)?);
            Some(labels)
        });
    }

    /// The error says where a label is missing.
    pub(super) fn finish(self) -> Result<Labels, String> {
        match self.first_gap {
            Some((line, column)) => Err(format!("line {line}, column {}: the label is missing", column + 1)),
            None => Ok(self.whole.unwrap_or(self.written)),
        }
    }
}

/// A file with a label on each line. A first line that names them is a header, unless `samples` needs it.
pub(crate) fn from_lines(bytes: &[u8], samples: Option<usize>) -> Result<Vec<String>, String> {
    let (text, csv) = (crate::text_file::decode(bytes)?, CsvText::new(b"")?);
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let mut labels = Vec::from_iter(lines.map(|line| String::from_iter(line.nfc())));
    if labels.first().is_some_and(|first| is_label_name(first))
        && samples.is_none_or(|count| labels.len() == count + 1)
    {
        labels.remove(0);
    }
    let whole = labels.iter().map(|label| Some(whole_number(&csv, label)?.to_string()));
    Ok(whole.collect::<Option<_>>().unwrap_or(labels))
}

/// NumPy and pandas write the class 3 as `3.0` or `3.000e+00`.
fn whole_number(csv: &CsvText, label: &str) -> Option<f64> {
    match csv.cell(label) {
        Cell::Number(number) if number.fract() == 0.0 && label.contains(csv.usual_marks()) => Some(number),
        _ => None,
    }
}
