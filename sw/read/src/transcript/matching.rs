//! Finds each symbol of a transcript its ink, though lines may be added, missing, joined or in another order.
//!
//! The surest rows are settled first, and each later round looks only at the ink that is left.

use std::cmp::Reverse;
use std::ops::Range;

use glyphwalk_data::text_file;

use super::alignment::{Misreading, Reading, Step, cheapest_path};
use crate::{Glyph, PageText};

/// For each round, the share of a row that must agree with the reading. The last takes ink that was read as anything.
const ROUNDS: [f32; 3] = [0.8, 0.5, f32::MIN];
/// Any text is found somewhere in twos and threes, so a jump in the ink takes back so many agreeing symbols.
const JUMP: i32 = 2;
/// It takes this much agreement to move a row, or to go on with it in another line of print.
const LEAST_APART: i32 = 3;

/// One character of a transcript, with its accents.
pub(super) struct Symbol<'t> {
    pub text: &'t str,
    pub row: usize,
    pub column: usize,
    pub starts_word: bool,
}

/// A glyph that was read, with its place in the text.
pub(super) struct Ink<'p> {
    pub glyph: &'p Glyph,
    pub line: usize,
    pub after_blank: bool,
}

pub(super) fn inks_of(page: &PageText) -> Vec<Ink<'_>> {
    let words =
        page.lines.iter().enumerate().flat_map(|(line, own)| own.words().map(move |word| (line, word)));
    let inks = words.flat_map(|(line, word)| {
        word.iter().enumerate().map(move |(place, glyph)| Ink { glyph, line, after_blank: place == 0 })
    });
    inks.collect()
}

pub(super) struct Matched {
    /// For each symbol, its ink.
    pub inks: Vec<Option<usize>>,
    /// How many symbols agree with the reading in a way that chance does not explain.
    pub agreement: usize,
}

/// A symbol and its ink.
type Pair = (usize, usize);

struct Matcher<'a> {
    inks: &'a [Ink<'a>],
    symbols: &'a [Symbol<'a>],
    readings: Vec<Reading>,
    keys: Vec<(char, bool)>,
    misreading: Misreading,
    is_settled: Vec<bool>,
    is_taken: Vec<bool>,
    matched: Matched,
}

/// Transcripts differ from the print in case, quotes and dashes.
pub(super) fn key(text: &str) -> char {
    text_file::plain(text).to_uppercase().chars().next().unwrap_or(' ')
}

pub(super) fn match_up(inks: &[Ink], symbols: &[Symbol]) -> Matched {
    let reading = |&Ink { glyph, after_blank, .. }: &Ink| {
        let others = glyph.runners_up.iter().take(2).map(|other| key(&other.text));
        Reading { after_blank, guesses: [key(&glyph.text)].into_iter().chain(others).collect() }
    };
    let mut matcher = Matcher {
        inks,
        symbols,
        readings: inks.iter().map(reading).collect(),
        keys: symbols.iter().map(|symbol| (key(symbol.text), symbol.starts_word)).collect(),
        misreading: Misreading::Dear,
        is_settled: vec![false; symbols.len()],
        is_taken: vec![false; inks.len()],
        matched: Matched { inks: vec![None; symbols.len()], agreement: 0 },
    };
    for need in ROUNDS {
        matcher.misreading = if need > 0.0 { Misreading::Dear } else { Misreading::Cheap };
        for run in matcher.unsettled(|_, _| true) {
            let draft = matcher.align(run.clone(), matcher.between_neighbours(&run));
            for part in chunks(run, |a, b| symbols[a].row == symbols[b].row) {
                matcher.settle(part, &draft, need);
            }
        }
        let mut moved = matcher.unsettled(|a, b| symbols[a].row == symbols[b].row);
        moved.retain(|part| need > 0.0 && part.len() > LEAST_APART as usize);
        moved.sort_by_key(|part| Reverse(part.len()));
        for part in moved {
            matcher.settle(part.clone(), &matcher.align(part, 0..inks.len()), need);
        }
    }
    matcher.matched
}

/// The longest parts of a range in which each number goes with the next.
pub(super) fn chunks(range: Range<usize>, go_together: impl Fn(usize, usize) -> bool) -> Vec<Range<usize>> {
    Vec::from_iter(range).chunk_by(|&a, &b| go_together(a, b)).map(|run| run[0]..run[0] + run.len()).collect()
}

