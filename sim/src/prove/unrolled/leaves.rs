//! That a pipeline's trees are those of a model that is not quantized, and so are its shifts and its first stage.

use glyphwalk_gen::Results;
use glyphwalk_model::Model;

use super::pipeline::Pipeline;
use crate::prove::logic::{Bit, Word, bits_for};
use crate::prove::reference::{self, Poll};
use crate::prove::{Prover, Stop};

/// The layout of the pipeline's result.
pub struct Leaves<'a> {
    pub model: &'a Model,
    /// For each tree, the bits of a leaf's index.
    pub widths: Vec<usize>,
    pub class_bits: usize,
}

/// The pipeline's input `shift` for a pass.
pub fn one_hot((dx, dy): (i32, i32)) -> Word {
    Word::number(1 << (dx + 1) | 8 << (dy + 1), 6)
}

impl<'a> Leaves<'a> {
    pub fn new(model: &'a Model, results: &Results) -> Result<Self, Stop> {
        let needed = Vec::from_iter(model.trees().iter().map(|tree| bits_for(tree.leaves.len()).max(1)));
        let suits = match results {
            Results::LeafBeats { leaf_bits } => *leaf_bits == needed,
            _ => model.first_stage().is_some(),
        };
        let leaves = Self { model, widths: needed, class_bits: bits_for(model.classes().len()) };
        if suits { Ok(leaves) } else { Err(Stop::unsuited("it has other trees than the model")) }
    }

    pub fn index_bits(&self) -> usize {
        self.widths.iter().sum()
    }

    /// The tree and the leaf of each number that the vote is given.
    pub fn numbered(&self) -> Vec<Option<(usize, usize)>> {
        let trees = self.model.trees().iter().enumerate();
        trees
            .flat_map(|(number, tree)| (0..tree.leaves.len()).map(move |leaf| Some((number, leaf))))
            .collect()
    }

    /// Above the leaves stand: whether the frame goes round again, `tlast`, the status, and the class.
    /// The flags say that `tlast` was in place, that this is the first pass, and that it is the last shift.
    pub fn result(&self, indices: Word, flags: Word, is_decided: Bit, class: Word) -> Word {
        if self.model.first_stage().is_none() {
            return indices;
        }
        let [is_whole, is_first, is_last] = [0, 1, 2].map(|flag| flags.bit(flag));
        let (decides, ends) = (is_whole & is_first & is_decided, is_first & is_decided | is_last | !is_whole);
        let verdict = Word::from_iter([is_whole & is_first & !is_decided, ends, is_last, !is_whole]);
        Word::join([indices, verdict, decides.select(class, 0).resize(self.class_bits)])
    }

    pub fn prove(&self, prover: &Prover, pipeline: &Pipeline) -> Result<(), Stop> {
        let (model, rule, size) = (self.model, self.model.first_stage(), self.model.frame());
        if pipeline.outline.signals.len() != self.widths.len() + 1 || pipeline.signal(0).len() != size.bits()
        {
            return Err(Stop::unsuited("its outline has other trees than the model"));
        }
        for pass in reference::passes(model) {
            let run = pipeline.run_shifted(one_hot(pass));
            let row = run[0].nets(pipeline.nets("row"));
            let due = Word::from_iter((0..size.bits()).map(|pixel| reference::pixel(row, size, pixel, pass)));
            if let Some(solver) = prover.refute(&[Bit::TRUE], pipeline.value(&run, 0).is(due))? {
                let [row, found] = [row, pipeline.value(&run, 0)].map(|frame| solver.value(frame));
                let [from, to] = [row, found].map(|frame| reference::describe(model, frame));
                let claim = format!("the trees get the frame under the shift {pass:?}");
                return Err(Stop::fault(claim, format!("from {from}\nthey get {to}"), Some(row)));
            }
        }

        let run = pipeline.run();
        pipeline.free(&run, 0);
        let frame = pipeline.value(&run, 0);
        for (number, (tree, &width)) in model.trees().iter().zip(&self.widths).enumerate() {
            let value = |leaf: usize| {
                let class = rule.and_then(|rule| rule.sure_class(&tree.leaves[leaf]));
                Word::from(leaf | class.map_or(0, |class| 2 * usize::from(class) + 1) << width)
            };
            let pixels = frame.bits();
            let test = |pixel: usize| pixels[pixel];
            let (found, due) = (pipeline.value(&run, number + 1), reference::walk(tree, &test, &value));
            if let Some(solver) = prover.refute(&reference::paths(tree, &test), found.is(due))? {
                let (frame, [found, due]) =
                    (solver.value(frame), [found, due].map(|leaf| describe(solver.value(leaf), width)));
                let details = format!(
                    "the core reaches {found}, and the model {due}, on {}",
                    reference::describe(model, frame)
                );
                return Err(Stop::fault(format!("tree {number} is the model's"), details, Some(frame)));
            }
        }
        self.prove_result(prover, pipeline)
    }

    fn prove_result(&self, prover: &Prover, pipeline: &Pipeline) -> Result<(), Stop> {
        let (run, trees) = (pipeline.run(), 0..self.widths.len());
        trees.clone().for_each(|tree| pipeline.free(&run, tree + 1));
        let leaves = Vec::from_iter(trees.map(|tree| (pipeline.value(&run, tree + 1), self.widths[tree])));
        let votes =
            Vec::from_iter(leaves.iter().map(|&(leaf, width)| (leaf.bit(width), leaf.above(width + 1))));
        // The trees' own claims show that a leaf which is not sure has no class bits.
        let are_leaves = Bit::all(votes.iter().map(|&(is_sure, class)| is_sure | !class.any()));
        let (poll, flags) = (Poll::running(&votes)[votes.len()], run[0].nets(pipeline.nets("flags")));
        let indices = Word::join(leaves.iter().map(|&(leaf, width)| leaf.resize(width)));
        let due = self.result(indices, flags, poll.decides(self.model), poll.class);
        let Some(solver) = prover.refute(&[are_leaves], pipeline.result(&run).is(due))? else {
            return Ok(());
        };
        let leaves = Vec::from_iter(leaves.iter().map(|&(leaf, width)| describe(solver.value(leaf), width)));
        Err(Stop::fault(
            "the result follows from the leaves",
            format!("it is wrong for {}", leaves.join(" and ")),
            None,
        ))
    }
}

fn describe(leaf: Word, index_bits: usize) -> String {
    let [index, vote] =
        [leaf.resize(index_bits), leaf.above(index_bits)].map(|part| part.constant().unwrap_or(0));
    if vote == 0 { format!("leaf {index}") } else { format!("leaf {index} (sure of class {})", vote / 2) }
}
