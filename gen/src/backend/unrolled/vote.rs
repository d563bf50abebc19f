//! The second stage's vote, behind unrolled pixel trees.
//!
//! The vote takes one leaf at a time, so it lasts for tens of clocks. The trees do not wait for it: a deferred
//! frame's leaves go into one buffer and every frame's verdict into another, and the output joins the two in order.

use glyphwalk_hdl::netlist::{Expr, Module};
use glyphwalk_hdl::protocol::status;
use glyphwalk_model::Model;

use super::pipeline::bits_of;
use super::ring::fifo;
use super::stream::Streams;
use crate::Error;
use crate::design::Memory;
use crate::votes::VoteTables;

/// The words of each buffer. So many fill the smallest block RAM, an iCE40's, and outlast two or three votes.
pub(super) const BUFFER_WORDS: usize = 256;

/// What the last stage holds: one pass of one frame through the trees.
pub(super) struct Beat {
    pub valid: Expr,
    /// Each tree's leaf, the first lowest.
    pub leaves: Expr,
    /// Whether it is the frame's last pass. If so, the rest is its verdict.
    pub is_last: Expr,
    pub status: Expr,
    pub class: Expr,
}

/// For each tree, the bits of a leaf's index.
pub(super) fn leaf_bits(model: &Model) -> Vec<usize> {
    model.trees().iter().map(|tree| bits_of(tree.leaves.len() as u64 - 1).max(1)).collect()
}

/// The vote's tables, for leaves that are numbered tree after tree.
pub(super) fn tables(model: &Model) -> Result<VoteTables, Error> {
    let trees = (0..).zip(model.trees());
    let leaves =
        trees.flat_map(|(number, tree)| (0..tree.leaves.len() as u32).map(move |leaf| Some((number, leaf))));
    VoteTables::new(model, &Vec::from_iter(leaves))
}

/// Ends a core whose trees give `beat`, and gives it with the memories that this adds.
pub(super) fn finish(
    mut streams: Streams,
    model: &Model,
    tables: &VoteTables,
    beat: &Beat,
) -> Result<(Module, Vec<Memory>), Error> {
    let (module, reset) = (&mut streams.module, streams.reset.clone());
    module.section("The second stage.");
    let leaves_taken = module.declare("leaves_taken", 1);
    let verdict_taken = module.declare("verdict_taken", 1);
    let output_ready = module.declare("output_ready", 1);
    let arrives = module.wire("arrives", &(&beat.valid & &streams.advance));
    let mut memories = tables.memories();
    let mut buffer = |name: &'static str, about: &str, wanted: Expr, word: Expr, pop: &Expr| {
        memories.push(Memory { name, words: BUFFER_WORDS, bits: word.bits(), copies: 1 });
        let buffer = fifo(&format!("{name}_buffer"), about, BUFFER_WORDS, word.bits());
        let inputs =
            [("rst", reset.clone()), ("push", &arrives & wanted), ("word", word), ("pop", pop.clone())];
        module.instance(name, buffer, &inputs)
    };
    let passes = buffer(
        "passes",
        "The leaves of deferred frames: a word for each pass through the trees, whose top bit marks the last.",
        !&beat.is_last | beat.status.get(0),
        Expr::concat([beat.leaves.clone(), beat.is_last.clone()]),
        &leaves_taken,
    );
    let verdicts = buffer(
        "verdicts",
        "The first stage's verdicts, each a class above a status. They wait here behind one that needs the vote.",
        beat.is_last.clone(),
        Expr::concat([beat.status.clone(), beat.class.clone()]),
        &verdict_taken,
    );
    module.assign(&streams.advance, &(passes.get("has_room") & verdicts.get("has_room")));

    let (verdict, voter_ready) = (verdicts.get("oldest"), module.declare("voter_ready", 1));
    let (numbering, number_bits) = numbering(model);
    let inputs = [
        ("rst", reset.clone()),
        ("pass", passes.get("oldest")),
        ("has_pass", passes.get("valid")),
        ("ready", voter_ready.clone()),
    ];
    let numbers = module.instance("numbers", numbering, &inputs);
    module.assign(&leaves_taken, &numbers.get("pass_taken"));
    let undecided = Expr::number(u64::from(status::UNDECIDED) << status::AT, number_bits.max(status::AT + 2));
    module.comment("The oldest verdict is to be replaced by the vote's.");
    let needs_vote = module.wire("needs_vote", &(verdicts.get("valid") & verdict.get(0)));
    let inputs = [
        ("rst", reset),
        ("in_data", numbers.get("last").select(&undecided, &numbers.get("number").resize(undecided.bits()))),
        ("in_valid", numbers.get("valid")),
        ("in_last", numbers.get("last")),
        ("ready", &needs_vote & &output_ready),
    ];
    let voter = module.instance("voter", glyphwalk_hdl::vote_module(&tables.sizes)?, &inputs);
    module.assign(&voter_ready, &voter.get("in_ready"));

    let (voted, class_bits) = (voter.get("data"), beat.class.bits());
    let voted = Expr::concat([voted.slice(status::AT, 2), voted.slice(0, class_bits)]);
    let is_ready =
        module.wire("is_answered", &needs_vote.select(&voter.get("valid"), &verdicts.get("valid")));
    module.assign(&verdict_taken, &(&is_ready & &output_ready));
    let answer = Expr::concat([needs_vote.select(&voted, &verdict), needs_vote.clone()]);
    let top = streams.finish_behind(&output_ready, &is_ready, &answer, |word| {
        let above = Expr::concat([word.slice(0, 2), word.get(2 + class_bits)]);
        (Expr::concat([word.slice(2, class_bits).resize(status::AT), above]).resize(32), Expr::bit(true))
    });
    Ok((top, memories))
}

