//! CSV as spreadsheets and scripts save it: any encoding, any usual separator, either decimal mark.

mod numbers;
mod plain;
mod scanner;

use std::borrow::Cow;

use crate::text_file;
pub(crate) use numbers::{DecimalMark, MarkEvidence};
pub use scanner::Row;
pub(crate) use scanner::{Field, Place, Scanner};

const MISSING: [&str; 8] = ["", "?", "na", "<na>", "n/a", "#n/a", "null", "none"];

/// The text of a CSV file, and what parts its cells.
pub struct CsvText<'b> {
    text: Cow<'b, str>,
    /// The bytes at the start that are no part of the table.
    skipped: usize,
    separator: u8,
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

impl<'b> CsvText<'b> {
    /// Decodes a file and finds its separator. The error is the cause alone.
    pub fn new(bytes: &'b [u8]) -> Result<Self, String> {
        let text = text_file::characters(bytes)?;
        let (separator, skipped) = match *text.as_bytes() {
            // Excel's own mark.
            [b's', b'e', b'p', b'=', separator, b'\n' | b'\r', ..] => (separator, "sep=,".len()),
            _ => (likely_separator(&text), 0),
        };
        // NumPy puts `# ` before a header.
        let is_marked = separator == b' '
            && text.starts_with("# ")
            && text.split_whitespace().nth(1).is_some_and(|name| name.parse::<f64>().is_err());
        Ok(Self { text, skipped: if is_marked { "# ".len() } else { skipped }, separator })
    }

    /// Every row, also those whose cells are all empty. Empty lines are not rows. It ends after an error.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row<'_>, String>> {
        rows_of(self.scanner())
    }

    pub(crate) fn scanner(&self) -> Scanner<'_> {
        // DOS ended a file with Ctrl-Z.
        Scanner::new(self.text.trim_end_matches('\x1a'), self.separator, self.skipped)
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

fn rows_of(mut scanner: Scanner<'_>) -> impl Iterator<Item = Result<Row<'_>, String>> {
    let mut has_failed = false;
    std::iter::from_fn(move || {
        let mut row = Row::default();
        let read = (!has_failed && scanner.find_row()).then(|| scanner.read(&mut row))?;
        has_failed = read.is_err();
        Some(read.map(|_| row))
    })
}

/// The first separator that parts most of the first rows. The comma comes late, as it may be a decimal mark.
fn likely_separator(text: &str) -> u8 {
    /// Enough to outnumber the titles above a table.
    const ROWS: usize = 25;
    let parts = |&separator: &u8| {
        let rows = rows_of(Scanner::new(text, separator, 0)).flatten().filter(|row| row.filled_len() > 0);
        let lengths: Vec<usize> = rows.take(ROWS).map(|row| row.len()).collect();
        let parted = lengths.iter().filter(|&&length| length > 1).count();
        2 * parted > lengths.len() || 2 * parted == lengths.len() && lengths.last() > Some(&1)
    };
    b"\t;|, ".iter().copied().find(parts).unwrap_or(b',')
}
