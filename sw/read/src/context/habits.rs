//! What to expect next in a word. Three things say so: what holds anywhere (digits keep to digits,
//! capitals to the starts of words or to each other), the page's language, and the page's own sure text.

use std::collections::HashMap;

use glyphwalk_model::ClassId;

use super::close_candidates;
use super::counts::Counts;
use super::language::{Language, Stem};
use super::symbol::{BLANK, History, Kind, ORDER, Symbol};
use crate::sheet::Mark;

/// The chance that a word runs on into another that has a capital.
const HUMPS: f32 = 0.005;
/// Leads, in sixteenths of a bit, that put a glyph beyond doubt.
const SURE_OF_KIND: u32 = 56;
const SURE_OF_SYMBOL: u32 = 40;
/// The cost of a speck between words.
const SPECK: u32 = 32;
/// How little a context of each length is believed. Short ones add nothing that the language does not know.
const CAUTION: [f32; ORDER] = [40.0, 40.0, 10.0];
/// The letters that choose the language.
const JURY: usize = 500;

pub(super) struct Habits {
    symbols: Vec<Symbol>,
    /// With the share of the page's letters that it explains.
    language: Option<(Language, f32)>,
    kinds: Counts,
    within_kind: Counts,
    sequences: Counts,
}

impl Habits {
    pub(super) fn learn(words: &[&mut [Mark]], classes: &[String]) -> Self {
        let mut folded = HashMap::new();
        let mut number = |class: &String| {
            let next = folded.len() as u16 + 1;
            *folded.entry(class.to_lowercase()).or_insert(next)
        };
        let symbols = classes.iter().map(|class| Symbol::new(class, number(class))).collect();
        let (kinds, within_kind, sequences) = Default::default();
        let mut habits = Self { symbols, language: None, kinds, within_kind, sequences };
        words.iter().for_each(|word| habits.count(word, 1));
        habits.language = habits.choose_language(words);
        habits
    }

    /// `None` is the end of the word.
    pub(super) fn after(&self, history: History, class: Option<ClassId>) -> History {
        let symbol = self.symbol(class);
        if symbol.kind == Kind::Blank {
            return History::START;
        }
        History {
            folded: history.folded << 16 | u64::from(symbol.folded),
            kinds: [symbol.kind, history.kinds[0]],
            stem: match symbol.kind.is_letter() {
                true if history.is_hump(symbol) => Stem::START.then(symbol.lower),
                true => history.stem.then(symbol.lower),
                false => Stem::START,
            },
        }
    }

    /// Adds a word to the statistics, or with -1 takes it out. Only what is beyond doubt counts, or
    /// a misreading that recurs would confirm itself.
    pub(super) fn count(&mut self, word: &[Mark], change: i32) {
        let mut history = History::START;
        // How many of the symbols up to here are sure, and how many are at least sure of their kind.
        let (mut sure, mut sure_kinds) = (ORDER, ORDER);
        for mark in word.iter().map(Some).chain([None]) {
            let (class, symbol) = (mark.map(Mark::class), self.symbol(mark.map(Mark::class)));
            let rivals = |within: u32| {
                let close = mark.iter().flat_map(|mark| &mark.candidates[1..close_candidates(mark)]);
                close.filter(move |rival| rival.behind < within).map(|rival| self.symbol(Some(rival.class)))
            };
            sure_kinds =
                if rivals(SURE_OF_KIND).all(|rival| rival.kind == symbol.kind) { sure_kinds + 1 } else { 0 };
            let is_sure = sure_kinds > 0 && rivals(SURE_OF_SYMBOL).all(|rival| rival.folded == symbol.folded);
            sure = if is_sure { sure + 1 } else { 0 };
            if symbol.kind != Kind::Blank || history.kinds[0] != Kind::Blank {
                if sure_kinds > 0 {
                    self.kinds.add(ANY_KIND, symbol.kind as u16, change);
                }
                if sure_kinds > 2 {
                    self.kinds.add(history.kind_context(), symbol.kind as u16, change);
                }
                if mark.is_none_or(|mark| mark.lead() > 16) {
                    self.within_kind.add(symbol.group(), symbol.folded, change);
                }
                for context in history.contexts().take(sure.saturating_sub(1)) {
                    self.sequences.add(context, symbol.folded, change);
                }
            }
            history = self.after(history, class);
        }
    }

