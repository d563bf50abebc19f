//! Characters as context sees them, and what holds of their kinds in any text.

use std::collections::HashMap;

use glyphwalk_model::{BLANK_CLASS, ClassId};
use unicode_normalization::UnicodeNormalization;

use super::Alphabet;
use super::alphabet::MOST_A_GLYPH;
use super::language::Stem;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Blank,
    Lower,
    Upper,
    Digit,
    Other,
}

/// The symbols before that a context of the page's own holds.
pub(super) const ORDER: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Symbol {
    pub kind: Kind,
    /// The same for a letter in either case; 0 for the blank.
    pub folded: u16,
    pub character: char,
    pub lower: char,
    pub alphabet: Option<Alphabet>,
    /// Its plain letter and its accent, if Unicode takes it apart so.
    pub parts: Option<(char, char)>,
    /// Its chance within its kind before anything is counted: about one over the size of its group.
    pub share: f32,
    /// In proportional type, the most heights of capitals that its ink is wide.
    widest: f32,
}

pub(super) const BLANK: Symbol = Symbol {
    kind: Kind::Blank,
    folded: 0,
    character: ' ',
    lower: ' ',
    alphabet: None,
    parts: None,
    share: 1.0,
    widest: 0.0,
};

/// A model's classes, and those of them that a page may hold.
pub(crate) struct Symbols {
    symbols: Vec<Symbol>,
    is_allowed: Vec<bool>,
    /// The allowed class of each character.
    classes: HashMap<char, ClassId>,
    /// For each class, the allowed one that prints like it in Latin and in Cyrillic text.
    in_alphabet: Vec<[Option<ClassId>; 2]>,
}

impl Symbols {
    pub(crate) fn new(labels: &[String], allows: impl Fn(&str) -> bool) -> Self {
        let mut folded = HashMap::new();
        let mut number = |label: &String| {
            let next = folded.len() as u16 + 1;
            *folded.entry(label.to_lowercase()).or_insert(next)
        };
        let symbols: Vec<Symbol> = labels.iter().map(|label| Symbol::new(label, number(label))).collect();
        let allowed = labels.iter().zip(0..).filter(|(label, _)| allows(label));
        let classes: HashMap<char, ClassId> =
            allowed.filter_map(|(label, class)| Some((label.parse().ok()?, class))).collect();
        let forms = |(symbol, class): (&Symbol, ClassId)| {
            [Alphabet::Latin, Alphabet::Cyrillic].map(|alphabet| match symbol.alphabet {
                None => Some(class),
                Some(own) if own == alphabet => classes.get(&symbol.character).copied(),
                Some(_) => classes.get(&Alphabet::twin_of(symbol.character)?).copied(),
            })
        };
        let is_allowed = labels.iter().map(|label| allows(label)).collect();
        Self { is_allowed, in_alphabet: symbols.iter().zip(0..).map(forms).collect(), symbols, classes }
    }

    pub(super) fn get(&self, class: ClassId) -> Symbol {
        self.symbols[usize::from(class)]
    }

    pub(super) fn len(&self) -> usize {
        self.symbols.len()
    }

    /// The classes that the page may hold.
    pub(super) fn allowed(&self) -> impl Iterator<Item = (ClassId, &Symbol)> {
        (0..).zip(&self.symbols).filter(|(class, _)| self.is_allowed[usize::from(*class)])
    }

    /// `None` if the model lacks the character, or the page may not hold it.
    pub(super) fn class_of(&self, character: char) -> Option<ClassId> {
        self.classes.get(&character).copied()
    }

    pub(crate) fn character(&self, class: ClassId) -> char {
        self.symbols[usize::from(class)].character
    }

    /// In proportional type, the most heights of capitals that the class's ink is wide.
    pub(crate) fn widest(&self, class: ClassId) -> f32 {
        self.symbols[usize::from(class)].widest
    }

    /// The two letters of a ligature.
    pub(crate) fn joined(&self, class: ClassId) -> Option<[ClassId; 2]> {
        let mut letters = Some(self.character(class)).filter(|own| ('ﬀ'..='ﬂ').contains(own))?.nfkd();
        Some([self.class_of(letters.next()?)?, self.class_of(letters.next()?)?])
    }

    /// A history that says only whether the word has come to a letter, for a search without language.
    pub(crate) fn bare_history(&self, class: ClassId) -> History {
        let kind = if self.symbols[usize::from(class)].kind.is_letter() { Kind::Lower } else { Kind::Other };
        History { kinds: [kind; 2], ..History::START }
    }

    /// Whether the page may hold a letter of the alphabet.
    pub(super) fn has(&self, alphabet: Alphabet) -> bool {
        self.allowed().any(|(_, symbol)| symbol.alphabet == Some(alphabet))
    }

