//! What to expect next in a word. Three things say so: what holds anywhere (digits keep to digits,
//! capitals to the starts of words or to each other), the page's language, and the page's own sure text.

use glyphwalk_model::ClassId;

use super::counts::Counts;
use super::language::Stem;
use super::mixture::Mixture;
use super::symbol::{BLANK, History, Kind, ORDER, Symbol, Symbols};
use super::{Alphabet, Code};
use crate::mark::{BIT, Mark};

// The numbers in this file were tuned by hand on the training pages.
/// The chance that a word runs on into another that has a capital.
const HUMPS: f32 = 0.005;
/// Leads that put a glyph beyond doubt.
const SURE_OF_KIND: u32 = 7 * BIT / 2;
const SURE_OF_SYMBOL: u32 = 5 * BIT / 2;
/// How little a context of each length is believed. Short ones add nothing that the language does not know.
const CAUTION: [f32; ORDER] = [40.0, 40.0, 10.0];
/// The letters that choose the language.
const SAMPLE: usize = 500;
/// Languages that have accents put them on at least this share of their letters.
const ACCENTED: f32 = 0.01;

pub(crate) struct Expectations<'s> {
    symbols: &'s Symbols,
    /// For each alphabet.
    languages: [Option<Mixture>; 2],
    /// Below 1 on a page that has fewer accents than any language that uses them.
    accents: f32,
    /// For each kind, below 1 on a page that hardly has it. A page with no lower case, or no letters, expects none.
    presence: [f32; 5],
    kinds: Counts,
    within_kind: Counts,
    sequences: Counts,
    /// For each kind of code, the surprise in bits that a word is one.
    entries: [f32; Code::ALL.len()],
    /// The page's usual one, in which letters that both have are counted.
    alphabet: Alphabet,
}

impl<'s> Expectations<'s> {
    /// `codes` has each word's kind of code, if it is one.
    pub(crate) fn learn(
        words: &[Vec<&Mark>],
        codes: impl Iterator<Item = Option<u8>>,
        alphabet: Alphabet,
        symbols: &'s Symbols,
    ) -> Self {
        let mut counts = [0.0; Code::ALL.len()];
        codes.flatten().for_each(|code| counts[usize::from(code)] += 1.0);
        let entry = |code: usize| {
            Code::ALL[code]
                .entry_cost()
                .min((words.len() as f32 / f32::max(counts[code] - 2.0, 0.0)).log2().max(1.0))
        };
        let (kinds, within_kind, sequences) = Default::default();
        let mut learnt = Self {
            symbols,
            languages: [None, None],
            accents: 1.0,
            presence: [1.0; 5],
            kinds,
            within_kind,
            sequences,
            entries: std::array::from_fn(entry),
            alphabet,
        };
        words.iter().for_each(|word| learnt.count(word, 1));
        for (kind, presence) in (0..).zip(&mut learnt.presence).skip(1) {
            *presence = (30.0 * learnt.kinds.chance(ANY_KIND, kind, 0.2, 1.0).unwrap_or(1.0))
                .clamp(if kind == Kind::Lower as u16 { 0.02 } else { 0.5 }, 1.0);
        }
        learnt.languages =
            [Alphabet::Latin, Alphabet::Cyrillic].map(|one| learnt.choose_language(words, one));

        let clear = words.iter().flat_map(|word| word.iter()).filter(|mark| mark.lead() > BIT);
        let letters = clear.map(|mark| symbols.get(mark.class())).filter(|symbol| symbol.kind.is_letter());
        let (all, accented) = letters
            .fold((0.0, 0.0), |(all, some), letter| (all + 1.0, some + f32::from(letter.is_accented())));
        learnt.accents = ((accented + 1.0) / (ACCENTED * all + 1.0)).min(1.0).powi(2);
        learnt
    }

    pub(crate) fn entry_cost(&self, code: u8) -> f32 {
        self.entries[usize::from(code)]
    }

