//! A top level whose streams are wider than those of the walker inside it.

use crate::netlist::{Expr, Module};
use crate::sizes::bits_for;

/// The widths of a top level, and of its walker.
pub(crate) struct Widths {
    /// Of the top level's `s_axis_tdata`.
    pub bus: usize,
    /// Of the walker's.
    pub word: usize,
    /// How many totals the walker gives on `score` before each result, and the width that each gets in it.
    pub scores: (usize, usize),
    pub has_registers: bool,
}

/// The APB port's inputs, with their widths.
const REGISTER_INPUTS: [(&str, usize, &str); 5] = [
    ("s_apb_psel", 1, "The registers are selected."),
    ("s_apb_penable", 1, "The transfer is in its access phase."),
    ("s_apb_pwrite", 1, "It is a write."),
    ("s_apb_paddr", 6, "The register's byte address."),
    ("s_apb_pwdata", 32, "The value to write."),
];
const REGISTER_OUTPUTS: [(&str, &str); 3] = [
    ("s_apb_prdata", "The value that was read."),
    ("s_apb_pready", "The transfer ends."),
    ("s_apb_pslverr", "The write was refused."),
];

/// Feeds each wide beat to the walker a word at a time, and gathers its totals into one beat.
pub(crate) fn top_level(about: &str, walker: Module, widths: &Widths) -> Module {
    let (mut top, (scores, score_bits)) = (Module::new("top", about), widths.scores);
    let rst = top.input("rst", 1, "Synchronous, active high. One clock of it drops every sample under way.");
    let data = top.input("s_axis_tdata", widths.bus, "A beat of a sample, lowest bit first.");
    let valid = top.input("s_axis_tvalid", 1, "A beat is on offer.");
    let ready = top.declare_output("s_axis_tready", 1, "The core takes it.");
    let last = top.input("s_axis_tlast", 1, "It is the sample's last.");
    let layout = "A beat of a result. The last has a status in bits 17:16, a class in 15:0, and any totals above bit 31.";
    let result = top.declare_output("m_axis_tdata", 32 + scores * score_bits, layout);
    let result_valid = top.declare_output("m_axis_tvalid", 1, "A beat is on offer.");
    let result_ready = top.input("m_axis_tready", 1, "The receiver takes it.");
    let result_last = top.declare_output("m_axis_tlast", 1, "It is the result's last.");
    let mut inputs =
        vec![("rst", rst.clone()), ("s_axis_tvalid", valid.clone()), ("m_axis_tready", result_ready)];
    if widths.has_registers {
        inputs.extend(REGISTER_INPUTS.map(|(name, bits, comment)| (name, top.input(name, bits, comment))));
    }

    let words = widths.bus.div_ceil(widths.word);
    let place = top.described_register("word_index", bits_for(words), "A beat stays on the bus until it is taken, so its words need no copy. This is the one that goes in next.");
    let is_final = place.equals(&Expr::number(words as u64 - 1, place.bits()));
    let first_bit = Expr::concat([Expr::zeros(bits_for(widths.word)), place.clone()]);
    inputs.push(("s_axis_tdata", data.shift_right(&first_bit).resize(widths.word)));
    inputs.push(("s_axis_tlast", &last & &is_final));
    let inner = top.instance("walker", walker, &inputs);
    let moves = &valid & &inner.get("s_axis_tready");
    let next = is_final.select(&Expr::zeros(place.bits()), &place.plus_one());
    top.assign_or_clear(&place, &rst, &moves.select(&next, &place));
    top.assign(&ready, &(inner.get("s_axis_tready") & is_final));

    let mut fields = vec![inner.get("m_axis_tdata")];
    if scores > 0 {
        top.section("The totals arrive in order, and move down to their places.");
        let (score, arrives) = (inner.get("score"), inner.get("score_valid"));
        let totals =
            Vec::from_iter((0..scores).map(|index| top.register(&format!("total{index}"), score.bits())));
        for (total, source) in totals.iter().zip(totals.iter().skip(1).chain([&score])) {
            top.assign(total, &rst.select(&Expr::zeros(score.bits()), &arrives.select(source, total)));
            fields.push(total.resize(score.bits().min(score_bits)).sign_extend(score_bits));
        }
    }
    top.assign(&result, &Expr::concat(fields));
    top.assign(&result_valid, &inner.get("m_axis_tvalid"));
    top.assign(&result_last, &inner.get("m_axis_tlast"));
    for (name, comment) in REGISTER_OUTPUTS.into_iter().filter(|_| widths.has_registers) {
        top.output(name, &inner.get(name), comment);
    }
    top.mark_interfaces();
    top
}
