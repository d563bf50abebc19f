//! The unrolled core of trees that test pixels: frames in, and leaves or a class out.

use std::collections::BTreeSet;

use glyphwalk_hdl::netlist::{Contents, Expr, Memory, Module};
use glyphwalk_hdl::protocol::status;
use glyphwalk_model::{FirstStage, FrameSize, Model};

use super::adders::{self, Operand};
use super::comparators::Comparators;
use super::diagram::Simplifier;
use super::pipeline::{LUT_INPUTS, Pipeline, Word, bits_of};
use super::places::place;
use super::selection::select;
use super::stream::{Core, Streams, TREES};
use super::vote::{self, Beat, leaf_bits};
use super::{queue, rows};
use crate::interface::Interface;
use crate::outline::Outline;
use crate::votes::VoteTables;
use crate::{Error, design};

/// A tree with more leaves works out only its leaf's place, which takes little logic, and finds the rest in a memory.
/// This many words fill the smallest block RAM, an iCE40's.
const MOST_LEAVES_IN_LOGIC: usize = 256;
/// A pixel's wire to all the nodes of such trees takes about 3 ns on an ECP5, as long as this many levels of LUTs.
const PIXEL_WIRE_LEVELS: usize = 2;

/// With `votes`, the core takes the second stage's vote itself.
pub(super) fn core(
    model: &Model,
    interface: &Interface,
    depth: usize,
    votes: Option<&VoteTables>,
) -> Result<Core, Error> {
    let about =
        "Finds each tree's leaf. A name that ends in _sN is a value that has been carried on to stage N.";
    let mut pipeline = Pipeline::new(Module::new("trees", about), depth);
    let row = pipeline.module.input("row", model.frame().bits(), "A frame, row by row; 1 is black.");
    let row = pipeline.adopt("row", row, 0, 0);
    let rule = model.first_stage();
    let pass = rule.map(|_| queue::Pass::inputs(&mut pipeline));
    let frame = pass.map_or(row, |pass| shift(&mut pipeline, row, pass.shift, model.frame()));
    if pass.is_some() && model.trees().iter().any(|tree| tree.leaves.len() > MOST_LEAVES_IN_LOGIC) {
        pipeline.allow_for(frame, PIXEL_WIRE_LEVELS);
    }

    pipeline.module.section("Trees. Each gives its leaf's index and, if there is a first stage, its vote.");
    let (mut simplifier, mut memories) = (Simplifier::of_pixels(model.frame().bits()), Vec::new());
    let leaves = (0..model.trees().len())
        .map(|tree| leaf(&mut pipeline, &mut simplifier, &mut memories, model, tree, frame));
    let leaves = Vec::from_iter(leaves.zip(leaf_bits(model)));
    let mut outline = Outline::new(TREES, pipeline.signal(frame));
    outline.signals.extend(leaves.iter().map(|&(word, _)| pipeline.signal(word)));

    pipeline.module.section("The answer.");
    let verdict = rule.zip(pass).map(|(rule, pass)| verdict(&mut pipeline, &leaves, rule, pass));
    let inputs = Vec::from_iter(leaves.iter().map(|leaf| leaf.0).chain(verdict));
    let answer = pipeline.define(("answer", ""), &inputs, 0, |stage| {
        let indices = leaves.iter().map(|&(word, bits)| stage.word(word).slice(0, bits));
        Expr::concat(indices.chain(verdict.map(|verdict| stage.word(verdict))))
    });
    let stages = pipeline.stage(answer) + 1;
    let result = pipeline.delayed(answer, stages);
    pipeline.module.output(
        "result",
        &result,
        "Each tree's leaf, the first lowest, and above them any verdict.",
    );
    let top = match rule {
        Some(_) => {
            memories.push(queue::memory(interface, stages));
            let index_bits = leaves.iter().map(|leaf| leaf.1).sum();
            let (streams, beat) = with_queue(interface, pipeline.module, stages, index_bits);
            match votes {
                Some(tables) => {
                    let (top, more) = vote::finish(streams, model, tables, &beat)?;
                    memories.extend(more);
                    top
                }
                None => give_leaves(streams, beat),
            }
        }
        None => rows::wrap(interface, pipeline.module, stages, |result| {
            (Expr::zeros(0), status::UNDECIDED, result.clone())
        }),
    };
    Ok(Core { top, stages, outline, memories })
}

