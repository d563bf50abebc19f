//! Parts a table's text into rows and cells.
//!
//! Most cells are plain numbers, and their parser finds their ends, so their bytes are read once. The others
//! keep their exact text, blanks included, since a category may differ from another by no more.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use super::plain;

/// A row, and the line where it starts.
#[derive(Clone, Default)]
pub struct Row<'t> {
    /// Counted from 1.
    pub line: u64,
    pub(crate) fields: Vec<Field<'t>>,
}

#[derive(Clone)]
pub(crate) struct Field<'t> {
    /// As the file has it, less its quotes.
    pub(crate) text: Cow<'t, str>,
    /// Its value if it is a number as programs print them, and else NaN.
    pub(crate) plain: f64,
    pub(crate) is_quoted: bool,
}

/// A place in a table's text, from which rows are read.
#[derive(Clone)]
pub(crate) struct Scanner<'t> {
    text: &'t str,
    /// A blank stands for any run of blanks and tabs.
    separator: u8,
    pub(crate) place: Place,
}

/// A file's limit of 1 GiB keeps both in range, in any encoding.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    byte: u32,
    pub(crate) line: u32,
}

impl<'t> Scanner<'t> {
    pub(super) fn new(text: &'t str, separator: u8, byte: usize) -> Self {
        Self { text, separator, place: Place { byte: byte as u32, line: 1 } }
    }

    /// The bytes that are left.
    pub(crate) fn remaining(&self) -> usize {
        self.text.len() - self.place.byte as usize
    }

    /// Moves past empty lines, to the next row. `false` if there is none.
    pub(crate) fn find_row(&mut self) -> bool {
        loop {
            let at = self.past_gap(self.place.byte as usize);
            match self.text.as_bytes().get(at) {
                Some(b'\n' | b'\r') => self.end_line(at),
                next => return next.is_some(),
            }
        }
    }

    /// Reads the row that starts here into `row`, whose memory it reuses. Gives the place of its last cell.
    pub(crate) fn read(&mut self, row: &mut Row<'t>) -> Result<Place, String> {
        row.fields.clear();
        self.read_cells(row, usize::MAX)
    }

    /// Reads only some cells of a row, the first of which is at `place`. Those before it are left empty.
    pub(crate) fn reread(
        &mut self,
        place: Place,
        cells: RangeInclusive<usize>,
        row: &mut Row<'t>,
    ) -> Result<(), String> {
        self.place = place;
        row.fields.resize(*cells.start(), Field { text: "".into(), plain: f64::NAN, is_quoted: false });
        self.read_cells(row, cells.end() + 1).map(drop)
    }

    fn read_cells(&mut self, row: &mut Row<'t>, most: usize) -> Result<Place, String> {
        let (text, bytes, line) = (self.text, self.text.as_bytes(), self.place.line);
        let mut at = self.past_gap(self.place.byte as usize);
        row.line = line.into();
        loop {
            let start = at;
            match plain::parse_start(&bytes[at..]) {
                Some((plain, length)) if bytes.get(at + length).is_none_or(|&next| self.ends_cell(next)) => {
                    at += length;
                    row.fields.push(Field { text: text[start..at].into(), plain, is_quoted: false });
                }
                _ => {
                    let field;
                    (field, at) = self.other_cell(start)?;
                    row.fields.push(field);
                }
            }
            let next = self.past_gap(at);
            if matches!(bytes.get(next), None | Some(b'\n' | b'\r')) || row.fields.len() == most {
                self.end_line(next);
                return Ok(Place { byte: start as u32, line });
            }
            at = next.max(at + 1);
        }
    }

    #[inline]
    fn ends_cell(&self, byte: u8) -> bool {
        byte == self.separator || matches!(byte, b'\n' | b'\r') || byte == b'\t' && self.separator == b' '
    }

    fn end_of_cell(&self, at: usize) -> usize {
        let rest = &self.text.as_bytes()[at..];
        at + rest.iter().position(|&byte| self.ends_cell(byte)).unwrap_or(rest.len())
    }