/// The module that hands the vote one leaf at a time, and the width of a leaf's number.
fn numbering(model: &Model) -> (Module, usize) {
    let about =
        "Gives the number of each tree's leaf in turn, and after a frame's last pass a word that ends it.";
    let mut module = Module::new("numbering", about);
    let (trees, widths) = (model.trees(), leaf_bits(model));
    let index_bits: usize = widths.iter().sum();
    let reset = module.input("rst", 1, "Drops the frame.");
    let pass = module.input("pass", index_bits + 1, "Each tree's leaf, and whether this is the last pass.");
    let has_pass = module.input("has_pass", 1, "There is one.");
    let ready = module.input("ready", 1, "The vote takes a word.");
    let tree = module.described_register(
        "tree",
        bits_of(trees.len() as u64),
        "The tree whose leaf is next. One past the last stands for the word that ends the frame.",
    );
    let is_full = module.described_register("is_full", 1, "The registers below hold a word.");
    let is_at = |number: usize| tree.equals(&Expr::number(number as u64, tree.bits()));
    let moves = module.wire("moves", &(ready | !&is_full));
    let steps = module.wire("steps", &(&moves & &has_pass));
    let ends = module.wire("ends", &is_at(trees.len()));
    let is_done = module.wire("is_done", &(&ends | (is_at(trees.len() - 1) & !&pass.get(index_bits))));

    let (mut low, mut leaves, mut firsts, mut indices) = (0, 0, Vec::new(), Vec::new());
    let widest = widths.iter().copied().max().unwrap_or(1);
    for (number, (tree, &bits)) in trees.iter().zip(&widths).enumerate() {
        indices.push(is_at(number).repeat(widest) & pass.slice(low, bits).resize(widest));
        firsts.push(leaves);
        (low, leaves) = (low + bits, leaves + tree.leaves.len() as u64);
    }
    let bits = bits_of(leaves - 1).max(1);
    module.comment("The number of that tree's first leaf.");
    let first = module.table("first", &tree, &firsts, bits);
    let index = module.wire("index", &Expr::any_of(indices));
    let number = module.delay("leaf", &(&first + &index).resize(bits), &moves);
    let last = module.delay("is_end", &ends, &moves);
    let next = tree.plus_one() & (!&is_done).repeat(tree.bits());
    module.assign_or_clear(&tree, &reset, &steps.select(&next, &tree));
    module.assign_or_clear(&is_full, &reset, &moves.select(&has_pass, &is_full));
    module.output("pass_taken", &(steps & is_done), "The pass is used up.");
    module.output("valid", &is_full, "A word is on offer.");
    module.output("last", &last, "It ends the frame.");
    module.output("number", &number, "If not, it is this leaf.");
    (module, bits)
}
