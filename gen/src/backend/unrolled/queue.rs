//! Keeps each frame until its result has left, so that a deferred one can go through the trees again.

use glyphwalk_hdl::netlist::{Expr, Module};
use glyphwalk_model::SHIFTS;

use super::pipeline::{Pipeline, Word};
use super::ring::Ring;
use crate::design;
use crate::interface::Interface;

const SHIFT: &str = "One of bits 2:0 is set, for a dx of -1, 0 or 1; and one of bits 5:3, for dy.";
const FLAGS: &str = "From bit 0: tlast was in place, this is the first pass, this is the last shift.";

/// What goes through the trees beside a frame.
#[derive(Clone, Copy)]
pub(super) struct Pass {
    pub shift: Word,
    pub flags: Word,
}

impl Pass {
    pub fn inputs(pipeline: &mut Pipeline) -> Self {
        let (shift, flags) =
            (pipeline.module.input("shift", 6, SHIFT), pipeline.module.input("flags", 3, FLAGS));
        Self { shift: pipeline.adopt("shift", shift, 0, 0), flags: pipeline.adopt("flags", flags, 0, 0) }
    }
}

/// A frame stays for the stages, a clock on either side of the memory, and two for `has_room` to be known.
pub(super) fn memory(interface: &Interface, stages: usize) -> design::Memory {
    design::Memory {
        name: "frames",
        words: (stages + 4).next_power_of_two(),
        bits: interface.input_bits + 1,
        copies: 1,
    }
}

pub(super) fn module(interface: &Interface, stages: usize) -> Module {
    let design::Memory { words, bits, .. } = memory(interface, stages);
    let about = "A ring of the frames whose results have not left. It gives the trees one each clock. When the \
        oldest is deferred it gives that one eight more times, and then goes on from the frame after it.";
    let mut module = Module::new("queue", about);
    let reset = module.input("rst", 1, "Drops every frame.");
    let advance = module.input("advance", 1, "The trees take a frame.");
    let frame = module.input("frame", bits - 1, "The next frame to keep.");
    let valid = module.input("valid", 1, "There is one.");
    let framed = module.input("framed", 1, "Its tlast was in place.");
    let again = module.input("again", 1, "The oldest frame is deferred.");
    let done = module.input("done", 1, "The oldest frame's last beat is leaving.");

    let ring = Ring::new(&mut module, words);
    let Ring { next, has_next, has_room, .. } = &ring;
    let oldest = module.described_register("oldest", next.bits(), "The first whose result has not left.");
    let pass = module.described_register("pass", 4, "0 for no shift, or the shift's number from 1 to 8.");
    let issued = module.described_register("is_issued", 1, "The memory's output is a frame for the trees.");
    let stores = module.wire("stores", &(&valid & has_room));
    let is_first = module.wire("is_first", &pass.equals(&Expr::zeros(4)));
    let is_last = module.wire("is_last", &pass.equals(&Expr::number(SHIFTS.len() as u64, 4)));
    let moves_on = module.wire("moves_on", &(&is_first | &is_last));
    let word = ring.keep(&mut module, &reset, (&Expr::concat([frame, framed]), &stores), &oldest, &advance);
    let steps = [
        (&oldest, done.select(&oldest.plus_one(), &oldest)),
        (next, again.select(&oldest, &(has_next & &moves_on).select(&next.plus_one(), next))),
        (&pass, again.select(&Expr::number(1, 4), &moves_on.select(&Expr::zeros(4), &pass.plus_one()))),
        (&issued, has_next & !&again),
    ];
    for (register, value) in steps {
        module.assign_or_clear(register, &reset, &advance.select(&value, register));
    }
    let one_hot = |(dx, dy): (i32, i32)| 1 << (dx + 1) | 1 << (dy + 4);
    let shifts = Vec::from_iter([(0, 0)].into_iter().chain(SHIFTS).map(one_hot));
    let shift = module.table("next_shift", &pass, &shifts, 6);
    let shift = module.delay("word_shift", &shift, &advance);
    let order = module.delay("word_order", &Expr::concat([is_first, is_last]), &advance);

    module.output("has_room", has_room, "A frame can be kept.");
    module.output("issued", &issued, "The outputs below are a pass for the trees.");
    module.output("row", &word.slice(0, bits - 1), "The frame.");
    module.output("shift", &shift, SHIFT);
    module.output("flags", &Expr::concat([word.get(bits - 1), order]), FLAGS);
    module
}