    /// Past the blanks that part cells, if blanks do.
    #[inline]
    fn past_gap(&self, at: usize) -> usize {
        match self.separator {
            b' ' => {
                at + self.text.as_bytes()[at..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
            }
            _ => at,
        }
    }

    fn end_line(&mut self, at: usize) {
        let length = if self.text.as_bytes()[at..].starts_with(b"\r\n") { 2 } else { 1 };
        self.place = Place { byte: self.text.len().min(at + length) as u32, line: self.place.line + 1 };
    }

    /// The cell that starts here, and its end.
    fn other_cell(&mut self, start: usize) -> Result<(Field<'t>, usize), String> {
        let blanks = self.text.as_bytes()[start..].iter().take_while(|&&byte| byte == b' ').count();
        let is_quoted = self.text.as_bytes().get(start + blanks) == Some(&b'"');
        let (text, end) = if is_quoted {
            self.quoted(start + blanks + 1)?
        } else {
            let end = self.end_of_cell(start);
            (self.text[start..end].into(), end)
        };
        Ok((Field { text, plain: f64::NAN, is_quoted }, end))
    }

    /// From just past a cell's opening quote.
    fn quoted(&mut self, start: usize) -> Result<(Cow<'t, str>, usize), String> {
        let line = self.place.line;
        let open = || format!("line {line}: a quote is opened and never closed");
        let mut end = start;
        loop {
            end += self.text[end..].find('"').ok_or_else(open)?;
            if !self.text[end + 1..].starts_with('"') {
                break;
            }
            end += 2;
        }
        let at = self.end_of_cell(end + 1);
        let (mut text, after) = (Cow::Borrowed(&self.text[start..end]), self.text[end + 1..at].trim_end());
        if text.contains(['\n', '\r']) {
            // The quote that seems to close this cell opens another.
            if !after.is_empty() {
                return Err(open());
            }
            text = text.replace("\r\n", "\n").replace('\r', "\n").into();
            self.place.line += text.matches('\n').count() as u32;
        }
        if text.contains('"') || !after.is_empty() {
            text = (text.replace("\"\"", "\"") + after).into();
        }
        Ok((text, at))
    }
}

impl Row<'_> {
    /// A cell less the blanks around it; empty past the row's end.
    pub fn get(&self, column: usize) -> &str {
        self.exact(column).trim()
    }

    /// A cell with its blanks.
    pub(crate) fn exact(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", |field| &field.text)
    }

    /// Whether it has no cells.
    pub fn is_empty(&self) -> bool {
        self.fields.is_empty()
    }

    /// The number of its cells, empty ones too.
    pub fn len(&self) -> usize {
        self.fields.len()
    }

    /// Its cells, as [`Row::get`] gives them.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(|field| field.text.trim())
    }

    /// The cells up to the last that is not empty.
    pub fn filled_len(&self) -> usize {
        self.fields.iter().rposition(|field| !field.text.trim().is_empty()).map_or(0, |last| last + 1)
    }
}

#[cfg(test)]
mod tests {
    use crate::spreadsheet::CsvText;

    fn rows(text: &str) -> Result<Vec<(u64, String)>, String> {
        let csv = CsvText::new(text.as_bytes())?;
        let joined = |row: super::Row<'_>| Vec::from_iter((0..row.len()).map(|own| row.exact(own))).join("|");
        csv.rows().map(|row| row.map(|row| (row.line, joined(row)))).collect()
    }

    #[test]
    fn cells_keep_their_text_and_rows_their_lines() {
        let text = "1, a ,\"b,\"\"c\"\"\"\r\n\r\n2e,\"x\r\ny\", \"z\" \r5\" nail,\"6\" nail,";
        let expected = [(1, "1| a |b,\"c\""), (3, "2e|x\ny|z"), (5, "5\" nail|6 nail|")];
        assert_eq!(rows(text).unwrap(), expected.map(|(line, cells)| (line, cells.to_owned())));
        assert_eq!(
            rows("  1 \t\"a  b\"  c \n \n2 d e").unwrap(),
            [(1, "1|a  b|c".into()), (3, "2|d|e".into())]
        );
    }

    #[test]
    fn an_open_quote_is_refused_at_its_line() {
        for text in ["a,b\n1,\"x\n2,y\n", "a,b\n1,\"x\n2,\"y\n", "a,b\n1,\"x\"\""] {
            assert!(rows(text).unwrap_err().starts_with("line 2: a quote"), "{text}");
        }
    }
}
