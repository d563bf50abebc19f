//! A first-in, first-out buffer in block RAM.

use glyphwalk_hdl::netlist::{Contents, Expr, Memory, Module};

use super::pipeline::bits_of;

/// `words` is a power of two.
pub(super) fn module(name: &str, about: &str, words: usize, bits: usize) -> Module {
    let mut module = Module::new(name, about);
    let reset = module.input("rst", 1, "Drops every word.");
    let push = module.input("push", 1, "Keeps a word. It may be 1 only while there is room.");
    let word = module.input("word", bits, "That word.");
    let pop = module.input("pop", 1, "The oldest word is used up.");

    // Each place has a bit more than an address, which tells a full ring from an empty one.
    let address_bits = bits_of(words as u64 - 1);
    let mut register = |name: &str, bits: usize, comment: &str| {
        module.comment(comment);
        module.register(name, bits)
    };
    let end = register("free", address_bits + 1, "Where the next word goes.");
    let next = register("next", address_bits + 1, "The word to read next.");
    let is_open = register("is_open", 1, "A word can be kept.");
    let is_read = register("is_read", 1, "The memory's output holds a word.");
    let is_shown = register("is_shown", 1, "The register after it does. A block RAM is slow to read.");
    let has_next = module.wire("has_next", &next.differs(&end));
    let shows = module.wire("shows", &(pop | !&is_shown));
    let reads = module.wire("reads", &(&shows | !&is_read));

    let ring = module.memory(Memory { name: "ring".into(), words, bits, contents: Contents::None });
    module.write(ring, &end.resize(address_bits), &word, &push);
    let read = module.read(ring, "read", &next.resize(address_bits), &reads);
    let shown = module.delay("shown", &read, &shows);

    let after = |place: &Expr| (place + &Expr::bit(true)).resize(place.bits());
    let steps = [
        (&end, push.select(&after(&end), &end)),
        (&next, (&reads & &has_next).select(&after(&next), &next)),
        (&is_read, reads.select(&has_next, &is_read)),
        (&is_shown, shows.select(&is_read, &is_shown)),
        // The count is a clock old when it is used, so it leaves room for one more.
        (&is_open, (&end - &next).less(&Expr::number(words as u64 - 1, address_bits + 1))),
    ];
    for (register, value) in steps {
        module.assign(register, &reset.select(&Expr::zeros(register.bits()), &value));
    }
    module.output("has_room", &is_open, "A word can be kept.");
    module.output("valid", &is_shown, "There is a word.");
    module.output("oldest", &shown, "The oldest.");
    module
}
