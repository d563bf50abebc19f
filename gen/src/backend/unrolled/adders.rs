//! The sums, as rounds of adders that share carry chains.

use std::collections::BTreeSet;

use glyphwalk_hdl::netlist::Expr;

use super::columns::{Adder, schedule};
use super::counters::{self, Counter};
use super::pipeline::{Bit, Pipeline, Stage, Word};

/// Adders share a chain up to this many bits. An ECP5 takes about 1 ns along them, as long as a route.
const CHAIN_BITS: usize = 28;
/// Yosys builds a shorter sum for an ECP5 from plain LUTs, at two a bit.
const SHORTEST_CHAIN: usize = 5;

/// A bit to be added.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Operand {
    Bit(Bit),
    One,
}

/// For each weight, the bits that are still to be added.
pub(super) type Columns = Vec<BTreeSet<Operand>>;

/// What a step of a sum read, with the column of each, and where it left its result.
pub(super) struct Step {
    pub inputs: Vec<(Operand, usize)>,
    /// The lowest bit of the result, its column, and the number of bits.
    pub result: (Bit, usize, usize),
}

/// An adder and the bits that it was given.
struct Wired {
    sum: usize,
    adder: Adder,
    sides: [Vec<Option<Operand>>; 2],
    carry: Option<Operand>,
}

/// Adds up each sum, modulo two to the power of its number of columns. Its last step gives the whole result.
pub(super) fn add(pipeline: &mut Pipeline, mut sums: Vec<Columns>) -> Vec<Vec<Step>> {
    let mut schedules = Vec::from_iter(sums.iter().map(|columns| schedule(&heights(columns)).into_iter()));
    let mut steps = Vec::from_iter(sums.iter().map(|_| Vec::new()));
    for round in 1.. {
        let mut wired = Vec::new();
        for (sum, rounds) in schedules.iter_mut().enumerate() {
            wired.extend(
                rounds.next().into_iter().flatten().map(|adder| Wired::new(sum, adder, &mut sums[sum])),
            );
        }
        if wired.is_empty() {
            break;
        }
        for (number, chain) in chains(wired).iter().enumerate() {
            let word = build_chain(pipeline, &format!("add{round}_{number}"), chain);
            let mut first = 0;
            for wired in chain {
                let (low, outputs) = (wired.adder.low, wired.adder.outputs());
                for place in 0..outputs {
                    sums[wired.sum][low + place].insert(Operand::Bit(word.bit(first + place)));
                }
                steps[wired.sum]
                    .push(Step { inputs: wired.inputs(), result: (word.bit(first), low, outputs) });
                first += outputs;
            }
        }
    }
    for (number, (columns, steps)) in sums.iter().zip(&mut steps).enumerate() {
        let bits = Vec::from_iter(columns.iter().map(|column| column.first().copied()));
        let word =
            pipeline.define((&format!("sum{number}"), ""), &words(&bits), 0, |stage| join(stage, &bits));
        let inputs = bits.iter().zip(0..).filter_map(|(bit, column)| Some(((*bit)?, column))).collect();
        steps.push(Step { inputs, result: (word.bit(0), 0, bits.len()) });
    }
    steps
}

/// As [`add`], for LUTs of six inputs: counters do most of the work.
pub(super) fn count_and_add(pipeline: &mut Pipeline, mut sums: Vec<Columns>) -> Vec<Vec<Step>> {
    let count_down = |(sum, columns): (usize, &mut Columns)| {
        // Columns give their oldest bits first, which are those of earlier rounds.
        let counters = counters::schedule(&mut heights(columns)).into_iter().enumerate();
        counters
            .map(|(number, own)| count(pipeline, &format!("sum{sum}_count{number}"), own, columns))
            .collect()
    };
    let mut steps: Vec<Vec<Step>> = sums.iter_mut().enumerate().map(count_down).collect();
    steps.iter_mut().zip(add(pipeline, sums)).for_each(|(steps, later)| steps.extend(later));
    steps
}

fn heights(columns: &Columns) -> Vec<usize> {
    columns.iter().map(BTreeSet::len).collect()
}

fn count(pipeline: &mut Pipeline, name: &str, counter: Counter, columns: &mut Columns) -> Step {
    let places =
        (counter.low..).zip(counter.takes).flat_map(|(column, taken)| std::iter::repeat_n(column, taken));
    let inputs = Vec::from_iter(places.filter_map(|column| Some((columns[column].pop_first()?, column))));
    let bits = Vec::from_iter(inputs.iter().map(|input| Some(input.0)));
    let [first, next] = counter.takes;
    let truths = Vec::from_iter(counter.truths().enumerate().map(|(place, truth)| {
        let about =
            format!("Bit {place} of the sum of {first} low bits, and {next} above them that counts twice.");
        pipeline.truth_table((&format!("count{first}{next}_bit{place}"), &about), truth, bits.len())
    }));
    let word = pipeline.define((name, ""), &words(&bits), 1, |stage| {
        Expr::concat(truths.iter().map(|truth| truth.shift_right(&join(stage, &bits)).get(0)))
    });
    for place in 0..counter.outputs {
        columns[counter.low + place].insert(Operand::Bit(word.bit(place)));
    }
    Step { inputs, result: (word.bit(0), counter.low, counter.outputs) }
}

