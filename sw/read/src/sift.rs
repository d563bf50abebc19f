//! Drops what is not print: dust, handwriting, stamps, and the crumbs of borders. The trees' doubt is
//! weighed against where a mark stands, for print keeps to its block, its columns and its rows.

use std::ops::RangeInclusive;

use glyphwalk_model::{BLANK_CLASS, Model};
use glyphwalk_page::{Cell, Layout, TextLine};

use crate::sheet::{Mark, Sheet};
use crate::spacing::line_spacing;

/// Marks further apart than this many columns are judged apart.
const TOGETHER: i32 = 2;
/// A mark under this many letter heights is punctuation at most.
const SMALL: f32 = 0.5;
/// Print is taken to be at least this clear, so that a page of nothing but dirt does not set its own standard.
const LEAST_USUAL_CLARITY: f32 = 0.7;

pub(crate) fn drop_strays(sheet: &mut Sheet, model: &Model) {
    let is_blank = |mark: &Mark| model.label(mark.class()) == BLANK_CLASS;
    let letters: Vec<_> =
        sheet.each().filter(|(_, cell, mark)| cell.height >= SMALL && !is_blank(mark)).collect();
    let mean = |values: &mut dyn Iterator<Item = f32>| values.sum::<f32>() / letters.len().max(1) as f32;
    let usual = Usual {
        clarity: mean(&mut letters.iter().map(|(.., mark)| mark.clarity)).max(LEAST_USUAL_CLARITY),
        ink: mean(&mut letters.iter().map(|(_, cell, _)| cell.ink)),
    };
    let groups_of = |(line, marks): (&TextLine, &Vec<Mark>)| -> Vec<Group> {
        let (specks, printed): (Vec<&Mark>, Vec<&Mark>) = marks.iter().partition(|mark| is_blank(mark));
        let groups = printed.chunk_by(|left, right| right.column - left.column <= TOGETHER);
        groups.map(|group| Group::weigh(group, &specks, line, sheet.layout, &usual)).collect()
    };
    let lines: Vec<Vec<Group>> = sheet.layout.lines.iter().zip(&sheet.marks).map(groups_of).collect();
    let block = Block::of(&lines, sheet.layout);
    for ((groups, marks), line) in lines.iter().zip(&mut sheet.marks).zip(&sheet.layout.lines) {
        let kept: Vec<&Group> =
            groups.iter().filter(|group| group.is_print(groups, line.level, &block)).collect();
        marks.retain(|mark| kept.iter().any(|group| group.distance(&(mark.column..=mark.column)) <= 1));
    }
}

/// Of the page's letters.
struct Usual {
    clarity: f32,
    ink: f32,
}

/// Where the plainly sound print is.
struct Block {
    columns: Option<RangeInclusive<i32>>,
    levels: Vec<f32>,
    spacing: f32,
}

impl Block {
    fn of(lines: &[Vec<Group>], layout: &Layout) -> Self {
        let sound = || lines.iter().flatten().filter(|group| group.is_sound());
        let (left, right) = (
            sound().map(|group| *group.columns.start()).min(),
            sound().map(|group| *group.columns.end()).max(),
        );
        let sound_lines =
            lines.iter().zip(&layout.lines).filter(|(groups, _)| groups.iter().any(Group::is_sound));
        let levels: Vec<f32> = sound_lines.map(|(_, line)| line.level).collect();
        Self {
            columns: left.zip(right).map(|(left, right)| left..=right),
            spacing: line_spacing(&levels, layout),
            levels,
        }
    }

    /// Whether a level is a few whole lines from sound print.
    fn has_row(&self, level: f32) -> bool {
        let after = self.levels.partition_point(|&other| other < level);
        let mut steps = self.levels[after.saturating_sub(1)..self.levels.len().min(after + 1)]
            .iter()
            .map(|other| (other - level).abs() / self.spacing);
        steps.any(|steps| steps < 8.5 && (steps - steps.round()).abs() < 0.13)
    }
}

/// Marks that stand together on a line.
struct Group {
    columns: RangeInclusive<i32>,
    marks: usize,
    /// The marks that are larger than punctuation.
    letters: usize,
    /// As a share of the page's usual clarity. Specks and misshapen marks count against it.
    clarity: f32,
    on_grid: bool,
    at_edge: bool,
}

impl Group {
    fn weigh(marks: &[&Mark], specks: &[&Mark], line: &TextLine, layout: &Layout, usual: &Usual) -> Self {
        let columns = marks[0].column..=marks[marks.len() - 1].column;
        let cells = || marks.iter().map(|mark| &line.cells[mark.cell]);
        let is_misshapen = |cell: &Cell| {
            cell.height > 1.5
                || cell.off_centre.abs() > 0.27
                || cell.ink > 2.4 * usual.ink
                || cell.ink < 0.1 * usual.ink
        };
        let worth: f32 = marks
            .iter()
            .zip(cells())
            .map(|(mark, cell)| mark.clarity * if is_misshapen(cell) { 0.4 } else { 1.0 })
            .sum();
        let specks = specks
            .iter()
            .filter(|speck| (columns.start() - 1..=columns.end() + 1).contains(&speck.column))
            .count();
        Self {
            marks: marks.len(),
            letters: cells().filter(|cell| cell.height >= SMALL || cell.ink > 0.55 * usual.ink).count(),
            clarity: worth / (marks.len() as f32 + 0.5 * specks as f32) / usual.clarity,
            on_grid: cells().map(|cell| cell.off_grid.abs()).sum::<f32>() < 0.15 * marks.len() as f32,
            at_edge: cells().all(|cell| layout.is_at_edge(line, cell)),
            columns,
        }
    }

    fn is_sound(&self) -> bool {
        self.letters >= 4 && self.clarity > if self.marks < 12 { 0.75 } else { 0.6 } && !self.at_edge
    }

    fn distance(&self, columns: &RangeInclusive<i32>) -> i32 {
        (columns.start() - self.columns.end()).max(self.columns.start() - columns.end())
    }

    fn is_print(&self, line: &[Group], level: f32, block: &Block) -> bool {
        let needed = match (self.letters, self.marks) {
            (0, 1) => 1.65,
            (0, 2) => 1.4,
            (_, 1) => 1.1,
            (0, _) | (_, 2..=3) => 1.0,
            (_, 4..=11) => 0.85,
            _ => 0.7,
        };
        let is_beside_print =
            line.iter().any(|other| other.is_sound() && self.distance(&other.columns) <= 2 * TOGETHER);
        let is_in_block =
            block.columns.as_ref().is_some_and(|columns| self.distance(columns) <= 3 * TOGETHER);
        let allowances = [
            (is_in_block, 0.25),
            (self.on_grid, 0.25),
            (block.has_row(level), 0.2),
            (is_beside_print, 0.15),
            (self.at_edge, -0.5),
        ];
        let allowance: f32 =
            allowances.iter().filter(|(holds, _)| *holds).map(|(_, allowance)| allowance).sum();
        self.is_sound() || self.clarity + allowance > needed
    }
}