    /// The surprise of the class after the history, in sixteenths of a bit.
    pub(super) fn cost(&self, history: History, class: Option<ClassId>) -> u32 {
        let symbol = self.symbol(class);
        if symbol.kind == Kind::Blank && history.kinds[0] == Kind::Blank {
            return if class.is_some() { SPECK } else { 0 };
        }
        let kinds = self.kind_chances(history);
        let (of_kind, of_letter) =
            (kinds[symbol.kind as usize], kinds[Kind::Lower as usize] + kinds[Kind::Upper as usize]);
        let of_group = if symbol.kind.is_letter() { of_letter } else { of_kind };
        let mut chance = of_group * self.within_kind(symbol);
        if let Some((language, trust)) = self.language {
            let in_language = match (history.kinds[0].is_letter(), symbol.kind.is_letter()) {
                (true, true) if history.is_hump(symbol) => {
                    HUMPS
                        * language.chance(history.stem, ' ')
                        * language.chance(Stem::START, symbol.lower)
                        * of_letter
                        / of_kind
                }
                (true, true) => language.chance(history.stem, symbol.lower),
                (true, false) => language.chance(history.stem, ' ') * chance / (1.0 - of_letter),
                (false, true) => language.chance(history.stem, symbol.lower) * of_letter,
                (false, false) => chance,
            };
            chance += trust * (in_language - chance);
        }
        for (context, caution) in history.contexts().zip(CAUTION) {
            let Some(better) = self.sequences.chance(context, symbol.folded, chance, caution) else { break };
            chance = better;
        }
        (-16.0 * (chance * of_kind / of_group).log2()) as u32
    }

    fn kind_chances(&self, history: History) -> [f32; 5] {
        let mut prior = history.usual_kinds();
        // A page that has no lower case, or no letters, expects none.
        for (kind, chance) in (0..).zip(&mut prior).skip(1) {
            *chance *= (30.0 * self.kinds.chance(ANY_KIND, kind, 0.2, 1.0).unwrap_or(1.0))
                .clamp(if kind == Kind::Lower as u16 { 0.02 } else { 0.5 }, 1.0);
        }
        let total: f32 = prior.iter().sum();
        std::array::from_fn(|kind| {
            let prior = prior[kind] / total;
            self.kinds.chance(history.kind_context(), kind as u16, prior, 12.0).unwrap_or(prior)
        })
    }

    fn within_kind(&self, symbol: Symbol) -> f32 {
        self.within_kind.chance(symbol.group(), symbol.folded, symbol.share, 2.0).unwrap_or(symbol.share)
    }

    /// The language, and the trust in it, under which the page's letters are likeliest.
    fn choose_language(&self, words: &[&mut [Mark]]) -> Option<(Language, f32)> {
        let marks: usize = words.iter().map(|word| word.len()).sum();
        let mut jury = Vec::new();
        for word in words.iter().step_by(marks / JURY + 1) {
            let mut history = History::START;
            for class in word.iter().map(|mark| Some(mark.class())) {
                let symbol = self.symbol(class);
                jury.extend(
                    symbol
                        .kind
                        .is_letter()
                        .then(|| (history.stem, symbol.lower, 0.8 * self.within_kind(symbol))),
                );
                history = self.after(history, class);
            }
        }
        // The gain must be clear, or a few random letters would find a language.
        let (mut best, mut most) = (None, 4.0);
        for language in Language::all() {
            let ratios: Vec<f32> =
                jury.iter().map(|&(stem, letter, plain)| language.chance(stem, letter) / plain).collect();
            let gain =
                |trust: f32| ratios.iter().map(|ratio| (1.0 + trust * (ratio - 1.0)).log2()).sum::<f32>();
            // Misread letters make the language seem less apt than it is.
            for (seeming, trust) in [(0.3, 0.5), (0.55, 0.9), (0.85, 0.97)] {
                if gain(seeming) > most {
                    (best, most) = (Some((language, trust)), gain(seeming));
                }
            }
        }
        best
    }

    fn symbol(&self, class: Option<ClassId>) -> Symbol {
        class.map_or(BLANK, |class| self.symbols[usize::from(class)])
    }
}

/// The context of the counts of each kind over the whole page.
const ANY_KIND: u64 = u64::MAX;
