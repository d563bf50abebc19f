//! The LUTs that an unrolled core takes, without building it.

use std::collections::{BTreeSet, HashMap, HashSet};

use glyphwalk_model::Model;
use glyphwalk_model::ensemble::{InputType, IntegerCondition, IntegerEnsemble, IntegerRule};

use super::columns::least_luts;
use super::counters;
use super::diagram::Edge;
use super::pipeline::bits_of;
use super::tables::{Plan, Sum, Table};

/// What three pixel trees of 2,000 nodes take for each node, on an ECP5.
const PIXEL_NODE_LUTS: usize = 2;
/// Yosys 0.23 finds so much more to share among four-input LUTs, by the mean of nine cores. With six it finds nothing.
const AFTER_MAPPING: f64 = 0.95;
/// Yosys's count can pass the estimate by this factor and so many LUTs: with four inputs, with six, and with six where
/// the core is shaped for them. They cover the worst of the cores that were counted, the last one twice over.
const MARGINS: [(f64, usize); 3] = [(1.1, 4), (1.2, 8), (1.04, 16)];

/// How many LUTs Yosys makes of a model's unrolled core, if a beat holds a whole sample.
#[derive(Clone, Copy, Debug)]
pub struct LutEstimate {
    /// About so many.
    pub likely: usize,
    /// With a margin that keeps Yosys's count below it.
    pub most: usize,
}

impl LutEstimate {
    /// For LUTs of four or six inputs.
    pub fn of(model: &Model, lut_inputs: usize) -> Self {
        let (likely, is_wide) = estimate(model, lut_inputs);
        let (factor, more) = MARGINS[if lut_inputs > 4 { 1 + usize::from(is_wide) } else { 0 }];
        Self { likely, most: (factor * likely as f64) as usize + more }
    }
}

/// [`LutEstimate::likely`] alone.
pub fn estimate_luts(model: &Model, lut_inputs: usize) -> usize {
    LutEstimate::of(model, lut_inputs).likely
}

/// Also says whether the core is shaped for LUTs of six inputs.
fn estimate(model: &Model, lut_inputs: usize) -> (usize, bool) {
    let Some(model) = model.integer() else { return (PIXEL_NODE_LUTS * model.node_count(), false) };
    let plan = Plan::new(&model, model.rule == IntegerRule::Values);
    let is_wide = plan.is_for_wide_luts();
    let tables = || plan.sums.iter().flat_map(|sum| &sum.tables);
    let asked = tables().flat_map(|table| &table.diagram.nodes).map(|node| node.test).collect();
    let luts = comparison_luts(&model, &asked, lut_inputs)
        + tables().map(|table| table_luts(table, lut_inputs)).sum::<usize>()
        + plan.sums.iter().map(|sum| adder_luts(sum, is_wide)).sum::<usize>()
        + answer_luts(&model, &plan);
    (if lut_inputs == 4 { (luts as f64 * AFTER_MAPPING).round() as usize } else { luts }, is_wide)
}

/// A comparison is a chain of LUTs from its threshold's lowest 1 upward, and chains that begin alike share LUTs.
fn comparison_luts(model: &IntegerEnsemble, asked: &BTreeSet<usize>, lut_inputs: usize) -> usize {
    let (mut links, mut others) = (HashSet::new(), 0);
    for test in asked.iter().map(|&test| &model.tests[test]) {
        let input_type = model.features[test.feature].encoding.input_type;
        let is_float = input_type == InputType::Float;
        let mut chain = |least: u64| {
            let mut top = input_type.bits() as usize - usize::from(is_float);
            while top > least.trailing_zeros() as usize + 1 {
                links.insert((test.feature, top, least % (1 << top)));
                top = top.saturating_sub(lut_inputs - 1);
            }
        };
        match &test.condition {
            IntegerCondition::AtLeast(key) if is_float => chain(if *key > 0 { *key } else { 1 - key } as u64),
            IntegerCondition::AtLeast(key) => chain((key - input_type.codes().start()) as u64),
            IntegerCondition::OneOf(_) if input_type.bits() as usize <= lut_inputs => others += 1,
            IntegerCondition::OneOf(keys) => {
                // The bits above a category's code are zero for all of them.
                chain(1);
                others += keys.len().div_ceil(lut_inputs - 1);
            }
        }
        if is_float {
            chain(u64::from(f32::INFINITY.to_bits()) + 1);
            others += 1;
        }
    }
    links.len() + others
}

/// Covers each bit of a table's diagram with LUTs from the leaves up, and fills each before it begins the next.
fn table_luts(table: &Table, lut_inputs: usize) -> usize {
    // A function is a number whose lowest bit inverts it, as in a BDD, so that bits share what they have in common.
    // Each has the signals that it reads if it is one LUT: tests, and from the top down functions that have a LUT.
    let (mut numbers, mut reads, mut luts) = (HashMap::new(), vec![Vec::new()], HashSet::new());
    for place in 0..bits_of(table.mask()) {
        let mut functions = Vec::new();
        let function = |functions: &[usize], edge: Edge| match edge {
            Edge::Value(value) => ((value - table.offset) >> place & 1) as usize,
            Edge::Node(node) => functions[node],
        };
        for node in &table.diagram.nodes {
            let [no, yes] = [node.no, node.yes].map(|edge| function(&functions, edge));
            let cover = || {
                let mut sides = [no, yes].map(|own| (own / 2, reads[own / 2].clone()));
                loop {
                    let mut signals = [&[node.test][..], &sides[0].1, &sides[1].1].concat();
                    signals.sort_unstable();
                    signals.dedup();
                    if signals.len() <= lut_inputs {
                        reads.push(signals);
                        return reads.len() - 1;
                    }
                    let wider = &mut sides[usize::from(sides[1].1.len() > sides[0].1.len())];
                    luts.insert(wider.0);
                    wider.1 = vec![usize::MAX - wider.0];
                }
            };
            let key = (node.test, no & !1, yes ^ no & 1);
            functions.push(if no == yes {
                no
            } else {
                2 * *numbers.entry(key).or_insert_with(cover) + (no & 1)
            });
        }
        let root = function(&functions, table.diagram.root) / 2;
        luts.extend((reads[root].len() > 1).then_some(root));
    }
    luts.len()
}

fn adder_luts(sum: &Sum, with_counters: bool) -> usize {
    let operands = Vec::from_iter(sum.tables.iter().map(Table::mask).chain([sum.constant]));
    let height = |place: usize| operands.iter().filter(|&mask| mask >> place & 1 == 1).count();
    let mut heights = Vec::from_iter((0..sum.bits).map(height));
    let counters = if with_counters { counters::schedule(&mut heights) } else { Vec::new() };
    counters.iter().map(|counter| counter.outputs).sum::<usize>() + least_luts(heights.into_iter())
}

/// From the sums to the class, and the handshake with a LUT for each bit that may have to wait.
fn answer_luts(model: &IntegerEnsemble, plan: &Plan) -> usize {
    const HANDSHAKE: usize = 4;
    let (sums, bits) = (plan.sums.len(), plan.sums.iter().map(|sum| sum.bits).max().unwrap_or(0));
    HANDSHAKE
        + match model.rule {
            IntegerRule::Values => sums * bits,
            _ if sums <= 1 => 1 + bits / 3,
            _ => (sums - 1) * (2 * bits + 1) - bits + bits_of(sums as u64 - 1),
        }
}
