//! A ring of words in block RAM, and the first-in, first-out buffer that is built on it.

use glyphwalk_hdl::netlist::{Contents, Expr, Memory, Module};

use super::pipeline::bits_of;

/// Each place has a bit more than an address, which tells a full ring from an empty one.
pub(super) struct Ring {
    /// A power of two.
    words: usize,
    end: Expr,
    /// To drive: the place to read.
    pub next: Expr,
    pub has_next: Expr,
    pub has_room: Expr,
}

impl Ring {
    pub fn new(module: &mut Module, words: usize) -> Self {
        let end = module.described_register("free", bits_of(words as u64), "Where the next word goes.");
        let next = module.described_register("next", end.bits(), "The word to read next.");
        let has_room = module.described_register("is_open", 1, "A word can be kept.");
        Self { words, has_next: module.wire("has_next", &next.differs(&end)), end, next, has_room }
    }

    /// Keeps `word` at each `push`, up to the place `oldest`. Gives the word at `next`, a clock after `reads`.
    pub fn keep(
        &self,
        module: &mut Module,
        reset: &Expr,
        (word, push): (&Expr, &Expr),
        oldest: &Expr,
        reads: &Expr,
    ) -> Expr {
        let (Self { words, end, next, .. }, address_bits) = (self, self.end.bits() - 1);
        let ring = module.memory(Memory {
            name: "ring".into(),
            words: *words,
            bits: word.bits(),
            contents: Contents::None,
        });
        module.write(ring, &end.resize(address_bits), word, push);
        module.assign_or_clear(end, reset, &push.select(&end.plus_one(), end));
        // The count is a clock old when it is used, so it leaves room for one more.
        let is_open = (end - oldest).less(&Expr::number(*words as u64 - 1, end.bits()));
        module.assign(&self.has_room, &reset.select(&Expr::bit(true), &is_open));
        module.read(ring, "read", &next.resize(address_bits), reads)
    }
}

/// `words` is a power of two.
pub(super) fn fifo(name: &str, about: &str, words: usize, bits: usize) -> Module {
    let mut module = Module::new(name, about);
    let reset = module.input("rst", 1, "Drops every word.");
    let push = module.input("push", 1, "Keeps a word. It may be 1 only while there is room.");
    let word = module.input("word", bits, "That word.");
    let pop = module.input("pop", 1, "The oldest word is used up.");

    let ring = Ring::new(&mut module, words);
    let is_read = module.described_register("is_read", 1, "The memory's output holds a word.");
    let is_shown =
        module.described_register("is_shown", 1, "The register after it does. A block RAM is slow to read.");
    let shows = module.wire("shows", &(pop | !&is_shown));
    let reads = module.wire("reads", &(&shows | !&is_read));
    let read = ring.keep(&mut module, &reset, (&word, &push), &ring.next, &reads);
    let shown = module.delay("shown", &read, &shows);
    module.assign_or_clear(
        &ring.next,
        &reset,
        &(&reads & &ring.has_next).select(&ring.next.plus_one(), &ring.next),
    );
    module.assign_or_clear(&is_read, &reset, &reads.select(&ring.has_next, &is_read));
    module.assign_or_clear(&is_shown, &reset, &shows.select(&is_read, &is_shown));
    module.output("has_room", &ring.has_room, "A word can be kept.");
    module.output("valid", &is_shown, "There is a word.");
    module.output("oldest", &shown, "The oldest.");
    module
}
