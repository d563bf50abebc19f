//! A transcript's text with a reading's positions.

use std::ops::Range;

use glyphwalk_data::text_file;
use glyphwalk_infer::Stage;
use glyphwalk_page::boxes::{Bounds, holds, union};
use unicode_segmentation::UnicodeSegmentation;

use super::files::check_length;
use super::matching::{Ink, Symbol, chunks, inks_of, key, match_up};
use super::place::Placer;
use crate::compose::Blocks;
use crate::upright::Upright;
use crate::{Alternative, Block, BlockKind, Glyph, Line, PageText, ReadError, Rect};

impl PageText {
    /// This page with the text of its transcript, each character over the ink that it stands for.
    ///
    /// The transcript's lines may be added, missing, joined or in another order. If it has no indentation, no runs of
    /// blanks or no blank lines, the page's are put back. It is an error if it is another page's.
    pub fn corrected(&self, transcript: &str) -> Result<Self, ReadError> {
        let transcript = text_file::in_columns(transcript);
        check_length(&transcript).map_err(ReadError::Unsuitable)?;
        let (upright, symbols) = (Upright::new(self), symbols_of(&transcript));
        let inks = inks_of(self);
        let matched = match_up(&inks, &symbols);

        let correction = Correction {
            inks: &inks,
            symbols: &symbols,
            ink_of: &matched.inks,
            agreement: matched.agreement,
        };
        if let Some(sign) = correction.sign_of_another_page() {
            return Err(ReadError::Unsuitable(format!("the transcript is not of this page: {sign}")));
        }
        let lines = correction.lines();
        let mut placer = Placer::new(self, &upright, &symbols, correction.boxes(&upright));
        let inkless = placer.place(&lines);
        let boxes = placer.boxes();
        let mut page = Self {
            lines: correction.text(self, &lines, |symbol| upright.in_picture(boxes[symbol])),
            ..self.clone()
        };
        page.blocks = renumbered_blocks(&mut page.lines, &self.blocks);
        let is_covered = |bounds: [f32; 4]| boxes.iter().any(|&own| holds(own, bounds.x(), bounds.y()));
        page.unread.extend(correction.left_out().map(|ink| ink.glyph.bounds));
        page.unread.retain(|&bounds| !is_covered(upright.level(bounds)));
        page.warnings = correction.warnings(&inkless);
        Ok(page)
    }
}

fn symbols_of(transcript: &str) -> Vec<Symbol<'_>> {
    let mut symbols: Vec<Symbol> = Vec::new();
    for (row, line) in transcript.split(['\n', '\x0c']).enumerate() {
        for (column, text) in line.graphemes(true).enumerate().filter(|(_, text)| *text != " ") {
            let starts_word = symbols.last().is_none_or(|last| (last.row, last.column + 1) != (row, column));
            symbols.push(Symbol { text: text.trim_start(), row, column, starts_word });
        }
    }
    symbols
}

pub(super) struct Correction<'a> {
    pub inks: &'a [Ink<'a>],
    pub symbols: &'a [Symbol<'a>],
    pub ink_of: &'a [Option<usize>],
    pub agreement: usize,
}