    /// The class that looks like this one in a word of the alphabet, and the cost in bits if it is foreign there.
    pub(crate) fn written_in(&self, class: ClassId, alphabet: Alphabet) -> (ClassId, f32) {
        self.in_alphabet[usize::from(class)][alphabet as usize]
            .map_or((self.allowed_form(class), MOST_A_GLYPH), |own| (own, 0.0))
    }

    /// The class, or its twin if only that is allowed.
    pub(super) fn allowed_form(&self, class: ClassId) -> ClassId {
        let [latin, cyrillic] = self.in_alphabet[usize::from(class)];
        latin.or(cyrillic).unwrap_or(class)
    }
}

/// What came before, within the word.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct History {
    /// Sixteen bits a symbol, the latest lowest.
    pub(super) folded: u64,
    pub(super) kinds: [Kind; 2],
    pub(super) stem: Stem,
}

impl Kind {
    pub(super) fn is_letter(self) -> bool {
        matches!(self, Self::Lower | Self::Upper)
    }
}

impl Symbol {
    fn new(class: &str, folded: u16) -> Self {
        let Some(first) = class.chars().next().filter(|_| class != BLANK_CLASS) else { return BLANK };
        let (kind, share) = match first {
            'a'..='z' => (Kind::Lower, 0.035),
            'A'..='Z' => (Kind::Upper, 0.035),
            'а'..='я' => (Kind::Lower, 0.03),
            'А'..='Я' => (Kind::Upper, 0.03),
            _ if first.is_lowercase() => (Kind::Lower, 0.003),
            _ if first.is_uppercase() => (Kind::Upper, 0.001),
            _ if first.is_numeric() => (Kind::Digit, 0.1),
            '.' | ',' | '-' | '(' | ')' | '"' | '\'' => (Kind::Other, 0.08),
            _ => (Kind::Other, 0.015),
        };
        let lower = first.to_lowercase().next().unwrap_or(first);
        let mut decomposed = std::iter::once(first).nfd();
        let parts = decomposed.next().zip(decomposed.next());
        let widest = match kind {
            _ if "mwæœжмфшщыюљњﬀ%@&-=_".contains(lower) => 2.0,
            Kind::Upper => 1.25,
            _ => 0.95,
        };
        Self { kind, folded, character: first, lower, alphabet: Alphabet::of(first), parts, share, widest }
    }

    /// Whether it is a Latin letter beyond A to Z.
    pub(super) fn is_accented(self) -> bool {
        self.alphabet == Some(Alphabet::Latin) && !self.character.is_ascii()
    }

    /// Its kind, with both cases as one.
    pub(super) fn group(self) -> u64 {
        (if self.kind == Kind::Upper { Kind::Lower } else { self.kind }) as u64
    }
}

impl History {
    pub(crate) const START: Self = Self { folded: 0, kinds: [Kind::Blank; 2], stem: Stem::START };

    pub(crate) fn is_one_sign(self) -> bool {
        self.kinds == [Kind::Other, Kind::Blank]
    }

    pub(crate) fn is_in_letters(self) -> bool {
        self.kinds[0].is_letter()
    }

    /// The chance of each kind, in their order, on any page. Set by hand, to suit both prose and listings.
    pub(super) fn usual_kinds(self) -> [f32; 5] {
        match self.kinds {
            [Kind::Blank, _] => [0.0, 0.5, 0.28, 0.12, 0.1],
            [Kind::Lower, _] => [0.17, 0.78, 0.002, 0.003, 0.045],
            [Kind::Upper, Kind::Upper] => [0.15, 0.005, 0.73, 0.025, 0.09],
            [Kind::Upper, Kind::Digit] => [0.2, 0.005, 0.3, 0.35, 0.145],
            [Kind::Upper, _] => [0.08, 0.55, 0.3, 0.01, 0.06],
            [Kind::Digit, _] => [0.22, 0.008, 0.007, 0.615, 0.15],
            [Kind::Other, Kind::Digit] => [0.45, 0.01, 0.01, 0.43, 0.1],
            [Kind::Other, _] => [0.55, 0.12, 0.13, 0.05, 0.15],
        }
    }

    /// Whether the symbol starts a new part of a word in camel case.
    pub(super) fn is_hump(self, symbol: Symbol) -> bool {
        self.kinds[0] == Kind::Lower && symbol.kind == Kind::Upper
    }

    pub(super) fn kind_context(self) -> u64 {
        (self.kinds[0] as u64) << 8 | self.kinds[1] as u64
    }

    /// From the shortest to the longest, which ends at the start of the word.
    pub(super) fn contexts(self) -> impl Iterator<Item = u64> {
        let known = (1..=ORDER)
            .take_while(move |length| *length == 1 || self.folded >> (16 * (length - 2)) & 0xffff != 0);
        known.map(move |length| (length as u64) << 56 | self.folded & ((1 << (16 * length)) - 1))
    }
}
