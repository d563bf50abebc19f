//! That a pipeline's trees are a quantized model's, that it adds them all, and that it picks the right class.
//!
//! A solver cannot compare two long sums that are added in different orders. So each adder is proved alone, for any
//! values on the wires that the outline names, and [`balance`] checks that together they add up the trees.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use glyphwalk_gen::outline::{Addition, Outline, Sum, TableClaim, Term, WIDEST_SUM};
use glyphwalk_model::ensemble::{IntegerEnsemble, IntegerRule};

use super::pipeline::Pipeline;
use crate::prove::logic::{Bit, Word};
use crate::prove::netlist::Clock;
use crate::prove::{Prover, Stop, reference, signed};

/// Holds any total, or any score that a core shows, with a sign.
const TOTAL_BITS: usize = 66;

/// One of the core's sums, and what must be added to it to give the model's total.
type Total = (usize, i128);

/// How the pipeline's result becomes a beat.
#[derive(Clone, Copy)]
pub struct Answer {
    class_bits: usize,
    sum_bits: usize,
    scores: usize,
    score_bits: usize,
}

impl Answer {
    pub fn new(pipeline: &Pipeline, scores: usize, score_bits: usize) -> Self {
        let whole = pipeline.outline.sums.first().and_then(|sum| sum.additions.last());
        let sum_bits = whole.map_or(0, |addition| addition.bits);
        let class_bits = pipeline.nets("result").len().saturating_sub(scores * sum_bits);
        Self { class_bits, sum_bits, scores, score_bits }
    }

    /// With the status 0.
    pub fn beat(self, result: Word) -> Word {
        let score = |number| result.slice(self.class_bits + number * self.sum_bits, self.sum_bits).biased();
        let scores = (0..self.scores).map(|number| score(number).resize_signed(self.score_bits));
        Word::join([result.resize(self.class_bits.min(16)).resize(32)].into_iter().chain(scores))
    }
}

pub fn prove(
    prover: &Prover,
    pipeline: &Pipeline,
    model: &IntegerEnsemble,
    answer: Answer,
) -> Result<(), Stop> {
    let (outline, is_contest) = (pipeline.outline, model.rule == IntegerRule::Highest && answer.scores == 0);
    let due = match model.base.len() {
        1 if is_contest && !outline.difference => 0,
        2 if is_contest && outline.difference => 1,
        totals if !outline.difference && [0, totals].contains(&answer.scores) => totals,
        _ => usize::MAX,
    };
    if outline.sums.len() != due || model.rule == IntegerRule::Values && answer.scores == 0 {
        return Err(Stop::unsuited("its outline has other totals than the model"));
    }
    // For each total, the trees that add to it.
    let mut contributors = vec![BTreeSet::new(); model.base.len()];
    for (tree, leaves) in model.leaves.iter().enumerate() {
        for &(total, _) in leaves.iter().flatten() {
            contributors[if outline.difference { 0 } else { total }].insert(tree);
        }
    }
    let (whole, cut) = (pipeline.run(), pipeline.run());
    (1..outline.signals.len()).for_each(|signal| pipeline.free(&cut, signal));
    let row = whole[0].nets(pipeline.nets("row"));
    let (tests, zeros, mut totals) =
        (&reference::tests(model, row), vec![0; model.features.len()], Vec::new());
    for (total, (sum, mut left_out)) in outline.sums.iter().zip(contributors).enumerate() {
        let weights = Weights { prover, model, total, difference: outline.difference, row, tests };
        let unbalanced = || Stop::unsuited(format!("the steps of sum {total} in its outline do not add up"));
        let (signal, added) = balance(outline, sum).ok_or_else(unbalanced)?;
        let mut shortfall = weights.combine(|total| model.base[total]) - i128::from(added);
        let mut seen = BTreeSet::new();
        for table in &sum.tables {
            if !table.trees.iter().all(|&tree| tree < model.trees.len() && seen.insert(tree)) {
                return Err(Stop::unsuited("its outline has other trees than the model"));
            }
            table.trees.iter().for_each(|tree| _ = left_out.remove(tree));
            shortfall += i128::from(table.offset);
            weights.prove(table, pipeline.value(&whole, table.signal))?;
        }
        // A tree that has no logic must always add the same.
        for tree in left_out {
            let offset = weights.of(tree, model.leaf_of(tree, &zeros));
            shortfall += offset;
            let table = TableClaim { signal: 0, trees: vec![tree], offset: offset as i64, most: 0, mask: 0 };
            weights.prove(&table, 0.into())?;
        }
        let bits = outline.signals[signal].bits;
        sum.additions
            .iter()
            .try_for_each(|addition| prove_addition(prover, pipeline, &cut, addition, bits))?;
        totals.push((signal, shortfall));
    }
    prove_answer(prover, pipeline, &cut, model.rule, &totals, answer)
}

