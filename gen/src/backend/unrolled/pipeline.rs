//! Feed-forward logic that gets its pipeline registers as it is built.
//!
//! Each piece of logic says how many levels of LUTs it takes. It joins the stage of its latest input while that
//! stage has levels to spare, and else starts the next. Earlier inputs are delayed to meet it.

use std::collections::HashMap;

use glyphwalk_hdl::netlist::{Expr, Module};

use crate::outline::Signal;

/// The logic is shaped for the LUTs of the iCE40, the ECP5 and Gowin's parts. Wider LUTs take it as well.
pub(super) const LUT_INPUTS: usize = 4;

/// A named wire of a [`Pipeline`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Word(pub usize);

/// One bit of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Bit {
    pub word: Word,
    pub index: usize,
}

impl Word {
    pub fn bit(self, index: usize) -> Bit {
        Bit { word: self, index }
    }
}

struct Entry {
    name: String,
    /// The registers between the pipeline's input and the wire.
    stage: usize,
    /// The levels of LUTs between the last of those registers and the wire.
    levels: usize,
    /// The wire, and then its copies, each a clock later than the one before.
    copies: Vec<Expr>,
}

pub(super) struct Pipeline {
    pub module: Module,
    /// The enable of every register.
    pub advance: Expr,
    /// The levels of LUTs that a stage may hold. A single piece of logic that takes more gets a stage to itself.
    pub depth: usize,
    words: Vec<Entry>,
    truth_tables: HashMap<String, Expr>,
}

/// The inputs of a piece of logic, as they stand in its stage.
pub(super) struct Stage<'p> {
    words: &'p [Entry],
    stage: usize,
}

impl Stage<'_> {
    pub fn word(&self, word: Word) -> Expr {
        let entry = &self.words[word.0];
        entry.copies[self.stage - entry.stage].clone()
    }

    pub fn bit(&self, bit: Bit) -> Expr {
        self.word(bit.word).get(bit.index)
    }
}

impl Pipeline {
    pub fn new(mut module: Module, depth: usize) -> Self {
        let advance = module.input("advance", 1, "Every register holds while this is low.");
        Self { module, advance, depth, words: Vec::new(), truth_tables: HashMap::new() }
    }

    /// Takes in a wire or a register that the caller made, and that is ready so many levels into a stage.
    pub fn adopt(&mut self, name: &str, value: Expr, stage: usize, levels: usize) -> Word {
        self.words.push(Entry { name: name.into(), stage, levels, copies: vec![value] });
        Word(self.words.len() - 1)
    }

    /// Adds a wire that `logic` drives, `levels` LUTs after the last of `inputs`. The comment may be empty.
    pub fn define(
        &mut self,
        (name, comment): (&str, &str),
        inputs: &[Word],
        levels: usize,
        logic: impl FnOnce(&Stage) -> Expr,
    ) -> Word {
        let times = inputs.iter().map(|input| (self.words[input.0].stage, self.words[input.0].levels));
        let (stage, levels) = match times.max().unwrap_or_default() {
            (stage, used) if used > 0 && levels > 0 && used + levels > self.depth => (stage + 1, levels),
            (stage, used) => (stage, used + levels),
        };
        for &input in inputs {
            self.delayed(input, stage);
        }
        let value = logic(&Stage { words: &self.words, stage });
        if !comment.is_empty() {
            self.module.comment(comment);
        }
        let copies = vec![self.module.wire(name, &value)];
        self.words.push(Entry { name: name.into(), stage, levels, copies });
        Word(self.words.len() - 1)
    }

    /// A constant with a bit for each pattern of so many inputs, which is how a LUT is written by hand. There is one of a name.
    pub fn truth_table(&mut self, (name, comment): (&str, &str), truth: u64, inputs: usize) -> Expr {
        let module = &mut self.module;
        let declare = || {
            module.comment(comment);
            module.wire(name, &Expr::number(truth, 1 << inputs))
        };
        self.truth_tables.entry(name.into()).or_insert_with(declare).clone()
    }

    /// A word as it stands in its own stage or a later one.
    pub fn delayed(&mut self, word: Word, stage: usize) -> Expr {
        let Entry { name, stage: first, copies, .. } = &mut self.words[word.0];
        while *first + copies.len() <= stage {
            let own_stage = *first + copies.len();
            let copy =
                self.module.delay(&format!("{name}_s{own_stage}"), &copies[copies.len() - 1], &self.advance);
            self.module.rank(&copy, (own_stage, word.0));
            copies.push(copy);
        }
        copies[stage - *first].clone()
    }

    /// Counts a word as ready so many levels later than its own logic makes it.
    pub fn allow_for(&mut self, word: Word, levels: usize) {
        self.words[word.0].levels += levels;
    }

    /// Adds a line to a word's comment.
    pub fn describe(&mut self, word: Word, line: &str) {
        self.module.describe(&self.words[word.0].copies[0], line);
    }

    pub fn levels(&self, word: Word) -> usize {
        self.words[word.0].levels
    }

    pub fn stage(&self, word: Word) -> usize {
        self.words[word.0].stage
    }

    pub fn bits(&self, word: Word) -> usize {
        self.words[word.0].copies[0].bits()
    }

    /// How a proof finds the word.
    pub fn signal(&self, word: Word) -> Signal {
        Signal { name: self.words[word.0].name.clone(), bits: self.bits(word), stage: self.stage(word) }
    }
}

/// The bits that it takes to write a number.
pub(super) fn bits_of(number: u64) -> usize {
    (u64::BITS - number.leading_zeros()) as usize
}
