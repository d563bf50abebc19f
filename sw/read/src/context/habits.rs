//! The page's own character statistics, on top of what holds in any language: that digits keep to
//! digits, and capitals to the starts of words or to each other.

use glyphwalk_model::{BLANK_CLASS, ClassId};

use super::counts::Counts;
use crate::knob;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Blank,
    Lower,
    Upper,
    Digit,
    Other,
}

/// The chance of each kind, in their order, after each kind.
const FOLLOWS: [[f32; 5]; 5] = [
    [0.20, 0.42, 0.22, 0.08, 0.08],
    [0.17, 0.78, 0.003, 0.002, 0.045],
    [0.10, 0.35, 0.47, 0.01, 0.07],
    [0.22, 0.015, 0.015, 0.60, 0.15],
    [0.55, 0.10, 0.12, 0.08, 0.15],
];
/// After two capitals or two digits, a third of the kind is likelier still.
const AFTER_CAPITALS: [f32; 5] = [0.15, 0.01, 0.74, 0.01, 0.09];
/// The symbols before that a context holds.
const ORDER: usize = 3;

#[derive(Clone, Copy)]
struct Symbol {
    kind: Kind,
    /// The same for a letter in either case; 0 for the blank.
    folded: u16,
    /// Its chance within its kind before anything is counted.
    share: f32,
}

const BLANK: Symbol = Symbol { kind: Kind::Blank, folded: 0, share: 1.0 };

/// What came before, within the word.
#[derive(Clone, Copy)]
pub(super) struct History {
    /// Sixteen bits a symbol, the latest lowest.
    folded: u64,
    kinds: [Kind; 2],
}

pub(super) struct Habits {
    symbols: Vec<Symbol>,
    kinds: Counts,
    within_kind: Counts,
    sequences: Counts,
}

impl Habits {
    pub(super) fn new(classes: &[String]) -> Self {
        let mut folded_classes = std::collections::HashMap::new();
        let mut describe = |class: &String| {
            let first = class.chars().next().filter(|_| class != BLANK_CLASS)?;
            let (kind, share) = match first {
                'a'..='z' => (Kind::Lower, 0.035),
                'A'..='Z' => (Kind::Upper, 0.035),
                _ if first.is_lowercase() => (Kind::Lower, 0.003),
                _ if first.is_uppercase() => (Kind::Upper, 0.001),
                _ if first.is_numeric() => (Kind::Digit, 0.1),
                '.' | ',' | '-' | '(' | ')' | '"' | '\'' => (Kind::Other, 0.08),
                _ => (Kind::Other, 0.015),
            };
            let next = folded_classes.len() as u16 + 1;
            Some(Symbol { kind, share, folded: *folded_classes.entry(class.to_lowercase()).or_insert(next) })
        };
        let symbols = classes.iter().map(|class| describe(class).unwrap_or(BLANK)).collect();
        Self {
            symbols,
            kinds: Counts::default(),
            within_kind: Counts::default(),
            sequences: Counts::default(),
        }
    }

    pub(super) fn start(&self) -> History {
        History { folded: 0, kinds: [Kind::Blank; 2] }
    }

    /// `None` is the end of the word.
    pub(super) fn after(&self, history: History, class: Option<ClassId>) -> History {
        match self.symbol(class) {
            Symbol { kind: Kind::Blank, .. } => self.start(),
            symbol => History {
                folded: history.folded << 16 | u64::from(symbol.folded),
                kinds: [symbol.kind, history.kinds[0]],
            },
        }
    }

    /// Adds a word to the statistics, or with -1 takes it out.
    pub(super) fn count(&mut self, word: impl Iterator<Item = ClassId>, change: i32) {
        let mut history = self.start();
        for class in word.map(Some).chain([None]) {
            let symbol = self.symbol(class);
            if symbol.kind != Kind::Blank || history.kinds[0] != Kind::Blank {
                self.kinds.add(history.kind_context(), symbol.kind as u16, change);
                self.within_kind.add(symbol.group(), symbol.folded, change);
                history.contexts().for_each(|context| self.sequences.add(context, symbol.folded, change));
            }
            history = self.after(history, class);
        }
    }

    /// The surprise of the class after the history, in sixteenths of a bit.
    pub(super) fn cost(&self, history: History, class: Option<ClassId>) -> u32 {
        let symbol = self.symbol(class);
        if symbol.kind == Kind::Blank && history.kinds[0] == Kind::Blank {
            return if class.is_some() { knob("BL", 32.0) as u32 } else { 0 };
        }
        let prior = if history.kinds == [Kind::Upper; 2] {
            &AFTER_CAPITALS
        } else {
            &FOLLOWS[history.kinds[0] as usize]
        };
        let of_kind = |kind: Kind| {
            let prior = prior[kind as usize];
            self.kinds.chance(history.kind_context(), kind as u16, prior, knob("KC", 12.0)).unwrap_or(prior)
        };
        let is_letter = matches!(symbol.kind, Kind::Lower | Kind::Upper);
        let of_group =
            if is_letter { of_kind(Kind::Lower) + of_kind(Kind::Upper) } else { of_kind(symbol.kind) };
        let within =
            self.within_kind.chance(symbol.group(), symbol.folded, symbol.share, 2.0).unwrap_or(symbol.share);
        let mut chance = of_group * within;
        for context in history.contexts() {
            let Some(better) = self.sequences.chance(context, symbol.folded, chance, knob("SC", 3.0)) else {
                break;
            };
            chance = better;
        }
        (-16.0 * (chance * of_kind(symbol.kind) / of_group).log2()) as u32
    }

    fn symbol(&self, class: Option<ClassId>) -> Symbol {
        class.map_or(BLANK, |class| self.symbols[usize::from(class)])
    }
}

impl Symbol {
    /// Its kind, with both cases as one.
    fn group(self) -> u64 {
        (if self.kind == Kind::Upper { Kind::Lower } else { self.kind }) as u64
    }
}

impl History {
    fn kind_context(self) -> u64 {
        (self.kinds[0] as u64) << 8 | self.kinds[1] as u64
    }

    /// From the shortest to the longest, which ends at the start of the word.
    fn contexts(self) -> impl Iterator<Item = u64> {
        let known = (1..=ORDER)
            .take_while(move |length| *length == 1 || self.folded >> (16 * (length - 2)) & 0xffff != 0);
        known.map(move |length| (length as u64) << 56 | self.folded & ((1 << (16 * length)) - 1))
    }
}
