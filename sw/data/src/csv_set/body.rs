//! A table's rows below its header, read once, before it is known which columns hold what.

use super::header::Header;
use super::names::is_label_name;
use super::summary::ColumnSummary;
use crate::Values;
use crate::spreadsheet::{CsvText, Place, Row};

/// Short rows are filled up to the first. This many such cells are allowed, beyond one for each byte of the file.
const MOST_FILLED: usize = 1 << 24;

pub(super) struct Body {
    /// Of the columns that all rows have.
    pub(super) summaries: Vec<ColumnSummary>,
    /// `width` for each row, as [`ColumnSummary::add`] gives them.
    pub(super) values: Values,
    pub(super) width: usize,
    /// Where each row starts.
    pub(super) places: Vec<Place>,
    /// Where each row's last column starts, if all rows end with it. It mostly holds the labels.
    pub(super) last_cells: Option<Vec<Place>>,
    /// The rows, counted from 0, that have a cell for each column and nothing in any.
    pub(super) empty_rows: Vec<usize>,
    pub(super) warnings: Vec<String>,
}

impl Body {
    /// It is an error if the rows differ in length.
    pub(super) fn read(csv: &CsvText, header: &Header) -> Result<Self, String> {
        let (width, mut scanner, mut row) = (header.width, csv.scanner(), Row::default());
        let bytes = scanner.remaining();
        let is_label =
            Vec::from_iter((0..width).map(|column| {
                column < 2 || header.names.get(column).is_some_and(|name| is_label_name(name))
            }));
        let mut body = Self {
            summaries: vec![ColumnSummary::default(); width],
            // A cell takes two bytes or more. Memory that is never written costs nothing, and growing would copy.
            values: Values::Bytes(Vec::with_capacity(bytes / 2)),
            width,
            places: Vec::new(),
            last_cells: Some(Vec::new()),
            empty_rows: Vec::new(),
            warnings: Vec::new(),
        };
        let named = header.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        // Cells and a line. Line 0 is the header.
        let (mut shortest, mut longest) = ((usize::MAX, 0), (named, 0));
        let mut numbers = Vec::with_capacity(width);
        while scanner.find_row() {
            let place = scanner.place;
            let last_cell = scanner.read(&mut row)?;
            let filled = row.filled_len();
            if row.line < header.first_line || filled == 0 && row.len() < width {
                continue;
            }
            numbers.clear();
            if filled == 0 {
                body.empty_rows.push(body.places.len());
            } else {
                shortest = shortest.min((row.len(), row.line));
                longest = if filled > longest.0 { (filled, row.line) } else { longest };
                let cells = body.summaries.iter_mut().zip(&row.fields).zip(&is_label).enumerate();
                numbers.extend(cells.map(|(column, ((summary, field), &is_label))| {
                    summary.add(csv, field, is_label || column + 1 == filled)
                }));
                if scanner.place.line > place.line + 1 && body.warnings.is_empty() {
                    body.warnings.extend(swallowed_rows(csv, &row));
                }
            }
            numbers.resize(width, 0.0);
            body.values.write(body.places.len() * width, &numbers);
            body.places.push(place);
            match &mut body.last_cells {
                Some(cells) if row.len() == width => cells.push(last_cell),
                cells => *cells = None,
            }
            if body.values.len() > bytes + MOST_FILLED {
                longest = (width, header.first_line);
                break;
            }
        }
        if shortest.0 < longest.0 {
            let other = if longest.1 == 0 { "the header".into() } else { format!("line {}", longest.1) };
            return Err(format!(
                "line {} has {} cells, and {other} has {}",
                shortest.1, shortest.0, longest.0
            ));
        }
        body.summaries.truncate(shortest.0);
        Ok(body)
    }
}

/// Two stray quotes, as for inches, make one sound cell of all the rows between them.
fn swallowed_rows(csv: &CsvText, row: &Row) -> Option<String> {
    let is_like_a_row = |line: &str| line.split(char::from(csv.separator())).count() >= row.len().max(2);
    row.iter().any(|cell| cell.lines().skip(1).any(is_like_a_row)).then(|| {
        format!(
            "line {}: a cell in quotes runs on over lines that look like rows; if they are, double its quote",
            row.line
        )
    })
}
