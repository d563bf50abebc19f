//! Finds each word's alphabet, from the letters that only one alphabet has and from the words around it.

use std::fmt;
use std::str::FromStr;

use glyphwalk_model::print::cyrillic_twins;

use super::symbol::Symbols;
use crate::mark::{BIT, Mark};

/// The cost of going over to the page's rarer alphabet, before its rarity is added. Set by hand, so that two clear
/// letters can start a stretch in it on a page that has many such, and it takes four on a page that has none.
const ENTER: f32 = 6.0;
/// The most bits that one glyph counts, since a blot can look exactly like a foreign letter.
pub(super) const MOST_A_GLYPH: f32 = 12.0;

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
            ..'\u{250}' | 'ﬀ'..='ﬄ' => Some(Self::Latin),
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

/// The alphabets that a page's words may be in.
pub(crate) struct Alphabets {
    usual: Alphabet,
    /// With the cost of going over to it.
    other: Option<(Alphabet, f32)>,
}

impl Alphabets {
    /// By the words that are plainly in one alphabet, from the letters that only it has.
    pub(crate) fn of(words: &[Vec<&Mark>], symbols: &Symbols) -> Self {
        let cost = |mark: &Mark, alphabet| {
            let best = mark.candidates.iter().find(|one| symbols.written_in(one.class, alphabet).1 == 0.0);
            best.map_or(MOST_A_GLYPH, |candidate| (candidate.behind as f32 / BIT as f32).min(MOST_A_GLYPH))
                * mark.clarity
        };
        let leanings = Vec::from_iter(words.iter().map(|word| {
            word.iter().map(|mark| cost(mark, Alphabet::Latin) - cost(mark, Alphabet::Cyrillic)).sum::<f32>()
        }));
        let is_cyrillic = leanings.iter().sum::<f32>() > 1.0
            || !symbols.has(Alphabet::Latin) && symbols.has(Alphabet::Cyrillic);
        let ([usual, other], sign) = if is_cyrillic {
            ([Alphabet::Cyrillic, Alphabet::Latin], 1.0)
        } else {
            ([Alphabet::Latin, Alphabet::Cyrillic], -1.0)
        };
        let clear = |sign: f32| {
            leanings.iter().filter(|&&leaning| sign * leaning > 1.5 * MOST_A_GLYPH).count() as f32
        };
        let enter = ENTER + 2.0 * ((clear(sign) + 1.0) / clear(-sign)).log2().max(0.0);
        Self { usual, other: (symbols.has(other) && enter.is_finite()).then_some((other, enter)) }
    }

    pub(crate) fn usual(&self) -> Alphabet {
        self.usual
    }

    /// The cost in bits of one more word in an alphabet.
    pub(crate) fn stay(&self, last: Alphabet) -> f32 {
        f32::from(last != self.usual)
    }

    /// The other alphabet, if the page has one, and the cost of going over to it.
    pub(crate) fn change(&self, last: Alphabet) -> Option<(Alphabet, f32)> {
        self.other
            .map(|(other, enter)| if last == other { (self.usual, ENTER / 3.0) } else { (other, enter) })
    }
}
