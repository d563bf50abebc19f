//! Whether a transcript is this page's, and what is doubtful about it.
//!
//! The limits lie between what the real pages reach with their own transcripts, and with those of the next page.

use super::correct::Correction;
use crate::Glyph;

/// Of the transcript, or of what was read clearly if that is less, this share must agree.
const LEAST_AGREEMENT: f32 = 0.5;
/// Fewer characters than this cannot tell one page from another.
const FEW: usize = 20;
/// Letters that are read with this confidence are wrong about once in 150.
const SURE: f32 = 0.99;
/// So a transcript that changes more than this share of them is in doubt.
const MOST_CHANGED: f32 = 0.04;
/// Two receipts of one shop, or two copies of a form, agree in their words and differ in this share of their digits.
const OTHER_FIGURES: f32 = 0.08;

impl Correction<'_> {
    pub fn sign_of_another_page(&self, agreement: usize) -> Option<String> {
        let glyphs = || self.inks.iter().map(|ink| ink.glyph);
        let (length, sure) = (self.symbols.len(), glyphs().filter(|glyph| glyph.confidence >= SURE).count());
        let expected = length.min(sure.max(glyphs().count() / 2));
        let is_digit = |text: &str| text.chars().all(char::is_numeric);
        let is_sure_digit = |glyph: &Glyph| glyph.confidence >= SURE && is_digit(&glyph.text);
        let digits = (0..length).filter(|&symbol| {
            is_digit(self.symbols[symbol].text) && self.glyph(symbol).is_some_and(is_sure_digit)
        });
        let (all, changed) =
            (digits.clone().count(), digits.filter(|&symbol| self.is_changed(symbol)).count());
        if length.max(sure) >= FEW && agreement as f32 <= LEAST_AGREEMENT * expected as f32 {
            return Some(format!("only {agreement} of its {length} characters match what was read"));
        }
        (changed >= FEW / 2 && changed as f32 > OTHER_FIGURES * all as f32)
            .then(|| format!("it has other figures for {changed} of {all} digits that were read clearly"))
    }

    /// `inkless` are the rows for which no ink was found.
    pub fn warnings(&self, inkless: &[usize]) -> Vec<String> {
        let is_sure =
            |glyph: &Glyph| glyph.confidence >= SURE && glyph.text.chars().all(char::is_alphanumeric);
        let sure =
            Vec::from_iter((0..self.symbols.len()).filter(|&symbol| self.glyph(symbol).is_some_and(is_sure)));
        let changed = sure.iter().filter(|&&symbol| self.is_changed(symbol)).count();
        let missing = self.left_out().filter(|ink| is_sure(ink.glyph)).count();
        let rows = Vec::from_iter(inkless.iter().map(|row| (row + 1).to_string()));
        let warnings = [
            (changed > FEW / 2 && changed as f32 > MOST_CHANGED * sure.len() as f32).then(|| {
                format!("the transcript changes {changed} of {} characters that were read clearly; it may be of a similar page", sure.len())
            }),
            (missing >= FEW).then(|| format!("{missing} characters that were read clearly are not in the transcript, and are left out")),
            (!rows.is_empty()).then(|| {
                format!("no ink was found for these lines of the page's transcript, so they stand between their neighbours: {}", rows.join(", "))
            }),
        ];
        warnings.into_iter().flatten().collect()
    }
}
