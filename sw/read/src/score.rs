//! Errors and rejects against transcripts.

use std::collections::BTreeMap;

use glyphwalk_data::error_against_reject;
use glyphwalk_infer::{Engine, Stage};

use crate::{Glyph, Line, PageText, ReadError, Reader, Transcribed};

/// Counts over any number of pages. Runs of white space count as one blank.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Score {
    /// In the transcripts.
    pub characters: usize,
    /// Wrong, missing and extra characters that were not rejected.
    pub errors: usize,
    /// The glyphs that the vote could not decide.
    pub rejects: usize,
    /// The rejects whose best guess is wrong.
    pub wrong_rejects: usize,
    /// All the glyphs that were read.
    pub glyphs: usize,
    /// The glyphs that the first stage decided.
    pub first_stage: usize,
    confusions: BTreeMap<(Option<char>, Option<char>), usize>,
    /// Each glyph's confidence, and whether it is wrong.
    outcomes: Vec<(f32, bool)>,
}

/// A missing character has no `read`, and an extra one no `truth`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Confusion {
    /// The transcript's character.
    pub truth: Option<char>,
    /// The character that was read.
    pub read: Option<char>,
    /// How often that happened.
    pub count: usize,
}

impl Score {
    /// Reads each page of a scan, and counts it against its transcript.
    pub fn add_scan(
        &mut self,
        scan: &Transcribed,
        reader: &Reader<'_>,
        engine: &mut dyn Engine,
    ) -> Result<(), ReadError> {
        for (page, truth) in scan.load()? {
            self.add_page(&reader.read(&page, engine)?, &truth);
        }
        Ok(())
    }

    /// Counts a page that has been read against its transcript.
    pub fn add_page(&mut self, page: &PageText, truth: &str) {
        let truth: Vec<char> = truth.split_whitespace().collect::<Vec<_>>().join(" ").chars().collect();
        let mut read: Vec<(char, Option<&Glyph>)> = Vec::new();
        for word in page.lines.iter().flat_map(Line::words) {
            read.extend((!read.is_empty()).then_some((' ', None)));
            read.extend(
                word.iter().flat_map(|glyph| glyph.text.chars().map(move |symbol| (symbol, Some(glyph)))),
            );
        }
        self.characters += truth.len();
        for (truth, at) in edit_script(&truth, &read.iter().map(|(symbol, _)| *symbol).collect::<Vec<_>>()) {
            let (symbol, glyph) = (at.map(|at| read[at].0), at.and_then(|at| read[at].1));
            let (is_wrong, is_reject) = (symbol != truth, glyph.is_some_and(|glyph| glyph.rejected));
            self.errors += usize::from(is_wrong && !is_reject);
            self.rejects += usize::from(is_reject);
            self.wrong_rejects += usize::from(is_wrong && is_reject);
            if let Some(glyph) = glyph {
                self.glyphs += 1;
                self.first_stage += usize::from(glyph.stage == Stage::First);
                self.outcomes.push((glyph.confidence, is_wrong));
            }
            if is_wrong {
                *self.confusions.entry((truth, symbol)).or_default() += 1;
            }
        }
    }

    /// Commonest first. Rejects count by their best guess.
    pub fn confusions(&self) -> Vec<Confusion> {
        let mut all: Vec<_> =
            self.confusions.iter().map(|(&(truth, read), &count)| Confusion { truth, read, count }).collect();
        all.sort_by_key(|confusion| std::cmp::Reverse(confusion.count));
        all
    }

    /// The reject rate and the error rate that is left, as ever more of the least confident glyphs are
    /// rejected, up to a fifth of the characters.
    pub fn error_against_reject(&self) -> Vec<(f64, f64)> {
        error_against_reject(self.outcomes.clone(), self.errors + self.wrong_rejects, self.characters)
    }
}

impl std::ops::Add<&Score> for Score {
    type Output = Self;

    fn add(mut self, other: &Self) -> Self {
        self.characters += other.characters;
        self.errors += other.errors;
        self.rejects += other.rejects;
        self.wrong_rejects += other.wrong_rejects;
        self.glyphs += other.glyphs;
        self.first_stage += other.first_stage;
        other.confusions.iter().for_each(|(&pair, count)| *self.confusions.entry(pair).or_default() += count);
        self.outcomes.extend(&other.outcomes);
        self
    }
}

/// A shortest edit, as pairs of a true character and an index into `read`, last first.
fn edit_script(truth: &[char], read: &[char]) -> Vec<(Option<char>, Option<usize>)> {
    const PAIR: u8 = 0;
    const MISSING: u8 = 1;
    const EXTRA: u8 = 2;
    let width = read.len() + 1;
    let mut steps = vec![EXTRA; (truth.len() + 1) * width];
    let mut costs: Vec<usize> = (0..width).collect();
    for (row, &symbol) in (1..).zip(truth) {
        let mut diagonal = std::mem::replace(&mut costs[0], row);
        steps[row * width] = MISSING;
        for (column, &other) in (1..).zip(read) {
            let pair = (diagonal + usize::from(symbol != other), PAIR);
            diagonal = costs[column];
            (costs[column], steps[row * width + column]) =
                pair.min((diagonal + 1, MISSING)).min((costs[column - 1] + 1, EXTRA));
        }
    }
    let (mut row, mut column, mut script) = (truth.len(), read.len(), Vec::new());
    while row + column > 0 {
        let step = steps[row * width + column];
        (row, column) = (row - usize::from(step != EXTRA), column - usize::from(step != MISSING));
        script.push(((step != EXTRA).then(|| truth[row]), (step != MISSING).then_some(column)));
    }
    script
}
