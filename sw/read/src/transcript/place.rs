//! Boxes for the symbols of a transcript that have no ink of their own.

use std::ops::Range;

use glyphwalk_page::boxes::{Bounds, shared_height, union};
use glyphwalk_page::statistics::{best_by, median};

use super::matching::{Symbol, chunks};
use crate::PageText;
use crate::spacing::SINGLE_SPACING;
use crate::upright::Upright;

/// A capital's height in pitches, as a typewriter has it.
const HEIGHT: f32 = 1.1;
/// The pitch of a page on which nothing was read is its width over this.
const COLUMNS: f32 = 85.0;
/// Unread marks that are nearer than this, in pitches, are one phrase.
const PHRASE_GAP: f32 = 2.5;
/// Ink is narrower than its columns by about this many pitches.
const BEARINGS: f32 = 0.3;
/// Words stand on unread ink only if their sizes are within this factor of each other.
const ALIKE: f32 = 2.2;

/// Boxes are on the upright page.
pub(super) struct Placer<'a> {
    symbols: &'a [Symbol<'a>],
    boxes: Vec<Option<[f32; 4]>>,
    /// The phrases that the reader left unread, and that no words stand on yet.
    unread: Vec<[f32; 4]>,
    pitch: f32,
    size: [f32; 2],
}

impl<'a> Placer<'a> {
    pub fn new(
        page: &PageText,
        upright: &Upright,
        symbols: &'a [Symbol],
        boxes: Vec<Option<[f32; 4]>>,
    ) -> Self {
        let pitch = if page.pitch > 0.0 { page.pitch } else { upright.width / COLUMNS };
        let mut marks = Vec::from_iter(page.unread.iter().map(|&bounds| upright.level(bounds)));
        marks.retain(|mark| mark.height() < ALIKE * SINGLE_SPACING * pitch);
        marks.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let mut unread: Vec<[f32; 4]> = Vec::new();
        for mark in marks {
            match unread.iter_mut().find(|phrase| {
                mark[0] - phrase[2] < PHRASE_GAP * pitch && shared_height(**phrase, mark) > 0.5
            }) {
                Some(phrase) => *phrase = union(*phrase, mark),
                None => unread.push(mark),
            }
        }
        Self { symbols, boxes, unread, pitch, size: [upright.width, upright.height] }
    }

    /// Gives every symbol of these lines a box. Returns the rows that stand on no ink at all.
    pub fn place(&mut self, lines: &[Range<usize>]) -> Vec<usize> {
        let has_ink = |own: &Self, line: usize| own.boxes[lines[line].clone()].iter().any(Option::is_some);
        for (index, line) in lines.iter().enumerate() {
            match band(&self.boxes[line.clone()]) {
                Some(band) => self.fill(line.clone(), band),
                None => {
                    let [above, below] = self.neighbours(lines, index..index + 1);
                    let [left, _, right, _] = self.boxes.iter().flatten().copied().reduce(union).unwrap_or([
                        0.0,
                        0.0,
                        self.size[0],
                        0.0,
                    ]);
                    let (top, bottom) =
                        (above.map_or(0.0, |band| band[3]), below.map_or(self.size[1], |band| band[1]));
                    self.stand_on_unread(line.clone(), [left, top, right, bottom]);
                }
            }
        }
        let mut added = chunks(0..lines.len(), |a, b| has_ink(self, a) == has_ink(self, b));
        added.retain(|run| !has_ink(self, run.start));
        added.iter().for_each(|run| self.insert_lines(lines, run.clone()));
        added.into_iter().flatten().map(|line| self.symbols[lines[line].start].row).collect()
    }

    pub fn boxes(self) -> Vec<[f32; 4]> {
        self.boxes.into_iter().map(Option::unwrap_or_default).collect()
    }

    /// The bands of the nearest lines that have one, before and after some.
    fn neighbours(&self, lines: &[Range<usize>], run: Range<usize>) -> [Option<[f32; 4]>; 2] {
        let band = |line: &Range<usize>| band(&self.boxes[line.clone()]);
        [lines[..run.start].iter().rev().find_map(band), lines[run.end..].iter().find_map(band)]
    }

    fn fill(&mut self, line: Range<usize>, [_, top, _, foot]: [f32; 4]) {
        let starts_word = |symbol: usize| self.symbols.get(symbol).is_none_or(|symbol| symbol.starts_word);
        let mut lost_words = chunks(line.clone(), |a, b| self.boxes[a].is_some() == self.boxes[b].is_some());
        lost_words
            .retain(|run| self.boxes[run.start].is_none() && starts_word(run.start) && starts_word(run.end));
        for run in lost_words {
            let left =
                self.boxes[line.start..run.start].last().and_then(|own| Some((*own)?[2])).unwrap_or(0.0);
            let right = self.boxes[run.end..line.end]
                .first()
                .and_then(|own| Some((*own)?[0]))
                .unwrap_or(self.size[0]);
            self.stand_on_unread(run, [left, top, right, foot]);
        }
        share_out(&self.symbols[line.clone()], &mut self.boxes[line], self.pitch, self.size[0]);
    }