/// Moves the frame by a pixel or none each way, with white coming in at the edges.
fn shift(pipeline: &mut Pipeline, frame: Word, shift: Word, size: FrameSize) -> Word {
    pipeline.module.section("The shift.");
    let (width, pixels) = (size.width as usize, size.bits());
    let mut moved = |name: &str, from: Word, (step, run): (usize, usize), first_flag: usize| {
        pipeline.define((name, ""), &[from, shift], 2, |stage| {
            let (from, shift, white) = (stage.word(from), stage.word(shift), Expr::zeros(step));
            let starts = (0..pixels).step_by(run);
            let earlier = starts.clone().flat_map(|start| [white.clone(), from.slice(start, run - step)]);
            let later = starts.flat_map(|start| [from.slice(start + step, run - step), white.clone()]);
            let [back, still, on] = [0, 1, 2].map(|flag| shift.get(first_flag + flag).repeat(pixels));
            (back & Expr::concat(earlier)) | (still & &from) | (on & Expr::concat(later))
        })
    };
    let across = moved("across", frame, (1, width), 0);
    moved("frame", across, (width, pixels), 3)
}

/// From the lowest bit: the leaf's index; and with a first stage, whether the leaf is sure, and if so its class.
fn leaf(
    pipeline: &mut Pipeline,
    simplifier: &mut Simplifier,
    memories: &mut Vec<design::Memory>,
    model: &Model,
    number: usize,
    frame: Word,
) -> Word {
    let (tree, name, rule) = (&model.trees()[number], format!("tree{number}"), model.first_stage());
    let index_bits = bits_of(tree.leaves.len() as u64 - 1).max(1);
    let bits = index_bits + rule.map_or(0, |_| 1 + bits_of(model.classes().len() as u64 - 1));
    let value = |leaf: usize| {
        let class = rule.and_then(|rule| rule.sure_class(&tree.leaves[leaf]));
        leaf as u64 | class.map_or(0, |class| 2 * u64::from(class) + 1) << index_bits
    };
    let diagram = simplifier.tree(tree, |leaf| value(leaf) as i64);
    if tree.leaves.len() <= MOST_LEAVES_IN_LOGIC {
        return select(pipeline, (&name, ""), (&diagram, 0, bits), &|pixel| frame.bit(pixel));
    }
    let (place, values) = place(pipeline, &format!("{name}_place"), &diagram, frame);
    let (words, contents) = (values.len(), values.into_iter().map(|value| value as u64).collect());
    // A block RAM lies far from the logic and is slow to read, so it has a register on each side.
    let stage = pipeline.stage(place) + 1;
    let address = pipeline.delayed(place, stage);
    memories.push(design::Memory { name: "leaves", words, bits, copies: 1 });
    let memory = Memory { name: format!("{name}_leaves"), words, bits, contents: Contents::Words(contents) };
    let memory = pipeline.module.memory(memory);
    let data = pipeline.module.read(memory, &name, &address, &pipeline.advance);
    pipeline.adopt(&name, data, stage + 1, pipeline.depth)
}