/// If the additions hold, the last one's signal is exactly the tables' signals plus a constant. This gives that
/// signal and that constant, or `None` if a bit is lost, counted twice or given the wrong weight, or the sum can overflow.
fn balance(outline: &Outline, sum: &Sum) -> Option<(usize, u64)> {
    let Term(whole, ..) = sum.additions.last()?.result;
    let bits = Some(outline.signals[whole].bits).filter(|&bits| bits <= WIDEST_SUM)?;
    // The tables less the whole sum, with each addition's result put for its inputs, must leave only a constant.
    let (mut weights, mut added) = (HashMap::<_, u64>::new(), 0u64);
    let mut count = |Term(signal, bit, column), times: i64| {
        let weight = weights.entry((signal, bit)).or_default();
        *weight = weight.wrapping_add_signed(times << column);
    };
    for table in &sum.tables {
        (0..WIDEST_SUM)
            .filter(|bit| table.mask >> bit & 1 == 1)
            .for_each(|bit| count(Term(table.signal, bit, bit), 1));
    }
    for Addition { inputs, constant, result: Term(signal, bit, column), bits } in &sum.additions {
        inputs.iter().for_each(|&term| count(term, -1));
        (0..*bits).for_each(|place| count(Term(*signal, bit + place, column + place), 1));
        added = added.wrapping_add(*constant);
    }
    (0..bits).for_each(|bit| count(Term(whole, bit, bit), -1));
    let (modulus, most) = (1 << bits, sum.tables.iter().map(|table| u128::from(table.most)).sum::<u128>());
    let fits = most + u128::from(added % modulus) < u128::from(modulus);
    (fits && weights.values().all(|weight| weight % modulus == 0)).then_some((whole, added % modulus))
}

/// What the model's leaves add to one of the core's sums.
struct Weights<'a> {
    prover: &'a Prover<'a>,
    model: &'a IntegerEnsemble<'a>,
    total: usize,
    difference: bool,
    row: Word,
    tests: &'a [Bit],
}

impl Weights<'_> {
    fn combine(&self, part: impl Fn(usize) -> i64) -> i128 {
        if self.difference { i128::from(part(1)) - i128::from(part(0)) } else { part(self.total).into() }
    }

    fn of(&self, tree: usize, leaf: usize) -> i128 {
        self.combine(|total| reference::score(self.model, tree, leaf, total))
    }

    /// That `signal` is what the table says, for every row.
    fn prove(&self, table: &TableClaim, signal: Word) -> Result<(), Stop> {
        let (model, test) = (self.model, |test: usize| self.tests[test]);
        let largest =
            |&tree: &usize| (0..model.leaves[tree].len()).map(|leaf| self.of(tree, leaf).abs()).max();
        let bound = table.trees.iter().filter_map(largest).sum::<i128>()
            + i128::from(table.offset).abs()
            + (1 << signal.width());
        let bits = bound.ilog2() as usize + 2;
        let value = |&tree: &usize| {
            reference::walk(&model.trees[tree], &test, &|leaf| Word::number(self.of(tree, leaf), bits))
        };
        let due = table.trees.iter().map(value).fold(Word::number(0, bits), Word::plus);
        let found = Word::number(table.offset, bits).plus(signal);
        let fits =
            signal.at_most(Word::number(table.most, 64)) & !(signal & Word::number(!table.mask, 64)).any();
        let cases =
            table.trees.first().map_or(vec![Bit::TRUE], |&tree| reference::paths(&model.trees[tree], &test));
        let Some(solver) = self.prover.refute(&cases, found.is(due) & fits)? else { return Ok(()) };
        let (row, [found, due]) =
            (solver.value(self.row), [found, due].map(|word| signed(solver.value(word))));
        let names = Vec::from_iter(table.trees.iter().map(usize::to_string)).join(" + ");
        let range = if found == due { ", which is more than the sum has room for" } else { "" };
        let features = reference::describe(self.prover.model, row);
        let details = format!("with {features}, the core adds {found}, and the model {due}{range}");
        Err(Stop::fault(format!("tree {names} in sum {} is the model's", self.total), details, Some(row)))
    }
}

