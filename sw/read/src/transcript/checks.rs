//! Whether a transcript is this page's, and what is doubtful about it.
//!
//! The limits lie between what the real pages reach with their own transcripts, and with those of the next page.

use std::collections::HashSet;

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
/// Two receipts of one shop, or two copies of a form, agree in their words and differ in this share of their digits...
const OTHER_FIGURES: f32 = 0.08;
/// ...in so many ways. A machine's habit turns the same digit into the same other, however often.
const WAYS: usize = 8;

impl Correction<'_> {
    pub fn sign_of_another_page(&self) -> Option<String> {
        if !self.agrees() {
            let (read, length) = (self.inks.len(), self.symbols.len());
            // Print that the model cannot read says nothing against a transcript of about its length.
            let may_be_own = 2 * self.sure_glyphs() < read && 3 * read.min(length) > 2 * read.max(length);
            return (!may_be_own)
                .then(|| format!("only {} of its {length} characters match what was read", self.agreement));
        }
        let is_digit = |text: &str| text.chars().all(char::is_numeric);
        let digits = self.symbols.iter().enumerate().filter_map(|(place, symbol)| {
            let read = &self.glyph(place).filter(|glyph| glyph.confidence >= SURE)?.text;
            (is_digit(read) && is_digit(symbol.text)).then_some((read, symbol.text))
        });
        let changes = Vec::from_iter(digits.clone().filter(|(read, typed)| read != typed));
        let (changed, all) = (changes.len(), digits.count());
        (HashSet::<_>::from_iter(changes).len() >= WAYS && changed as f32 > OTHER_FIGURES * all as f32)
            .then(|| format!("it has other figures for {changed} of {all} digits that were read clearly"))
    }

    fn sure_glyphs(&self) -> usize {
        self.inks.iter().filter(|ink| ink.glyph.confidence >= SURE).count()
    }

    fn agrees(&self) -> bool {
        let (length, sure) = (self.symbols.len(), self.sure_glyphs());
        let expected = length.min(sure.max(self.inks.len() / 2));
        length.max(sure) < FEW || self.agreement as f32 > LEAST_AGREEMENT * expected as f32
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
            (!self.agrees()).then(|| "the page was read too badly to tell whether the transcript is its own".into()),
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
