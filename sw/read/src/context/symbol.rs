//! Characters as context sees them, and what holds of their kinds in any text.

use glyphwalk_model::BLANK_CLASS;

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
    pub lower: char,
    /// Its chance within its kind before anything is counted.
    pub share: f32,
}

pub(super) const BLANK: Symbol = Symbol { kind: Kind::Blank, folded: 0, lower: ' ', share: 1.0 };

/// What came before, within the word.
#[derive(Clone, Copy)]
pub(super) struct History {
    /// Sixteen bits a symbol, the latest lowest.
    pub folded: u64,
    pub kinds: [Kind; 2],
    pub stem: Stem,
}

impl Kind {
    pub(super) fn is_letter(self) -> bool {
        matches!(self, Self::Lower | Self::Upper)
    }
}

impl Symbol {
    pub(super) fn new(class: &str, folded: u16) -> Self {
        let Some(first) = class.chars().next().filter(|_| class != BLANK_CLASS) else { return BLANK };
        let (kind, share) = match first {
            'a'..='z' => (Kind::Lower, 0.035),
            'A'..='Z' => (Kind::Upper, 0.035),
            _ if first.is_lowercase() => (Kind::Lower, 0.003),
            _ if first.is_uppercase() => (Kind::Upper, 0.001),
            _ if first.is_numeric() => (Kind::Digit, 0.1),
            '.' | ',' | '-' | '(' | ')' | '"' | '\'' => (Kind::Other, 0.08),
            _ => (Kind::Other, 0.015),
        };
        Self { kind, folded, lower: first.to_lowercase().next().unwrap_or(first), share }
    }

    /// Its kind, with both cases as one.
    pub(super) fn group(self) -> u64 {
        (if self.kind == Kind::Upper { Kind::Lower } else { self.kind }) as u64
    }
}

impl History {
    pub(super) const START: Self = Self { folded: 0, kinds: [Kind::Blank; 2], stem: Stem::START };

    /// The chance of each kind, in their order, on any page.
    pub(super) fn usual_kinds(self) -> [f32; 5] {
        match self.kinds {
            [Kind::Blank, _] => [0.0, 0.5, 0.28, 0.12, 0.1],
            [Kind::Lower, _] => [0.17, 0.78, 0.002, 0.003, 0.045],
            [Kind::Upper, Kind::Upper] => [0.15, 0.005, 0.745, 0.01, 0.09],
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
