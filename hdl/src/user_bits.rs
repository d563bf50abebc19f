//! `tuser`: bits of the user's own that travel with each sample.
//!
//! Results come in order, so the bits wait in a ring beside the core. The ring only watches the two handshakes, and
//! so serves every back end and changes nothing on the other ports.

use crate::netlist::{Contents, Expr, Memory, Module};
use crate::sizes::bits_for;

/// Gives a core's top module `s_axis_tuser` and `m_axis_tuser`. A sample has so many `beats`. The core must never
/// hold as many samples as the ring has `words`, a power of two, nor answer sooner than two clocks after a sample.
pub fn add_user_bits(top: &mut Module, bits: usize, beats: usize, words: usize) {
    let offered = top.input("s_axis_tuser", bits, "The user's bits, read with a sample's last beat.");
    let shown = top.declare_output("m_axis_tuser", bits, "The same, with every beat of its result.");
    top.section("The user's bits wait beside the core.");
    let inputs = [
        ("rst", top.port("rst")),
        ("takes", top.port("s_axis_tvalid") & top.port("s_axis_tready")),
        ("last", top.port("s_axis_tlast")),
        ("newest", offered),
        ("answers", top.port("m_axis_tvalid") & top.port("m_axis_tready") & top.port("m_axis_tlast")),
    ];
    let oldest = top.instance("user_bits", ring(bits, beats, words), &inputs).get("oldest");
    top.assign(&shown, &oldest);
}

fn ring(bits: usize, beats: usize, words: usize) -> Module {
    let about = "The user's bits of each sample in flight. It has room for more than the core can hold.";
    let mut module = Module::new("user_bits", about);
    let reset = module.input("rst", 1, "Drops them all.");
    let takes = module.input("takes", 1, "The core takes a beat.");
    let last = module.input("last", 1, "That beat has tlast.");
    let newest = module.input("newest", bits, "Its tuser.");
    let answers = module.input("answers", 1, "The last beat of a result leaves.");
    let count = module.described_register("count", bits_for(beats), "The beats of this sample so far.");
    let free = module.described_register("free", bits_for(words), "Where this sample's bits go.");
    let first = module.described_register("first", free.bits(), "Where those of the next result are.");

    module.comment("As in the core, a sample ends at tlast or at its last beat, whichever is first.");
    let ends = module.wire("ends", &(last | count.equals(&Expr::number(beats as u64 - 1, count.bits()))));
    let keeps = module.wire("keeps", &(&takes & &ends));
    module.comment("A read takes a clock, so it is made where `first` will be.");
    let ahead = module.wire("ahead", &answers.select(&first.plus_one(), &first));
    let ring = module.memory(Memory { name: "ring".into(), words, bits, contents: Contents::None });
    module.write(ring, &free, &newest, &keeps);
    let word = module.read(ring, "word", &ahead, &Expr::bit(true));
    let counted = ends.select(&Expr::zeros(count.bits()), &count.plus_one());
    module.assign_or_clear(&count, &reset, &takes.select(&counted, &count));
    module.assign_or_clear(&free, &reset, &keeps.select(&free.plus_one(), &free));
    module.assign_or_clear(&first, &reset, &ahead);
    module.output("oldest", &word, "The bits of the result that is on offer.");
    module
}