impl Correction<'_> {
    pub fn glyph(&self, symbol: usize) -> Option<&Glyph> {
        Some(self.inks[self.ink_of[symbol]?].glyph)
    }

    pub fn is_changed(&self, symbol: usize) -> bool {
        self.glyph(symbol).is_none_or(|glyph| key(&glyph.text) != key(self.symbols[symbol].text))
    }

    pub fn left_out(&self) -> impl Iterator<Item = &Ink<'_>> {
        self.inks.iter().zip(self.symbol_of()).filter(|(_, symbol)| symbol.is_none()).map(|(ink, _)| ink)
    }

    fn symbol_of(&self) -> Vec<Option<usize>> {
        let mut symbol_of = vec![None; self.inks.len()];
        self.ink_of
            .iter()
            .enumerate()
            .for_each(|(symbol, ink)| ink.iter().for_each(|&ink| symbol_of[ink] = Some(symbol)));
        symbol_of
    }

    /// The transcript's rows, parted where the print starts another line.
    fn lines(&self) -> Vec<Range<usize>> {
        let (mut lines, mut last_ink) = (Vec::<Range<usize>>::new(), None::<usize>);
        for word in chunks(0..self.symbols.len(), |_, next| !self.symbols[next].starts_word) {
            let own = Vec::from_iter(self.ink_of[word.clone()].iter().flatten().copied());
            let turns = last_ink
                .zip(own.first())
                .is_some_and(|(last, &ink)| ink < last || self.inks[ink].line != self.inks[last].line);
            match lines
                .last_mut()
                .filter(|line| !turns && self.symbols[line.start].row == self.symbols[word.start].row)
            {
                Some(line) => line.end = word.end,
                None => {
                    lines.push(word);
                    last_ink = None;
                }
            }
            last_ink = own.last().copied().or(last_ink);
        }
        lines
    }

    /// Each symbol's ink. A letter that was read as two, such as `m` as `rn`, gets both.
    fn boxes(&self, upright: &Upright) -> Vec<Option<[f32; 4]>> {
        let bounds = |ink: usize| upright.level(self.inks[ink].glyph.bounds);
        let mut boxes = Vec::from_iter(self.ink_of.iter().map(|ink| ink.map(bounds)));
        let symbol_of = self.symbol_of();
        for spare in (0..self.inks.len()).filter(|&ink| symbol_of[ink].is_none()) {
            let joined = [(spare, spare.wrapping_sub(1)), (spare + 1, spare + 1)].into_iter();
            let mut owners =
                joined.filter(|&(second, _)| self.inks.get(second).is_some_and(|ink| !ink.after_blank));
            if let Some(symbol) =
                owners.find_map(|(_, ink)| symbol_of.get(ink)?.filter(|&symbol| self.is_changed(symbol)))
            {
                boxes[symbol] = boxes[symbol].map(|own| union(own, bounds(spare)));
            }
        }
        boxes
    }

    fn text(&self, read: &PageText, lines: &[Range<usize>], bounds: impl Fn(usize) -> Rect) -> Vec<Line> {
        let (symbols, pairs) = (self.symbols, || self.symbols.windows(2));
        let has_indents = symbols.chunk_by(|a, b| a.row == b.row).any(|row| row[0].column > 0);
        let has_runs = pairs().any(|pair| pair[0].row == pair[1].row && pair[1].column > pair[0].column + 2);
        let has_blank_lines = pairs().any(|pair| pair[1].row > pair[0].row + 1);
        let indent_in_print = |line: &Range<usize>| {
            line.clone().find_map(|symbol| {
                Some(
                    self.glyph(symbol)?
                        .column
                        .saturating_sub(symbols[symbol].column - symbols[line.start].column),
                )
            })
        };
        let margin = lines.iter().filter_map(indent_in_print).min().unwrap_or(0);
        let step_in_print = |symbol: usize| {
            let is_next = self.ink_of[symbol]? == self.ink_of[symbol - 1]? + 1;
            Some(self.glyph(symbol).filter(|_| is_next)?.column - self.glyph(symbol - 1)?.column)
        };
        let mut block =
            (0..symbols.len()).find_map(|symbol| Some(self.glyph(symbol)?.block)).unwrap_or(usize::MAX);
        let line = |line: &Range<usize>| {
            let (first, row_above) =
                (&symbols[line.start], line.start.checked_sub(1).map(|last| symbols[last].row));
            let rows_down = row_above.map_or(first.row + 1, |above| first.row - above);
            let mut column = match has_indents && rows_down > 0 {
                true => first.column,
                false => indent_in_print(line).map_or(0, |indent| indent - margin),
            };
            let glyph = |symbol: usize| {
                if symbol > line.start {
                    let step = symbols[symbol].column - symbols[symbol - 1].column;
                    column += step_in_print(symbol).filter(|_| step > 1 && !has_runs).unwrap_or(0).max(step);
                }
                let (read, text) = (self.glyph(symbol), symbols[symbol].text);
                block = read.map_or(block, |read| read.block);
                let misread = read.filter(|read| read.text != text);
                Glyph {
                    text: text.into(),
                    column,
                    block,
                    bounds: bounds(symbol),
                    confidence: 1.0,
                    runners_up: Vec::from_iter(
                        misread.map(|read| Alternative { text: read.text.clone(), confidence: 0.0 }),
                    ),
                    stage: read.map_or(Stage::Second, |read| read.stage),
                    rejected: false,
                    underlined: read.is_some_and(|read| read.underlined),
                    corrected: read.is_none() || misread.is_some(),
                }
            };
            let blank_lines_before = match self.ink_of[line.clone()].iter().flatten().next() {
                Some(&ink) if !has_blank_lines && line.start > 0 => {
                    read.lines[self.inks[ink].line].blank_lines_before
                }
                _ => rows_down.saturating_sub(1),
            };
            Line { blank_lines_before, glyphs: line.clone().map(glyph).collect() }
        };
        lines.iter().map(line).collect()
    }
}

/// The blocks that still have glyphs, in the order of their first, and then the pictures.
fn renumbered_blocks(lines: &mut [Line], before: &[Block]) -> Vec<Block> {
    let mut blocks = Blocks::new();
    for glyph in lines.iter_mut().flat_map(|line| &mut line.glyphs) {
        let kind = before.get(glyph.block).map_or(BlockKind::Text, |block| block.kind);
        glyph.block = blocks.add(glyph.block, kind, glyph.bounds);
    }
    blocks.and_pictures(
        before.iter().filter(|block| block.kind == BlockKind::Picture).map(|block| block.bounds),
    )
}