    /// Puts some words on the unread phrase within `room` that is most like them in width, if any is like them.
    fn stand_on_unread(&mut self, words: Range<usize>, room: [f32; 4]) {
        let symbols = &self.symbols[words.clone()];
        // Dashes and stops are too small to be listed as unread.
        let mut large = symbols.iter().filter(|symbol| !"-.,:'".contains(symbol.text));
        let Some(first) = large.next() else { return };
        let (start, end) = (first.column, large.next_back().unwrap_or(first).column + 1);
        let unlikeness =
            |phrase: [f32; 4]| ((phrase.width() / self.pitch + BEARINGS) / (end - start) as f32).ln().abs();
        let fits = |&(_, phrase): &(usize, [f32; 4])| {
            room[0] <= phrase[0]
                && phrase[2] <= room[2]
                && (room[1]..room[3]).contains(&phrase.y())
                && unlikeness(phrase) < ALIKE.ln()
        };
        let Some((place, phrase)) =
            best_by(self.unread.iter().copied().enumerate().filter(fits), |(_, phrase)| -unlikeness(phrase))
        else {
            return;
        };
        self.unread.swap_remove(place);
        let step = phrase.width() / (end - start) as f32;
        let left = phrase[0] - step * (start - symbols[0].column) as f32;
        spread(symbols, &mut self.boxes[words], [left, phrase[1], f32::MAX, phrase[3]], step);
    }

    /// Spaces some lines that have no ink evenly between their neighbours.
    fn insert_lines(&mut self, lines: &[Range<usize>], run: Range<usize>) {
        let ([above, below], count) = (self.neighbours(lines, run.clone()), run.len() as f32);
        let left = above.or(below).map_or(self.pitch, |band| band[0]);
        let top = above.map_or(0.0, |band| band[3]);
        let bottom =
            below.map(|band| band[3]).filter(|&foot| foot > top + self.pitch).unwrap_or(self.size[1]);
        let step = ((bottom - top) / (count + 1.0)).min(SINGLE_SPACING * self.pitch);
        let first_foot = if above.is_none() && below.is_some() { bottom - step * count } else { top + step };
        for (down, line) in lines[run].iter().enumerate() {
            let foot = first_foot + step * down as f32;
            let band = [left, foot - step * HEIGHT / SINGLE_SPACING, self.size[0], foot];
            spread(&self.symbols[line.clone()], &mut self.boxes[line.clone()], band, self.pitch);
        }
    }
}

/// From the left of a line to its right, and from its letters' tops to their feet.
fn band(boxes: &[Option<[f32; 4]>]) -> Option<[f32; 4]> {
    let known = || boxes.iter().flatten();
    let [left, _, right, _] = known().copied().reduce(union)?;
    Some([left, median(known().map(|own| own[1]))?, right, median(known().map(|own| own[3]))?])
}

/// Puts the symbols of a line that have no box beside or between those that have.
fn share_out(symbols: &[Symbol], boxes: &mut [Option<[f32; 4]>], pitch: f32, page_width: f32) {
    let height = median(boxes.iter().flatten().map(|own| own.height())).unwrap_or(pitch);
    while let Some(start) = boxes.iter().position(Option::is_none) {
        let mut run = start
            ..boxes[start..].iter().position(Option::is_some).map_or(boxes.len(), |length| start + length);
        let foot = band(&boxes[start.saturating_sub(3)..boxes.len().min(run.end + 3)])
            .map_or(height, |band| band[3]);
        let blank = |next: usize| {
            if symbols.get(next).is_some_and(|next| next.starts_word) { pitch / 2.0 } else { 0.0 }
        };
        let room = |run: &Range<usize>| {
            let left = boxes
                .get(run.start.wrapping_sub(1))
                .copied()
                .flatten()
                .map_or(0.0, |own| own[2] + blank(run.start));
            (left, boxes.get(run.end).copied().flatten().map_or(page_width, |own| own[0] - blank(run.end)))
        };
        let columns =
            |run: &Range<usize>| (symbols[run.end - 1].column + 1 - symbols[run.start].column) as f32;
        // Letters that were read as one share its ink, so the run takes in its neighbours until it has room.
        while room(&run).1 - room(&run).0 < 0.4 * pitch * columns(&run) && run.len() < boxes.len() {
            let ends_word = run.end == boxes.len() || symbols[run.end].starts_word;
            match run.start > 0 && (ends_word || !symbols[run.start].starts_word) {
                true => run.start -= 1,
                false => {
                    run.end =
                        (run.end + 1..boxes.len()).find(|&next| boxes[next].is_some()).unwrap_or(boxes.len())
                }
            }
        }
        let ((left, right), taken) = (room(&run), band(&boxes[run.clone()]));
        let width = pitch * columns(&run);
        let leads_on = run.end < boxes.len()
            && (run.start == 0 || symbols[run.start].starts_word && !symbols[run.end].starts_word);
        let wanted = match taken {
            Some(taken) => taken.x() - width / 2.0,
            None if leads_on => right - blank(run.end) - width,
            None => left + blank(run.start),
        };
        let left = wanted.min(right - width).max(left);
        spread(&symbols[run.clone()], &mut boxes[run], [left, foot - height, right, foot], pitch);
    }
}

/// From the left of `band`, at the pitch or as much closer as it must be.
fn spread(
    symbols: &[Symbol],
    boxes: &mut [Option<[f32; 4]>],
    [left, top, right, foot]: [f32; 4],
    pitch: f32,
) {
    let column = |symbol: &Symbol| (symbol.column - symbols[0].column) as f32;
    let step = pitch.min((right - left) / (column(&symbols[symbols.len() - 1]) + 1.0));
    for (symbol, own) in symbols.iter().zip(boxes) {
        *own = Some([left + step * column(symbol), top, left + step * (column(symbol) + 1.0), foot]);
    }
}
