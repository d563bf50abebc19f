//! Finds each word's alphabet, from the letters that only one alphabet has and from the words around it.

use std::fmt;
use std::str::FromStr;

use glyphwalk_model::print::cyrillic_twins;

use super::symbol::{Kind, Symbols};
use super::{BIT, CLOSE, offer, rank_again};
use crate::sheet::Mark;

// These costs are set by hand, so that two clear letters can start a stretch in another alphabet on a
// page that has many such, and it takes four on a page that has none.
/// The most that one glyph counts, since a blot can look exactly like a foreign letter.
const MOST_A_GLYPH: i32 = 8 * BIT as i32;
/// Evidence that puts a word's alphabet beyond doubt.
const CLEAR: i32 = 2 * MOST_A_GLYPH;
/// Going over to the page's rarer alphabet, before its rarity is added; each word there; and coming back.
const ENTER: f32 = 6.0 * BIT as f32;
const STAY: i32 = BIT as i32;
const LEAVE: i32 = 2 * BIT as i32;

/// The letters that a text is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Alphabet {
    /// With or without accents.
    Latin,
    /// As Russian, Ukrainian, Bulgarian and Serbian are written.
    Cyrillic,
}

impl Alphabet {
    /// Every alphabet that the reader tells apart.
    pub const ALL: &[Self] = &[Self::Latin, Self::Cyrillic];

    /// Its name in lower case, which [`str::parse`] takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Latin => "latin",
            Self::Cyrillic => "cyrillic",
        }
    }

    /// `None` for what is no letter, or is of a third alphabet.
    pub(crate) fn of(symbol: char) -> Option<Self> {
        match symbol {
            _ if !symbol.is_alphabetic() => None,
            ..'\u{250}' => Some(Self::Latin),
            '\u{400}'..'\u{530}' => Some(Self::Cyrillic),
            _ => None,
        }
    }

    /// The letter of the other alphabet that prints just as this one does.
    pub(crate) fn twin_of(symbol: char) -> Option<char> {
        let other = |(cyrillic, latin): (char, char)| {
            (symbol == cyrillic).then_some(latin).or((symbol == latin).then_some(cyrillic))
        };
        cyrillic_twins().find_map(other)
    }
}

impl fmt::Display for Alphabet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Alphabet {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Self::ALL.iter().find(|alphabet| alphabet.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| format!("the alphabets are latin and cyrillic, not {name:?}"))
    }
}

pub(super) fn settle(words: &mut [&mut [Mark]], symbols: &Symbols) {
    if !symbols.has_both_alphabets() {
        return;
    }
    // The parts of `USB-кабель` are judged apart.
    let is_punctuation = |mark: &Mark| symbols.get(mark.class()).kind == Kind::Other;
    let mut parts =
        Vec::from_iter(words.iter_mut().flat_map(|word| word.split_inclusive_mut(is_punctuation)));
    let leanings: Vec<i32> = parts.iter().map(|part| leaning(part, symbols)).collect();
    for (part, alphabet) in parts.iter_mut().zip(likeliest_alphabets(&leanings)) {
        part.iter_mut().for_each(|mark| put_into(alphabet, mark, symbols));
    }
}

/// How much less the word costs in Cyrillic than in Latin.
fn leaning(word: &[Mark], symbols: &Symbols) -> i32 {
    let cost = |mark: &Mark, alphabet| {
        let best = mark.candidates.iter().find(|one| symbols.in_alphabet(one.class, alphabet).is_some());
        best.map_or(MOST_A_GLYPH, |candidate| candidate.behind.min(MOST_A_GLYPH as u32) as i32)
    };
    word.iter().map(|mark| cost(mark, Alphabet::Latin) - cost(mark, Alphabet::Cyrillic)).sum()
}

/// Viterbi's search, with one state for the page's own alphabet and one for the other.
fn likeliest_alphabets(leanings: &[i32]) -> Vec<Alphabet> {
    let (alphabets, sign) = match leanings.iter().map(|&leaning| i64::from(leaning)).sum::<i64>() {
        total if total > BIT.into() => ([Alphabet::Cyrillic, Alphabet::Latin], -1),
        _ => ([Alphabet::Latin, Alphabet::Cyrillic], 1),
    };
    let clear = |sign: i32| leanings.iter().filter(|&&leaning| sign * leaning >= CLEAR).count() as f32;
    let rarity = ((clear(-sign) + 1.0) / (clear(sign) + 0.1)).log2().max(0.0);
    let enter = (ENTER + 2.0 * BIT as f32 * rarity) as i32;

    // How much more the best path costs if it ends in the other alphabet, and where each state came from.
    let (mut dearer, mut before) = (enter, Vec::new());
    for leaning in leanings {
        before.push([usize::from(dearer + LEAVE < 0), usize::from(dearer < enter)]);
        dearer = dearer.min(enter) + STAY - sign * leaning - (dearer + LEAVE).min(0);
    }
    let mut state = usize::from(dearer < 0);
    let mut step_back = |before: &[usize; 2]| {
        let own = state;
        state = before[own];
        alphabets[own]
    };
    let mut path = Vec::from_iter(before.iter().rev().map(&mut step_back));
    path.reverse();
    path
}

/// Turns twins into the alphabet's own letters, and sets the other alphabet's letters far back.
fn put_into(alphabet: Alphabet, mark: &mut Mark, symbols: &Symbols) {
    if mark.candidates.iter().all(|one| symbols.in_alphabet(one.class, alphabet) == Some(one.class)) {
        return;
    }
    let candidates = std::mem::take(&mut mark.candidates);
    for candidate in &candidates {
        match symbols.in_alphabet(candidate.class, alphabet) {
            Some(class) => offer(mark, class, candidate.behind),
            None => {
                offer(mark, symbols.allowed_form(candidate.class), candidate.behind.saturating_add(2 * CLOSE))
            }
        }
    }
    mark.candidates[0].confidence = candidates.iter().map(|candidate| candidate.confidence).sum();
    rank_again(mark);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `L` and `C` are clear words, `l` and `c` have one telling letter, and `-` has none.
    fn settled(words: &str) -> String {
        let leaning = |word| match word {
            'L' | 'C' => 4 * MOST_A_GLYPH,
            'l' | 'c' => MOST_A_GLYPH,
            _ => 0,
        } * if "Ll".contains(word) { -1 } else { 1 };
        let alphabets = likeliest_alphabets(&Vec::from_iter(words.chars().map(leaning)));
        alphabets.iter().map(|alphabet| &alphabet.name()[..1]).collect()
    }

    #[test]
    fn words_of_twins_take_the_alphabet_around_them() {
        assert_eq!(settled("-CC-CCC-LL-L-CC"), "ccccccccllllccc");
        assert_eq!(settled("---"), "lll");
    }

    #[test]
    fn one_foreign_letter_does_not_turn_a_word() {
        assert_eq!(settled("LLLcLL"), "llllll");
        assert_eq!(settled("CClC"), "cccc");
    }
}
