//! CSV as spreadsheets and scripts save it: any encoding, any usual separator, either decimal mark.

mod numbers;

use csv::{ReaderBuilder, StringRecord};

use crate::text_file;
pub(crate) use numbers::{DecimalMark, MarkEvidence};

const MISSING: [&str; 8] = ["", "?", "na", "<na>", "n/a", "#n/a", "null", "none"];

/// The text of a CSV file, and what parts its cells.
pub struct CsvText {
    text: String,
    separator: u8,
}

/// A row, and the line where it starts.
#[derive(Clone, Default)]
pub struct Row {
    /// Counted from 1.
    pub line: u64,
    cells: StringRecord,
}

/// What a cell holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell {
    /// Nothing, or a word such as `nan` or `NA`.
    Missing,
    /// A number, or `true` or `false` as 1 or 0.
    Number(f64),
    /// Anything else.
    Text,
}

impl CsvText {
    /// Decodes a file and finds its separator. The error is the cause alone.
    pub fn new(bytes: &[u8]) -> Result<Self, String> {
        let mut text = text_file::decode(bytes)?;
        let separator = match *text.as_bytes() {
            // Excel's own mark. Its line stays, empty, so that the others keep their numbers.
            [b's', b'e', b'p', b'=', separator, b'\n', ..] => {
                text.drain(.."sep=,".len());
                separator
            }
            _ => likely_separator(&text),
        };
        if separator == b' ' {
            // NumPy puts `# ` before a header.
            let is_marked = text.split_whitespace().nth(1).is_some_and(|name| name.parse::<f64>().is_err());
            let lines = text.strip_prefix("# ").filter(|_| is_marked).unwrap_or(&text).lines();
            text = lines.map(|line| Vec::from_iter(line.split_whitespace()).join(" ") + "\n").collect();
        }
        Ok(Self { text, separator })
    }

    /// Every row, also those whose cells are all empty. Empty lines are not rows.
    pub fn rows(&self) -> impl Iterator<Item = Row> + '_ {
        records(&self.text, self.separator).map(|cells| {
            let start = cells.position().expect("a reader gives positions");
            let empty_lines =
                self.text.as_bytes()[start.byte() as usize..].iter().take_while(|&&byte| byte == b'\n');
            Row { line: start.line() + empty_lines.count() as u64, cells }
        })
    }

    pub(crate) fn separator(&self) -> u8 {
        self.separator
    }

    /// The decimal marks that a number may have without quotes.
    pub(crate) fn usual_marks(&self) -> &'static [char] {
        if self.separator == b',' { &['.'] } else { &['.', ','] }
    }

    /// What a cell holds, with whichever decimal mark reads it.
    pub fn cell(&self, text: &str) -> Cell {
        let is_comma = self.separator != b',' && text.contains(',');
        let marks = [DecimalMark::Point, DecimalMark::Comma];
        match self.cell_with(marks[usize::from(is_comma)], text) {
            Cell::Text => self.cell_with(marks[usize::from(!is_comma)], text),
            cell => cell,
        }
    }

    pub(crate) fn cell_with(&self, mark: DecimalMark, text: &str) -> Cell {
        if let Ok(byte) = text.parse::<u8>() {
            return Cell::Number(byte.into());
        }
        match mark.read(text) {
            Some(number) if number.is_nan() => Cell::Missing,
            Some(number) => Cell::Number(number),
            None if MISSING.iter().any(|word| text.eq_ignore_ascii_case(word)) => Cell::Missing,
            None if text.eq_ignore_ascii_case("true") => Cell::Number(1.0),
            None if text.eq_ignore_ascii_case("false") => Cell::Number(0.0),
            None => Cell::Text,
        }
    }
}

impl Row {
    /// A cell less the blanks around it; empty past the row's end.
    pub fn get(&self, column: usize) -> &str {
        let cell = self.cells.get(column).unwrap_or_default().trim();
        // A quote that follows a blank is not a quote to the parser.
        cell.strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'))
            .filter(|rest| !rest.is_empty())
            .unwrap_or(cell)
    }

    /// Whether it has no cells.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of its cells, empty ones too.
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// Its cells, as [`Row::get`] gives them.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|column| self.get(column))
    }

    /// The cells up to the last that is not empty.
    pub fn filled_len(&self) -> usize {
        (0..self.len()).rfind(|&column| !self.get(column).is_empty()).map_or(0, |last| last + 1)
    }
}

fn records(text: &str, separator: u8) -> impl Iterator<Item = StringRecord> + '_ {
    let reader = ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    // Valid text in memory, in rows of any length, leaves the reader nothing to fail on.
    reader.into_records().map_while(Result::ok)
}

/// The first separator that parts most of the first rows. The comma comes late, as it may be a decimal mark.
fn likely_separator(text: &str) -> u8 {
    /// Enough to outnumber the titles above a table.
    const ROWS: usize = 25;
    let parts = |&separator: &u8| {
        let rows = records(text, separator).filter(|row| row.iter().any(|cell| !cell.trim().is_empty()));
        let lengths: Vec<usize> = rows.take(ROWS).map(|row| row.len()).collect();
        let parted = lengths.iter().filter(|&&length| length > 1).count();
        2 * parted > lengths.len() || 2 * parted == lengths.len() && lengths.last() > Some(&1)
    };
    b"\t;|, ".iter().copied().find(parts).unwrap_or(b',')
}