impl Matcher<'_> {
    fn unsettled(&self, go_together: impl Fn(usize, usize) -> bool) -> Vec<Range<usize>> {
        let mut runs =
            chunks(0..self.keys.len(), |a, b| self.is_settled[a] == self.is_settled[b] && go_together(a, b));
        runs.retain(|run| !self.is_settled[run.start]);
        runs
    }

    /// The nearest symbols that have ink, before a run and after it.
    fn neighbours(&self, run: &Range<usize>) -> [Option<Pair>; 2] {
        let pair = |symbol| Some((symbol, self.matched.inks[symbol]?));
        [(0..run.start).rev().find_map(pair), (run.end..self.keys.len()).find_map(pair)]
    }

    /// Where the transcript turns back, this is the free ink after the one neighbour and before the other.
    fn between_neighbours(&self, run: &Range<usize>) -> Vec<usize> {
        let [before, after] = self.neighbours(run);
        let (start, end) =
            (before.map_or(0, |(_, ink)| ink + 1), after.map_or(self.inks.len(), |(_, ink)| ink));
        if start <= end {
            return (start..end).collect();
        }
        let is_free = |ink: &usize| !self.is_taken[*ink];
        (start..self.inks.len())
            .take_while(is_free)
            .chain(end - (0..end).rev().take_while(is_free).count()..end)
            .collect()
    }

    /// With those of `inks` that are free.
    fn align(&self, run: Range<usize>, inks: impl IntoIterator<Item = usize>) -> Vec<Pair> {
        let inks = Vec::from_iter(inks.into_iter().filter(|&ink| !self.is_taken[ink]));
        let readings = Vec::from_iter(inks.iter().map(|&ink| self.readings[ink].clone()));
        let pairs = cheapest_path(&readings, &self.keys[run.clone()], self.misreading)
            .into_iter()
            .filter(|step| step.0 == Step::Pair);
        pairs.map(|(_, ink, symbol)| (run.start + symbol, inks[ink])).collect()
    }

    fn agrees(&self, (symbol, ink): Pair) -> bool {
        self.readings[ink].guesses.contains(&self.keys[symbol].0)
    }

    fn agreement(&self, pairs: &[Pair]) -> i32 {
        let jumps = |two: &&[Pair]| two[1] != (two[0].0 + 1, two[0].1 + 1);
        pairs.iter().filter(|&&pair| self.agrees(pair)).count() as i32
            - JUMP * pairs.windows(2).filter(jumps).count() as i32
    }

    /// Gives some words of one row their ink, if enough of them agree with it. `draft` says where to look.
    fn settle(&mut self, part: Range<usize>, draft: &[Pair], need: f32) {
        let own = |run: &Range<usize>| {
            let place = |symbol| draft.partition_point(|pair| pair.0 < symbol);
            &draft[place(run.start)..place(run.end)]
        };
        let drafted = self.agreement(own(&part));
        if (drafted as f32) < need * part.len() as f32 {
            return;
        }
        let within_line = |run: &Range<usize>, line: usize| {
            let inks = self.inks.partition_point(|ink| ink.line < line)
                ..self.inks.partition_point(|ink| ink.line <= line);
            let others = draft
                .iter()
                .filter(|&&pair| inks.contains(&pair.1) && !part.contains(&pair.0) && self.agrees(pair));
            let others = Vec::from_iter(others.map(|&(_, ink)| ink));
            self.align(run.clone(), inks.filter(|ink| !others.contains(ink)))
        };
        let mut pieces = self.pieces(&part, own);
        // Lines that start alike can share a row between them at no cost.
        let whole = pieces.iter().map(|&(_, line)| (self.agreement(&within_line(&part, line)), line)).max();
        if let Some((_, line)) = whole.filter(|&(agreement, _)| agreement + LEAST_APART > drafted) {
            pieces = vec![(part.clone(), line)];
        }
        let aligned =
            Vec::from_iter(pieces.into_iter().map(|(piece, line)| (within_line(&piece, line), piece, line)));
        for (pairs, piece, line) in aligned {
            let (row, agreement) = (self.symbols[piece.start].row, self.agreement(&pairs));
            let is_in_row = |symbol: usize| self.symbols.get(symbol).is_some_and(|symbol| symbol.row == row);
            let goes_on = |&(symbol, ink): &Pair| is_in_row(symbol) && self.inks[ink].line == line;
            let is_row = !is_in_row(piece.start.wrapping_sub(1)) && !is_in_row(piece.end);
            let belongs = self.neighbours(&piece).iter().flatten().any(goes_on)
                || is_row && 2 * pairs.len() >= piece.len()
                || agreement >= LEAST_APART.max(piece.len() as i32 / 2);
            if belongs && pairs.iter().all(|&(_, ink)| !self.is_taken[ink]) {
                self.is_settled[piece].fill(true);
                self.matched.agreement += if need > 0.0 { agreement.max(0) as usize } else { 0 };
                for (symbol, ink) in pairs {
                    (self.matched.inks[symbol], self.is_taken[ink]) = (Some(ink), true);
                }
            }
        }
    }

    /// The runs of words that lie mostly in one line of print, with that line. A word without ink goes with those before.
    fn pieces<'d>(
        &self,
        part: &Range<usize>,
        pairs_of: impl Fn(&Range<usize>) -> &'d [Pair],
    ) -> Vec<(Range<usize>, usize)> {
        let mut pieces: Vec<(Range<usize>, usize)> = Vec::new();
        for word in chunks(part.clone(), |_, next| !self.keys[next].1) {
            let pairs = pairs_of(&word);
            match (pairs.get(pairs.len() / 2).map(|&(_, ink)| self.inks[ink].line), pieces.last_mut()) {
                (line, Some(last)) if line.is_none_or(|line| line == last.1) => last.0.end = word.end,
                (Some(line), last) => {
                    let start = last.map_or(part.start, |last| last.0.end);
                    pieces.push((start..word.end, line));
                }
                (None, _) => {}
            }
        }
        pieces
    }
}