/// From the lowest bit: whether the frame must go round again, `tlast`, the status, and the class.
fn verdict(pipeline: &mut Pipeline, leaves: &[(Word, usize)], rule: FirstStage, pass: queue::Pass) -> Word {
    let class_bits = pipeline.bits(leaves[0].0) - leaves[0].1 - 1;
    let mut name = (0..).map(|number| format!("named{number}"));
    let mut next_name = || name.next().unwrap_or_default();
    // The class bits that some sure leaf has set, and above them those that some sure leaf has clear.
    let mut named = Vec::from_iter(leaves.chunks(LUT_INPUTS / 2).map(|leaves| {
        pipeline.define((&next_name(), ""), &Vec::from_iter(leaves.iter().map(|leaf| leaf.0)), 1, |stage| {
            Expr::any_of(leaves.iter().map(|&(word, low)| {
                let (sure, class) = (stage.word(word).get(low), stage.word(word).slice(low + 1, class_bits));
                Expr::concat([class.clone(), sure.repeat(class_bits) & !&class])
            }))
        })
    }));
    while named.len() > 1 {
        let join = |words: &[Word]| {
            pipeline.define((&next_name(), ""), words, 1, |stage| {
                Expr::any_of(words.iter().map(|&word| stage.word(word)))
            })
        };
        named = named.chunks(LUT_INPUTS).map(join).collect();
    }
    let named = named[0];
    let differ =
        pipeline.define(("differ", "Two sure leaves name different classes."), &[named], 2, |stage| {
            (stage.word(named).slice(0, class_bits) & stage.word(named).slice(class_bits, class_bits))
                .any()
                .resize(1)
        });
    let mut columns = vec![BTreeSet::new(); bits_of(leaves.len() as u64)];
    columns[0].extend(leaves.iter().map(|&(word, low)| Operand::Bit(word.bit(low))));
    let steps = adders::add(pipeline, vec![columns]).remove(0);
    let quorum = Comparators::default().word_at_least(
        pipeline,
        steps[steps.len() - 1].result.0.word,
        rule.quorum.into(),
    );
    pipeline.define(("verdict", ""), &[named, differ, quorum, pass.flags], 2, |stage| {
        let [framed, is_first, is_last] = [0, 1, 2].map(|flag| stage.word(pass.flags).get(flag));
        let (is_sure, counts) = (stage.word(quorum) & !&stage.word(differ), &framed & &is_first);
        let class = stage.word(named).slice(0, class_bits) & (&counts & &is_sure).repeat(class_bits);
        let ends = (is_first & &is_sure) | &is_last | !&framed;
        Expr::concat([counts & !&is_sure, ends, is_last, !&framed, class])
    })
}

fn with_queue(interface: &Interface, trees: Module, stages: usize, index_bits: usize) -> (Streams, Beat) {
    let about = "A frame that the first stage defers goes through \
        the trees again under each of the eight shifts, and those behind it start over.";
    let mut streams = Streams::new(about, interface);
    let (again, done) = (streams.module.declare("again", 1), streams.module.declare("done", 1));
    let inputs = [
        ("rst", &streams.reset),
        ("advance", &streams.advance),
        ("frame", &streams.sample),
        ("valid", &streams.valid),
        ("framed", &streams.framed),
        ("again", &again),
        ("done", &done),
    ];
    let inputs = inputs.map(|(port, net)| (port, net.clone()));
    let queue = streams.module.instance("frames", queue::module(interface, stages), &inputs);
    streams.module.assign(&streams.accept, &queue.get("has_room"));
    let inputs = ["row", "shift", "flags"].map(|port| (port, queue.get(port)));
    let inputs = [&inputs[..], &[("advance", streams.advance.clone())]].concat();
    let result = streams.module.instance(TREES, trees, &inputs).get("result");
    let valid = streams.track(&queue.get("issued"), stages, &again);
    streams.module.assign(&again, &(&valid & result.get(index_bits)));
    streams.module.assign(&done, &(&valid & result.get(index_bits + 1)));
    let beat = Beat {
        valid,
        leaves: result.slice(0, index_bits),
        is_last: result.get(index_bits + 1),
        status: result.slice(index_bits + 2, 2),
        class: result.slice(index_bits + 4, result.bits() - index_bits - 4),
    };
    (streams, beat)
}

/// Ends a core that leaves the vote to its host.
fn give_leaves(streams: Streams, Beat { valid, leaves, is_last, status, class }: Beat) -> Module {
    let (index_bits, class_bits) = (leaves.bits(), class.bits());
    streams.finish(&valid, &Expr::concat([leaves, is_last, status, class]), |word| {
        let (status, class) = (word.slice(index_bits + 1, 2), word.slice(index_bits + 3, class_bits));
        let data = [class.resize(status::AT), status.resize(32 - status::AT), word.slice(0, index_bits)];
        (Expr::concat(data), word.get(index_bits))
    })
}
