//! Drops what is not print: dust, handwriting, stamps, and the crumbs of borders. The trees' doubt is
//! weighed against a mark's shape and place, for print keeps to its baseline, its block, its columns and its rows.
//!
//! The limits here were set by hand, on the training pages of the typescripts and receipts that
//! docs/accuracy.md lists, and on the synthetic dirt of tests/reading/dirt.rs. None comes from theory.

use std::ops::RangeInclusive;

use glyphwalk_model::{BLANK_CLASS, Model};
use glyphwalk_page::boxes::{overlap, union};
use glyphwalk_page::{Cell, Layout, TextLine};

use crate::rivals::REGULAR;
use crate::sheet::{Mark, Sheet};
use crate::spacing::line_spacing;

/// Marks further apart than this many columns are judged apart, so one blank does not part them.
const TOGETHER: i32 = 2;
/// A mark under this many letter heights is punctuation at most: small letters have 0.6 or more.
pub(crate) const SMALL: f32 = 0.5;
/// Print is taken to be at least this clear, so that a page of nothing but dirt does not set its own
/// standard. Most legible pages have more.
const LEAST_USUAL_CLARITY: f32 = 0.7;
/// Dirt keeps to no pitch, so a page that does may set a standard as low as this.
const LEAST_WITH_PITCH: f32 = 0.2;
/// What a mark's clarity counts for if no character has its shape, and if it only stands badly.
const MISSHAPEN: f32 = 0.4;
pub(crate) const MISPLACED: f32 = 0.7;
/// A speck beside a group counts as this share of a mark with no clarity.
const SPECK: f32 = 0.5;

/// No character is taller than this, in letter heights: brackets reach 1.3.
const TALLEST: f32 = 1.5;
/// No character's ink is further than this from the middle of its cell, in pitches.
const MOST_OFF_CENTRE: f32 = 0.27;
/// Characters have between these shares of a letter's usual ink: a full stop has a sixth, and an `M` twice.
const LEAST_INK: f32 = 0.1;
const MOST_INK: f32 = 2.4;
/// A letter is wider than a bare stem, in pitches, or else has this share of the usual ink.
const THINNEST: f32 = 0.22;
const LETTER_INK: f32 = 0.55;

/// With this share of the page's clarity, a word is print wherever it stands, and so are 12 marks or more.
const SOUND_WORD: f32 = 0.75;
const SOUND_PHRASE: f32 = 0.6;
/// At the picture's edge a word needs this share.
const CLEAR_AT_EDGE: f32 = 0.75;
/// No place makes up for less than this, unless every letter stands well.
const HOPELESS: f32 = 0.35;
/// What any other group's clarity must exceed, once its place has been allowed for. A clear mark has about 1.
const FOR_ONE_STOP: f32 = 1.65;
const FOR_TWO_STOPS: f32 = 1.4;
const FOR_ONE_LETTER: f32 = 1.1;
const FOR_A_FEW: f32 = 1.0;
const FOR_A_WORD: f32 = 0.85;
const FOR_A_PHRASE: f32 = 0.7;
/// What it is allowed for standing near the block of sound print, in its columns, in its rows, and beside it.
const BY_BLOCK: f32 = 0.25;
const IN_COLUMNS: f32 = 0.25;
const IN_ROW: f32 = 0.2;
const BESIDE_PRINT: f32 = 0.15;
/// What it loses at the picture's edge, outside the block, and if most of its letters stand badly; twice
/// that if three or more all do.
const AT_EDGE: f32 = 0.5;
const OUTSIDE_BLOCK: f32 = 0.15;
const STANDS_BADLY: f32 = 0.2;
/// What it loses if under half of its marks stand as letters, on a page with no sound print to vouch for it.
const SCRAWL: f32 = 0.6;
/// Page numbers and labels hang up to this many pitches outside the block.
const NEAR_BLOCK: f32 = 5.5;
/// Type keeps to its column within this share of a pitch, and to its row within this share of a line...
const IN_COLUMN: f32 = 0.15;
const ON_ROW: f32 = 0.13;
/// ...for up to this many lines, after which the error of the spacing has grown too large.
const MOST_ROWS: f32 = 8.5;

