//! Joins pieces of print, which may come from different cuts of the page, into lines with columns.

use std::sync::Arc;

use crate::boxes::{overlap, shared_height};
use crate::statistics::best_by;
use crate::{Cell, Layout, TextLine};

/// Two pieces are of one line if this share of the lower one is level with the other. Print of twice the
/// height shares all of it, and the next line none.
const SAME_LINE: f32 = 0.55;

struct Piece<T> {
    line: TextLine,
    values: Vec<T>,
    /// Its extent, with the page's skew taken out.
    extent: [f32; 4],
}

impl Layout {
    /// Replaces the lines by those that the pieces make. Each piece has one part, and comes with a value for
    /// each of its cells; the values are returned by the new lines and cells.
    pub fn assemble<T>(&mut self, pieces: impl IntoIterator<Item = (TextLine, Vec<T>)>) -> Vec<Vec<T>> {
        let piece = |(line, values): (TextLine, Vec<T>)| {
            let middle = line.extent_of(&line.cells[line.cells.len() / 2]);
            let ([left, _, right, _], fall) = (line.extent(), self.slope * middle[0]);
            Piece { extent: [left, middle[1] - fall, right, middle[3] - fall], line, values }
        };
        let (old, mut new): (Vec<_>, Vec<_>) =
            pieces.into_iter().map(piece).partition(|piece| piece.line.parts[0].on_page_grid);
        let mut rows: Vec<Vec<Piece<T>>> = Vec::new();
        for piece in old {
            match rows.iter_mut().rfind(|row| Arc::ptr_eq(&row[0].line.parts[0], &piece.line.parts[0])) {
                Some(row) => row.push(piece),
                None => rows.push(vec![piece]),
            }
        }
        new.sort_by(|a, b| a.extent[0].total_cmp(&b.extent[0]));
        for piece in new {
            // Lines bend, so a row is judged by its nearest piece. Rows of a speck or two come last.
            let fit = |row: &[Piece<T>]| {
                let nearest = best_by(row, |other| overlap(other.extent, piece.extent).0)?;
                let shared = shared_height(nearest.extent, piece.extent);
                let cells: usize = row.iter().map(|other| other.values.len()).sum();
                (shared > SAME_LINE).then_some(shared - 0.5 / cells as f32)
            };
            let fits = rows.iter().enumerate().filter_map(|(index, row)| Some((index, fit(row)?)));
            match best_by(fits, |(_, fit)| fit) {
                Some((row, _)) => rows[row].push(piece),
                None => rows.push(vec![piece]),
            }
        }
        let mut lines: Vec<(TextLine, Vec<T>)> = rows.into_iter().map(|row| self.join(row)).collect();
        lines.sort_by(|a, b| a.0.level.total_cmp(&b.0.level));
        let values;
        (self.lines, values) = lines.into_iter().unzip();
        values
    }

    /// Each piece starts in the page's column under it, but words stay one blank apart whatever their size.
    fn join<T>(&self, mut row: Vec<Piece<T>>) -> (TextLine, Vec<T>) {
        row.sort_by(|a, b| a.extent[0].total_cmp(&b.extent[0]));
        let level = best_by(&row, |piece| piece.values.len() as f32).map_or(0.0, |piece| piece.line.level);
        let (mut joined, mut all) = (TextLine { cells: Vec::new(), level, parts: Vec::new() }, Vec::new());
        let mut last_shift = 0;
        for Piece { line, values, .. } in row {
            let (first, part) = (&line.cells[0], &line.parts[0]);
            let middle = |line: &TextLine, cell: &Cell| line.part(cell).strip.left as f32 + cell.middle();
            let from_origin =
                middle(&line, first) - (first.pitch - self.gauge.pitch) / 2.0 - self.columns.origin(level);
            let under = if part.on_page_grid {
                first.column
            } else {
                (from_origin / self.gauge.pitch).round() as i32
            };
            let column = joined.cells.last().map_or(under, |last| {
                let blanks = if Arc::ptr_eq(&joined.parts[last.part], part) {
                    first.column - (last.column - last_shift) - 1
                } else {
                    let gap = middle(&line, first) - middle(&joined, last) - (first.pitch + last.pitch) / 2.0;
                    (gap / first.pitch.min(last.pitch) + 0.6).max(0.0) as i32
                };
                if blanks < 2 { last.column + 1 + blanks } else { under.max(last.column + 2) }
            });
            last_shift = column - first.column;
            let index = joined.parts.len();
            let moved = |cell: &Cell| {
                let place =
                    (part.strip.left as f32 + cell.centre - self.columns.origin(level)) / self.gauge.pitch;
                let off_grid = if part.on_page_grid { cell.off_grid } else { place - place.round() };
                Cell { column: cell.column + last_shift, part: index, off_grid, ..cell.clone() }
            };
            joined.cells.extend(line.cells.iter().map(moved));
            joined.parts.push(part.clone());
            all.extend(values);
        }
        (joined, all)
    }
}