    /// `None` is the end of the word.
    pub(crate) fn after(&self, history: History, class: Option<ClassId>) -> History {
        if let Some(letters) = class.and_then(|class| self.symbols.joined(class)) {
            return letters.into_iter().fold(history, |history, letter| self.after(history, Some(letter)));
        }
        let symbol = self.symbol(class);
        if symbol.kind == Kind::Blank {
            return History::START;
        }
        let folded = history.folded << 16 | u64::from(symbol.folded);
        // `reader's` goes on as `readers` does, but `l'` starts another word.
        if symbol.character == '\'' && history.kinds.iter().all(|kind| kind.is_letter()) {
            return History { folded, ..history };
        }
        History {
            folded,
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
    pub(crate) fn count(&mut self, word: &[&Mark], change: i32) {
        let mut history = History::START;
        // How many of the symbols up to here are sure, and how many are at least sure of their kind.
        let (mut sure, mut sure_kinds) = (ORDER, ORDER);
        for mark in word.iter().map(Some).chain([None]) {
            let class = mark.map(|mark| self.symbols.written_in(mark.class(), self.alphabet).0);
            let symbol = self.symbol(class);
            let rivals = |within: u32| {
                let close = mark.iter().flat_map(|mark| &mark.candidates[1..]);
                close
                    .take_while(move |rival| rival.behind < within)
                    .map(|rival| self.symbol(Some(rival.class)))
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
                // A rare sign must be let show that it is common here, unless it may be a letter or a digit.
                let is_sign = symbol.kind == Kind::Other && sure_kinds > 0;
                if mark.is_none_or(|mark| mark.lead() > if is_sign { BIT } else { SURE_OF_SYMBOL }) {
                    self.within_kind.add(symbol.group(), symbol.folded, change);
                }
                for context in history.contexts().take(sure.saturating_sub(1)) {
                    self.sequences.add(context, symbol.folded, change);
                }
            }
            history = self.after(history, class);
        }
    }

    /// The surprise of any class after the history, in bits. `None` is the end of the word.
    pub(crate) fn costs_after(&self, history: History) -> impl Fn(Option<ClassId>) -> f32 {
        let kinds = self.kind_chances(history);
        move |class| self.cost(history, &kinds, class)
    }

    fn cost(&self, history: History, kinds: &[f32; 5], class: Option<ClassId>) -> f32 {
        if let Some([first, second]) = class.and_then(|class| self.symbols.joined(class)) {
            let then = self.after(history, Some(first));
            return self.cost(history, kinds, Some(first))
                + self.cost(then, &self.kind_chances(then), Some(second));
        }
        let symbol = self.symbol(class);
        if symbol.kind == Kind::Blank && history.kinds[0] == Kind::Blank {
            return 0.0;
        }
        let (of_kind, of_letter) =
            (kinds[symbol.kind as usize], kinds[Kind::Lower as usize] + kinds[Kind::Upper as usize]);
        let of_group = if symbol.kind.is_letter() { of_letter } else { of_kind };
        let mut chance = of_group * self.within_kind(symbol);
        let alphabet = symbol.alphabet.unwrap_or(history.stem.alphabet());
        if let Some(language) = &self.languages[alphabet as usize] {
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
            let in_language = if symbol.is_accented() { self.accents * in_language } else { in_language };
            chance += language.trust * (in_language - chance);
        }
        for (context, caution) in history.contexts().zip(CAUTION) {
            let Some(better) = self.sequences.chance(context, symbol.folded, chance, caution) else { break };
            chance = better;
        }
        -(chance * of_kind / of_group).max(f32::MIN_POSITIVE).log2()
    }

    fn kind_chances(&self, history: History) -> [f32; 5] {
        let mut prior = history.usual_kinds();
        prior.iter_mut().zip(self.presence).for_each(|(chance, presence)| *chance *= presence);
        let total: f32 = prior.iter().sum();
        std::array::from_fn(|kind| {
            let prior = prior[kind] / total;
            self.kinds.chance(history.kind_context(), kind as u16, prior, 12.0).unwrap_or(prior)
        })
    }

    fn within_kind(&self, symbol: Symbol) -> f32 {
        self.within_kind.chance(symbol.group(), symbol.folded, symbol.share, 3.0).unwrap_or(symbol.share)
    }

    /// By a sample of the page's letters of this alphabet.
    fn choose_language(&self, words: &[Vec<&Mark>], alphabet: Alphabet) -> Option<Mixture> {
        let is_own = |symbol: Symbol| symbol.alphabet == Some(alphabet);
        let own = Vec::from_iter(words.iter().filter(|word| {
            word.iter().all(|mark| self.symbols.written_in(mark.class(), alphabet).1 == 0.0)
                && (alphabet == self.alphabet
                    || word.iter().any(|mark| is_own(self.symbols.get(mark.class()))))
        }));
        let mut sample = Vec::new();
        for word in own.iter().step_by(own.iter().map(|word| word.len()).sum::<usize>() / SAMPLE + 1) {
            let mut history = History::START;
            for class in word.iter().map(|mark| Some(self.symbols.written_in(mark.class(), alphabet).0)) {
                let symbol = self.symbol(class);
                sample.extend(
                    is_own(symbol).then(|| (history.stem, symbol.lower, 0.8 * self.within_kind(symbol))),
                );
                history = self.after(history, class);
            }
        }
        Mixture::choose(&sample, alphabet)
    }

    fn symbol(&self, class: Option<ClassId>) -> Symbol {
        class.map_or(BLANK, |class| self.symbols.get(class))
    }
}

/// The context of the counts of each kind over the whole page.
const ANY_KIND: u64 = u64::MAX;
