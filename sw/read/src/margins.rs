//! Drops the dirt of a stripe, a fold or a torn edge that runs down beside the print. Its marks join the
//! words at the ends of the lines, and would pass on their strength.
//!
//! The limits were set by hand, on the training pages of the dot-matrix receipts.

use glyphwalk_page::TextLine;

use crate::sheet::{Mark, Sheet};
use crate::sift::SMALL;

/// So many letters in a row, each at least this clear, are print beyond doubt and show where its margins are.
const WORD: usize = 4;
const CLEAR: f32 = 0.75;
/// A mark that is less clear than this is doubtful.
const DOUBTFUL: f32 = 0.6;
/// A margin is dirty if this share of the lines have doubtful marks in it, and at least so many lines.
const DIRTY: f32 = 0.3;
const LEAST_LINES: usize = 6;

/// Where a margin is dirty, a line with any doubtful mark in it loses all its marks there.
pub(crate) fn clear(sheet: &mut Sheet) {
    let lines = &sheet.layout.lines;
    // Columns lean with the page, so they show the margins where pixels would not.
    let clear_words = |line: &TextLine, marks: &[Mark]| -> Vec<(i32, i32)> {
        let is_clear = |mark: &Mark| mark.clarity > CLEAR && line.cells[mark.cell].stands_as_letter();
        let words = marks.chunk_by(|a, b| b.column == a.column + 1 && is_clear(a) && is_clear(b));
        words
            .filter(|word| word.len() >= WORD)
            .map(|word| (word[0].column, word[word.len() - 1].column))
            .collect()
    };
    let words = lines.iter().zip(&sheet.marks).flat_map(|(line, marks)| clear_words(line, marks));
    let Some((left, right)) = words.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) else { return };
    for margin in [i32::MIN..left, right + 1..i32::MAX] {
        let doubtful = |marks: &[Mark]| {
            marks.iter().filter(|mark| margin.contains(&mark.column) && mark.clarity < DOUBTFUL).count()
        };
        let dirty = sheet.marks.iter().filter(|marks| doubtful(marks) > 0).count();
        let cells =
            sheet.each().filter(|(_, cell, mark)| margin.contains(&mark.column) && cell.height >= SMALL);
        let standing: i32 = cells.map(|(_, cell, _)| if cell.stands_as_letter() { 1 } else { -1 }).sum();
        // Print in an unfamiliar face is doubtful too, but most of it stands well.
        if standing < 0 && dirty >= LEAST_LINES && dirty as f32 > DIRTY * lines.len() as f32 {
            for marks in sheet.marks.iter_mut().filter(|marks| doubtful(marks) > 0) {
                marks.retain(|mark| !margin.contains(&mark.column));
            }
        }
    }
}