fn prove_addition(
    prover: &Prover,
    pipeline: &Pipeline,
    cut: &[Rc<Clock>],
    addition: &Addition,
    bits: usize,
) -> Result<(), Stop> {
    let (signals, Term(signal, first, column)) = (&pipeline.outline.signals, addition.result);
    let place = |signal: usize, bit: usize| (signals[signal].stage, pipeline.signal(signal)[bit]);
    let inputs = Vec::from_iter(addition.inputs.iter().map(|&Term(signal, bit, _)| place(signal, bit)));
    // The bits are gathered into as few numbers as can be, which is how the core adds them.
    let (mut operands, mut heights) = (Vec::<Vec<Bit>>::new(), vec![0; bits]);
    for (&Term(.., column), &(stage, net)) in
        addition.inputs.iter().zip(&inputs).filter(|(term, _)| term.2 < bits)
    {
        operands.resize(operands.len().max(heights[column] + 1), vec![Bit::FALSE; bits]);
        operands[heights[column]][column] = cut[stage].net(net);
        heights[column] += 1;
    }
    let due =
        operands.into_iter().map(Word::from_iter).fold(Word::number(addition.constant, bits), Word::plus);
    // A result that only renames an input is the same net.
    let driven = |(stage, net): (usize, _)| {
        if inputs.contains(&(stage, net)) { cut[stage].net(net) } else { cut[stage].driven(net) }
    };
    let found = Word::from_iter((first..first + addition.bits).map(|bit| driven(place(signal, bit))))
        .raised(column)
        .resize(bits);
    let Some(solver) = prover.refute(&[Bit::TRUE], found.is(due))? else { return Ok(()) };
    let [found, due] = [found, due].map(|word| signed(solver.value(word).resize(bits + 1)));
    let claim = format!("the adder of {}[{}:{first}] adds", signals[signal].name, first + addition.bits - 1);
    Err(Stop::fault(claim, format!("it gives {found} for inputs whose sum is {due}"), None))
}

fn prove_answer(
    prover: &Prover,
    pipeline: &Pipeline,
    cut: &[Rc<Clock>],
    rule: IntegerRule,
    sums: &[Total],
    answer: Answer,
) -> Result<(), Stop> {
    let totals_less = |common: i128, bits: usize| {
        let total = |&(signal, shortfall): &Total| {
            Word::number(shortfall - common, bits).plus(pipeline.value(cut, signal))
        };
        Vec::from_iter(sums.iter().map(total))
    };
    let (totals, beat) = (totals_less(0, TOTAL_BITS), answer.beat(pipeline.result(cut)));
    let score = |number: usize| beat.slice(32 + number * answer.score_bits, answer.score_bits);
    let are_scores =
        Bit::all((0..answer.scores).map(|number| score(number).resize_signed(TOTAL_BITS).is(totals[number])));
    let class = beat.resize(16);
    let (rule, leads) = match rule {
        _ if pipeline.outline.difference => (IntegerRule::Sign, totals.clone()),
        IntegerRule::Highest => {
            // Taking the same from every total changes no comparison, and spares the solver the carries.
            let common = sums.iter().map(|sum| sum.1).min().unwrap_or(0);
            let bounds = sums
                .iter()
                .map(|&(signal, shortfall)| shortfall - common + (1 << pipeline.signal(signal).len()));
            (rule, totals_less(common, bounds.max().unwrap_or(1).ilog2() as usize + 2))
        }
        _ => (rule, totals.clone()),
    };
    let mut solver = prover.solver();
    for rival in 0..sums.len().max(1) {
        let holds = are_scores & reference::is_class(rule, &leads, class, rival.into());
        if solver.can_be(&[!holds])? {
            let totals = Vec::from_iter(totals.iter().map(|&total| signed(solver.value(total))));
            let scores = Vec::from_iter((0..answer.scores).map(|number| signed(solver.value(score(number)))));
            let shown = if scores.is_empty() { String::new() } else { format!(" and the scores {scores:?}") };
            let class = signed(solver.value(beat.resize(32)));
            let details =
                format!("where the model's totals are {totals:?}, the core gives class {class}{shown}");
            return Err(Stop::fault("the answer follows from the totals", details, None));
        }
        solver.assume(holds);
    }
    Ok(())
}