/// Counts as unread the dropped marks that stand in rows like letters, and so may be print after all.
/// Where nothing was sound, any row of marks may be.
pub(crate) fn drop_strays(sheet: &mut Sheet, model: &Model) {
    crate::margins::clear(sheet);
    let is_blank = |mark: &Mark| model.label(mark.class()) == BLANK_CLASS;
    let letters: Vec<_> =
        sheet.each().filter(|(_, cell, mark)| cell.height >= SMALL && !is_blank(mark)).collect();
    let mean = |values: &mut dyn Iterator<Item = f32>| values.sum::<f32>() / letters.len().max(1) as f32;
    let least =
        if sheet.layout.regularity() > Some(REGULAR) { LEAST_WITH_PITCH } else { LEAST_USUAL_CLARITY };
    let page = Usual {
        layout: sheet.layout,
        clarity: mean(&mut letters.iter().map(|(.., mark)| mark.clarity)).max(least),
        ink: mean(&mut letters.iter().map(|(_, cell, _)| cell.ink)),
    };
    let split =
        |marks| -> (Vec<&Mark>, Vec<&Mark>) { <[Mark]>::iter(marks).partition(|mark| is_blank(mark)) };
    let lines: Vec<_> = sheet.layout.lines.iter().zip(sheet.marks.iter().map(|marks| split(marks))).collect();
    let words_of = |(line, (specks, printed)): &(&TextLine, (Vec<&Mark>, Vec<&Mark>))| -> Vec<Group> {
        let words = printed.chunk_by(|left, right| right.column == left.column + 1);
        words.map(|word| Group::weigh(word, specks, line, &page)).collect()
    };
    let words: Vec<Vec<Group>> = lines.iter().map(words_of).collect();
    let block = Block::of(&words, sheet.layout);

    let mut unread = 0;
    for ((words, marks), line) in words.iter().zip(&mut sheet.marks).zip(&sheet.layout.lines) {
        // Dirt in the margin must not pass on the strength of the words beside it.
        let together = |a: &Group, b: &Group| {
            a.distance(&b.columns) <= TOGETHER && block.holds(a, 0.0) == block.holds(b, 0.0)
        };
        let groups: Vec<Group> =
            words.chunk_by(together).filter_map(|words| words.iter().cloned().reduce(Group::join)).collect();
        let (kept, dropped): (Vec<&Group>, Vec<&Group>) =
            groups.iter().partition(|group| group.is_print(&groups, line.level, &block));
        unread += dropped
            .iter()
            .filter(|group| {
                !group.at_edge && if block.extent.is_some() { group.standing } else { group.letters } >= 3
            })
            .map(|group| group.letters)
            .sum::<usize>();
        marks.retain(|mark| kept.iter().any(|group| group.distance(&(mark.column..=mark.column)) <= 1));
    }
    sheet.unread = unread;
}

/// The page, and the means of its letters.
struct Usual<'l> {
    layout: &'l Layout,
    clarity: f32,
    ink: f32,
}

/// Where the plainly sound print is.
struct Block {
    extent: Option<[f32; 4]>,
    pitch: f32,
    levels: Vec<f32>,
    spacing: f32,
}

impl Block {
    fn of(lines: &[Vec<Group>], layout: &Layout) -> Self {
        let sound = lines.iter().flatten().filter(|word| word.is_sound());
        let sound_lines =
            lines.iter().zip(&layout.lines).filter(|(words, _)| words.iter().any(Group::is_sound));
        let levels: Vec<f32> = sound_lines.map(|(_, line)| line.level).collect();
        Self {
            extent: sound.map(|word| word.extent).reduce(union),
            pitch: layout.gauge().pitch,
            spacing: line_spacing(&levels, layout),
            levels,
        }
    }

    /// Whether a group comes within so many pitches of the block's columns.
    fn holds(&self, group: &Group, pitches: f32) -> bool {
        self.extent.is_some_and(|extent| overlap(extent, group.extent).0 > -pitches * self.pitch)
    }

    /// Whether a level is a few whole lines from sound print.
    fn has_row(&self, level: f32) -> bool {
        let after = self.levels.partition_point(|&other| other < level);
        let mut steps = self.levels[after.saturating_sub(1)..self.levels.len().min(after + 1)]
            .iter()
            .map(|other| (other - level).abs() / self.spacing);
        steps.any(|steps| steps < MOST_ROWS && (steps - steps.round()).abs() < ON_ROW)
    }
}

/// Marks that stand together on a line.
#[derive(Clone)]
struct Group {
    columns: RangeInclusive<i32>,
    extent: [f32; 4],
    marks: usize,
    /// The marks that are larger than punctuation, and those of them that stand as letters do.
    letters: usize,
    standing: usize,
    specks: usize,
    /// The sum of the marks' clarities, as shares of the page's usual one.
    worth: f32,
    /// The sum of the marks' distances from the page's columns, in pitches.
    off_grid: f32,
    at_edge: bool,
    is_odd_size: bool,
}

