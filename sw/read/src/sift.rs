//! Drops what is not print: dust, handwriting, stamps, and the crumbs of borders.

use glyphwalk_model::{BLANK_CLASS, Model};
use glyphwalk_page::Cell;

use crate::knob;
use crate::sheet::{Mark, Sheet};

/// Marks with this many blanks between them are judged apart.
const APART: i32 = 2;
/// Less ink than this, as a share of the cell, is punctuation at most.
const SMALL: f32 = 0.085;

pub(crate) fn drop_strays(sheet: &mut Sheet, model: &Model) {
    let is_blank = |mark: &Mark| model.label(mark.class()) == BLANK_CLASS;
    let mut clarities: Vec<f32> =
        sheet.each().filter(|(.., mark)| !is_blank(mark)).map(|(.., mark)| mark.clarity).collect();
    clarities.sort_by(f32::total_cmp);
    let clearer_part = &clarities[clarities.len() / 10..];
    let usual = clearer_part.iter().sum::<f32>() / clearer_part.len().max(1) as f32;

    for (line, marks) in sheet.layout.lines.iter().zip(&mut sheet.marks) {
        let printed: Vec<&Mark> = marks.iter().filter(|mark| !is_blank(mark)).collect();
        let groups: Vec<Group> = printed
            .chunk_by(|left, right| right.column - left.column <= APART)
            .map(|group| {
                let columns = group[0].column..=group[group.len() - 1].column;
                let specks = marks.iter().filter(|mark| {
                    is_blank(mark) && (columns.start() - 1..=columns.end() + 1).contains(&mark.column)
                });
                Group::weigh(group, &line.cells, specks.count())
            })
            .collect();
        let is_sound = |group: &Group| group.letters >= 3 && group.clarity > knob("S1", 0.6) * usual;
        let is_kept = |group: &Group| {
            let gap = |other: &Group| {
                (other.columns.start() - group.columns.end()).max(group.columns.start() - other.columns.end())
            };
            let nearest = groups.iter().filter(|other| is_sound(other)).map(gap).min();
            group.is_print(usual, nearest)
        };
        let kept: Vec<_> =
            groups.iter().filter(|group| is_kept(group)).map(|group| group.columns.clone()).collect();
        marks.retain(|mark| {
            kept.iter().any(|columns| (columns.start() - 1..=columns.end() + 1).contains(&mark.column))
        });
    }
}

/// Marks that stand together on a line.
struct Group {
    columns: std::ops::RangeInclusive<i32>,
    marks: usize,
    /// Those with more ink than punctuation has.
    letters: usize,
    /// The mean, with specks and marks off the grid counting against it.
    clarity: f32,
}

impl Group {
    fn weigh(marks: &[&Mark], cells: &[Cell], specks: usize) -> Self {
        let worth =
            |mark: &&Mark| mark.clarity * if cells[mark.cell].off_grid.abs() > 0.25 { 0.6 } else { 1.0 };
        Self {
            columns: marks[0].column..=marks[marks.len() - 1].column,
            marks: marks.len(),
            letters: marks.iter().filter(|mark| cells[mark.cell].ink > SMALL).count(),
            clarity: marks.iter().map(worth).sum::<f32>() / (marks.len() as f32 + 0.5 * specks as f32),
        }
    }

    /// `nearest` counts the columns to the nearest sound group on the line, which may be this one.
    fn is_print(&self, usual: f32, nearest: Option<i32>) -> bool {
        let needed = match (self.letters, self.marks, nearest) {
            (_, _, Some(..=0)) => return true,
            (0, 1..=2, Some(..=4)) => knob("S2", 1.0),
            (0, 1..=2, _) => return false,
            (0, _, _) => 0.85,
            (_, _, Some(..=4)) => knob("S3", 0.35),
            (_, 1, _) => knob("S4", 0.75),
            (_, 2..=12, _) => knob("S5", 0.62),
            _ => 0.45,
        };
        self.clarity > needed * usual
    }
}