impl Wired {
    fn new(sum: usize, adder: Adder, columns: &mut Columns) -> Self {
        let carry = if adder.carry_in { columns[adder.low].pop_last() } else { None };
        let mut sides: [Vec<Option<Operand>>; 2] = Default::default();
        for (column, &count) in columns[adder.low..].iter_mut().zip(&adder.takes) {
            // Bits of one word stay together where they can, so that the Verilog shows slices.
            let mut taken = sides.each_ref().map(|side| match side.last() {
                Some(Some(Operand::Bit(bit))) => column.take(&Operand::Bit(bit.word.bit(bit.index + 1))),
                _ => None,
            });
            while taken.iter().flatten().count() < count {
                taken[usize::from(taken[0].is_some())] = column.pop_first();
            }
            sides.iter_mut().zip(taken).for_each(|(side, bit)| side.push(bit));
        }
        Self { sum, adder, sides, carry }
    }

    fn inputs(&self) -> Vec<(Operand, usize)> {
        let sides = self.sides.iter().flat_map(|side| side.iter().zip(self.adder.low..));
        sides
            .chain([(&self.carry, self.adder.low)])
            .filter_map(|(bit, column)| Some(((*bit)?, column)))
            .collect()
    }
}

/// Groups adders into chains. One without a carry out must end its chain.
fn chains(adders: Vec<Wired>) -> Vec<Vec<Wired>> {
    let length = |chain: &[Wired]| chain.iter().map(|wired| wired.adder.outputs()).sum::<usize>();
    // An ECP5's carry cell holds two bits, so adders of odd length go in pairs.
    let (mut groups, mut odd): (Vec<Vec<Wired>>, Vec<usize>) = Default::default();
    for wired in adders {
        let is_odd = wired.adder.outputs() % 2 == 1;
        let suits = |place: &usize| wired.adder.carry_out || groups[*place][0].adder.carry_out;
        match odd.iter().rposition(suits).filter(|_| is_odd) {
            Some(found) => {
                let place = if wired.adder.carry_out { 0 } else { 1 };
                groups[odd.remove(found)].insert(place, wired);
            }
            None => {
                odd.extend(is_odd.then_some(groups.len()));
                groups.push(vec![wired]);
            }
        }
    }
    let (mut chains, count) = (Vec::<Vec<Wired>>::new(), groups.len());
    for (number, group) in (1..).zip(groups) {
        // A chain grows past the limit only so that none is left too short.
        let has_room = |chain: &[Wired]| {
            length(chain) + length(&group) <= CHAIN_BITS
                || length(chain) < SHORTEST_CHAIN
                || length(&group) < SHORTEST_CHAIN
                    && (number == count || !group[group.len() - 1].adder.carry_out)
        };
        match chains.last_mut() {
            Some(chain) if chain[chain.len() - 1].adder.carry_out && has_room(chain) => chain.extend(group),
            _ => chains.push(group),
        }
    }
    chains
}

/// Between two adders stands a place where both operands have the same bit. Its sum is the carry that comes in,
/// and its carry is that bit: so it ends one adder, and gives the next its carry in.
fn build_chain(pipeline: &mut Pipeline, name: &str, chain: &[Wired]) -> Word {
    let mut sides: [Vec<Option<Operand>>; 2] = Default::default();
    for (number, wired) in chain.iter().enumerate() {
        for (side, own) in sides.iter_mut().zip(&wired.sides) {
            side.extend((number > 0).then_some(wired.carry));
            side.extend(own);
        }
    }
    let bits = chain.iter().map(|wired| wired.adder.outputs()).sum();
    let parts = chain.iter().rev().map(|Wired { sum, adder, .. }| {
        format!("sum{sum}[{}:{}]", adder.low + adder.outputs() - 1, adder.low)
    });
    let comment = format!("Toward {}.", Vec::from_iter(parts).join(", "));
    let carry = [chain[0].carry];
    let inputs = words(&[&sides[0][..], &sides[1], &carry].concat());
    pipeline.define((name, &comment), &inputs, chain_levels(bits), |stage| {
        (&(&join(stage, &sides[0]) + &join(stage, &sides[1])) + &join(stage, &carry)).resize(bits)
    })
}

/// The levels of LUTs that take as long as a carry chain, with the routes to both.
pub(super) fn chain_levels(bits: usize) -> usize {
    2 + (bits + 16) / 32
}

fn words(operands: &[Option<Operand>]) -> Vec<Word> {
    let word = |operand: &Operand| if let Operand::Bit(bit) = operand { Some(bit.word) } else { None };
    operands.iter().flatten().filter_map(word).collect()
}

/// The operands as one number, the first lowest.
fn join(stage: &Stage, operands: &[Option<Operand>]) -> Expr {
    let runs = operands.chunk_by(|low, high| match (low, high) {
        (Some(Operand::Bit(low)), Some(Operand::Bit(high))) => *high == low.word.bit(low.index + 1),
        _ => false,
    });
    Expr::concat(runs.map(|run| match run[0] {
        Some(Operand::Bit(first)) => stage.word(first.word).slice(first.index, run.len()),
        constant => Expr::bit(constant.is_some()),
    }))
}