impl Group {
    fn weigh(marks: &[&Mark], specks: &[&Mark], line: &TextLine, page: &Usual) -> Self {
        let columns = marks[0].column..=marks[marks.len() - 1].column;
        let cells = || marks.iter().map(|mark| &line.cells[mark.cell]);
        let is_letter =
            |cell: &Cell| cell.height >= SMALL && cell.width() > THINNEST || cell.ink > LETTER_INK * page.ink;
        let weight = |cell: &Cell| {
            if cell.height > TALLEST
                || cell.off_centre.abs() > MOST_OFF_CENTRE
                || !(LEAST_INK..MOST_INK).contains(&(cell.ink / page.ink))
            {
                MISSHAPEN
            } else if cell.height >= SMALL && !cell.stands_as_letter() {
                MISPLACED
            } else {
                1.0
            }
        };
        let extent = cells().map(|cell| line.extent_of(cell)).reduce(union).unwrap_or_default();
        let is_near = |speck: &&&Mark| (columns.start() - 1..=columns.end() + 1).contains(&speck.column);
        Self {
            extent,
            marks: marks.len(),
            letters: cells().filter(|cell| is_letter(cell)).count(),
            standing: cells().filter(|cell| cell.stands_as_letter()).count(),
            specks: specks.iter().filter(is_near).count(),
            worth: marks.iter().zip(cells()).map(|(mark, cell)| mark.clarity * weight(cell)).sum::<f32>()
                / page.clarity,
            off_grid: cells().map(|cell| cell.off_grid.abs()).sum(),
            at_edge: cells().all(|cell| page.layout.is_at_edge(line.extent_of(cell))),
            is_odd_size: cells().all(|cell| line.gauge(cell) != page.layout.gauge()),
            columns,
        }
    }

    /// With the group to its right.
    fn join(self, next: Self) -> Self {
        Self {
            columns: *self.columns.start()..=*next.columns.end(),
            extent: union(self.extent, next.extent),
            marks: self.marks + next.marks,
            letters: self.letters + next.letters,
            standing: self.standing + next.standing,
            specks: self.specks + next.specks,
            worth: self.worth + next.worth,
            off_grid: self.off_grid + next.off_grid,
            at_edge: self.at_edge && next.at_edge,
            is_odd_size: self.is_odd_size && next.is_odd_size,
        }
    }

    /// As a share of the page's usual clarity. Specks and misshapen marks count against it.
    fn clarity(&self) -> f32 {
        self.worth / (self.marks as f32 + SPECK * self.specks as f32)
    }

    /// Whether it is print wherever it stands. A long row of marks that stand as letters do is, however
    /// strange they are to the trees.
    fn is_sound(&self) -> bool {
        let is_clear =
            self.letters >= 4 && self.clarity() > if self.marks < 12 { SOUND_WORD } else { SOUND_PHRASE };
        let is_regular = self.standing >= 6 && 5 * self.standing >= 4 * (self.letters + self.specks);
        (is_clear || is_regular) && !self.may_be_border()
    }

    /// Whether it is at the picture's edge, and not plainly a word that a tight crop has left there.
    fn may_be_border(&self) -> bool {
        self.at_edge
            && !(self.standing >= 3 && self.standing >= self.letters && self.clarity() > CLEAR_AT_EDGE)
    }

    fn distance(&self, columns: &RangeInclusive<i32>) -> i32 {
        (columns.start() - self.columns.end()).max(self.columns.start() - columns.end())
    }

    /// The fewer its marks, the likelier they are to look clear by chance, and the more their place must
    /// speak for them: a lone full stop needs all of it.
    fn is_print(&self, line: &[Group], level: f32, block: &Block) -> bool {
        let needed = match (self.letters, self.marks) {
            (0, 1) => FOR_ONE_STOP,
            (0, 2) => FOR_TWO_STOPS,
            (_, 1) => FOR_ONE_LETTER,
            (0, _) | (_, 2..=3) => FOR_A_FEW,
            (_, 4..=11) => FOR_A_WORD,
            _ => FOR_A_PHRASE,
        };
        let is_beside_print =
            line.iter().any(|other| other.is_sound() && self.distance(&other.columns) <= 2 * TOGETHER);
        let allowances = [
            (block.holds(self, NEAR_BLOCK), BY_BLOCK),
            (self.off_grid < IN_COLUMN * self.marks as f32 && !self.is_odd_size, IN_COLUMNS),
            (block.has_row(level), IN_ROW),
            (is_beside_print, BESIDE_PRINT),
            (self.may_be_border(), -AT_EDGE),
            (block.extent.is_none() && self.letters > 0 && 2 * self.standing < self.marks, -SCRAWL),
            (2 * self.standing < self.letters, -STANDS_BADLY),
            (self.standing == 0 && self.letters >= 3, -STANDS_BADLY),
            (block.extent.is_some() && !block.holds(self, 0.0), -OUTSIDE_BLOCK),
        ];
        let allowance: f32 =
            allowances.iter().filter(|(holds, _)| *holds).map(|(_, allowance)| allowance).sum();
        let is_hopeless = self.clarity() < HOPELESS && self.standing < self.letters;
        self.is_sound() || !is_hopeless && self.clarity() + allowance > needed
    }
}
