//! That a self-contained core's trees are the model's, that it adds them all, and that it picks the right class.

use std::collections::{BTreeSet, HashMap};

use glyphwalk_gen::outline::{Addition, Sum, TableClaim, Term, WIDEST_SUM};
use glyphwalk_model::ensemble::{IntegerEnsemble, IntegerRule};

use super::claims::{Claim, Claims, Value, Wire, constant};
use super::{Cut, reference};

/// Holds any total, or any score that a core shows, with a sign.
const TOTAL_BITS: usize = 66;

/// One of the core's sums, and what must be added to it to give the model's total.
type Total = (usize, i128);

/// `result` is `m_axis_tdata`, and `scores` its number of scores and their width.
/// The error says why the outline cannot be of a core for this model.
pub(super) fn claim<'a>(
    claims: &mut Claims<'a>,
    cut: &Cut<'a>,
    model: &'a IntegerEnsemble<'a>,
    (result, scores): (&Wire, (usize, usize)),
) -> Result<(), String> {
    let (outline, is_contest) = (cut.outline, model.rule == IntegerRule::Highest && scores.0 == 0);
    let due = match model.base.len() {
        1 if is_contest && !outline.difference => 0,
        2 if is_contest && outline.difference => 1,
        totals if !outline.difference && [0, totals].contains(&scores.0) => totals,
        _ => usize::MAX,
    };
    if outline.sums.len() != due || model.rule == IntegerRule::Values && scores.0 == 0 {
        return Err("the core has other totals than the model".into());
    }
    // For each total, the trees that add to it.
    let mut contributors = vec![BTreeSet::new(); model.base.len()];
    for (tree, leaves) in model.leaves.iter().enumerate() {
        for &(total, _) in leaves.iter().flatten() {
            contributors[if outline.difference { 0 } else { total }].insert(tree);
        }
    }
    let (mut tests, zeros) = (reference::Tests::new(model), vec![0; model.features.len()]);
    let (mut trees, mut additions, mut totals) = (Vec::new(), Vec::new(), Vec::new());
    for (number, (sum, mut left_out)) in outline.sums.iter().zip(contributors).enumerate() {
        let weights = Weights { model, total: number, difference: outline.difference };
        let (signal, added) = balance(cut, sum).ok_or(format!("the steps of sum {number} do not add up"))?;
        let mut shortfall = weights.combine(|total| model.base[total]) - i128::from(added);
        let mut seen = BTreeSet::new();
        for table in &sum.tables {
            if !table.trees.iter().all(|&tree| tree < model.trees.len() && seen.insert(tree)) {
                return Err("the core has other trees than the model".into());
            }
            table.trees.iter().for_each(|tree| _ = left_out.remove(tree));
            shortfall += i128::from(table.offset);
            trees.push(weights.claim(
                claims,
                cut,
                &mut tests,
                &table.trees,
                table.offset.into(),
                Some(table),
            ));
        }
        // A tree that has no logic must always add the same.
        for tree in left_out {
            let always = weights.of(tree, model.leaf_of(tree, &zeros));
            shortfall += always;
            trees.push(weights.claim(claims, cut, &mut tests, &[tree], always, None));
        }
        let bits = outline.signals[signal].bits;
        let name = |step| format!("sum{number}_step{step}");
        additions.extend(
            sum.additions.iter().zip(0..).map(|(own, step)| addition(claims, cut, &name(step), own, bits)),
        );
        totals.push((signal, shortfall));
    }
    let answer = answer(claims, cut, model.rule, &totals, (result, scores));
    [trees, additions, vec![answer]].into_iter().for_each(|kind| claims.add(kind));
    Ok(())
}

/// If the additions hold, the last one's signal is exactly the tables' signals plus a constant. This gives that
/// signal and that constant, or `None` if a bit is lost, counted twice or given the wrong weight, or the sum can overflow.
fn balance(cut: &Cut, sum: &Sum) -> Option<(usize, u64)> {
    let Term(whole, ..) = sum.additions.last()?.result;
    let bits = Some(cut.outline.signals[whole].bits).filter(|&bits| bits <= WIDEST_SUM)?;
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
#[derive(Clone, Copy)]
struct Weights<'a> {
    model: &'a IntegerEnsemble<'a>,
    total: usize,
    difference: bool,
}

impl<'a> Weights<'a> {
    fn combine(self, part: impl Fn(usize) -> i64) -> i128 {
        if self.difference { i128::from(part(1)) - i128::from(part(0)) } else { part(self.total).into() }
    }

    fn of(self, tree: usize, leaf: usize) -> i128 {
        let scores = &self.model.leaves[tree][leaf];
        self.combine(|total| scores.iter().find(|score| score.0 == total).map_or(0, |score| score.1))
    }

    fn claim(
        self,
        claims: &mut Claims,
        cut: &Cut,
        tests: &mut reference::Tests,
        trees: &[usize],
        offset: i128,
        table: Option<&TableClaim>,
    ) -> Claim<'a> {
        let (model, total) = (self.model, self.total);
        let stage = cut.stage(table.map_or(0, |table| table.signal));
        let row = cut.as_read(claims, 0, stage);
        let largest =
            |&tree: &usize| (0..model.leaves[tree].len()).map(|leaf| self.of(tree, leaf).abs()).max();
        let shown_bits = table.map_or(0, |table| cut.driven[table.signal].bits);
        let bound = trees.iter().filter_map(largest).sum::<i128>() + offset.abs() + (1 << shown_bits);
        let bits = bound.ilog2() as usize + 2;
        let mut terms = vec![constant(0, bits)];
        for &tree in trees {
            let (name, test) = (format!("model{total}_{tree}"), |claims: &mut Claims, test| {
                tests.outcome(claims, &row, test)
            });
            terms.push(
                reference::tree(claims, (&name, bits), &model.trees[tree], test, |leaf| self.of(tree, leaf))
                    .to_string(),
            );
        }
        let name =
            format!("{total}_{}_{}", trees.first().unwrap_or(&0), table.map_or(0, |table| table.signal));
        let due = claims.wire(format!("due{name}"), bits, terms.join(" + "));
        let signal = table.map_or(constant(0, 1), |table| cut.driven[table.signal].to_string());
        let found =
            claims.wire(format!("found{name}"), bits, format_args!("{signal} + {}", constant(offset, bits)));
        let (most, mask) = table.map_or((0, 0), |table| (table.most, table.mask));
        let tested = trees.iter().flat_map(|&tree| &model.trees[tree].nodes);
        let features = BTreeSet::from_iter(tested.map(|node| model.tests[node.pixel as usize].feature));
        let names = Vec::from_iter(trees.iter().map(usize::to_string)).join(" and tree ");
        Claim {
            subject: format!("tree {names} in sum {total}"),
            holds: format!("{found} == {due} && {signal} <= 64'd{most} && ({signal} & ~64'd{mask}) == 0"),
            clocks: stage - cut.stage(0),
            shown: vec![row, found, due],
            explain: Box::new(move |values| {
                let features =
                    Vec::from_iter(features.iter().map(|&feature| describe(model, feature, &values[0])));
                let (features, found, due) = (features.join(", "), values[1].signed(), values[2].signed());
                let range = if found == due { ", which is more than the sum has room for" } else { "" };
                format!("with {features}, the core adds {found}, and the model {due}{range}")
            }),
        }
    }
}

fn describe(model: &IntegerEnsemble, number: usize, row: &Value) -> String {
    let feature = &model.features[number];
    let (codes, bits) = (feature.encoding.input_type.codes(), feature.encoding.input_type.bits());
    let code = row.field(feature.first_bit, bits as usize) as i64;
    let value = feature.encoding.decode(if codes.contains(&code) { code } else { code - (1 << bits) });
    let name =
        if feature.name.is_empty() { format!("feature {number}") } else { format!("{:?}", feature.name) };
    format!("{name} = {value}")
}

fn addition<'a>(
    claims: &mut Claims,
    cut: &Cut<'a>,
    name: &str,
    addition: &'a Addition,
    bits: usize,
) -> Claim<'a> {
    let (Term(signal, first, column), signals) = (addition.result, &cut.outline.signals);
    let stage = cut.stage(signal);
    let mut read = |&Term(signal, bit, _): &Term| format!("{}[{bit}]", cut.as_read(claims, signal, stage));
    let inputs = Vec::from_iter(addition.inputs.iter().map(&mut read));
    // Bits of different weights go into one operand, since the solver is slow to set up each `+`.
    let (mut operands, mut heights) = (Vec::new(), [0; WIDEST_SUM]);
    for (bit, &Term(_, _, column)) in inputs.iter().zip(&addition.inputs).filter(|(_, term)| term.2 < bits) {
        operands.resize(operands.len().max(heights[column] + 1), vec!["1'b0"; bits]);
        operands[heights[column]][bits - 1 - column] = bit;
        heights[column] += 1;
    }
    let terms = operands.iter().map(|operand| format!(" + {{{}}}", operand.join(", ")));
    let due = constant(addition.constant, bits) + &String::from_iter(terms);
    let due = claims.wire(format!("{name}_due"), bits, due);
    let found = format!("{}[{first} +: {}] << {column}", cut.driven[signal], addition.bits);
    let found = claims.wire(format!("{name}_found"), bits, found);
    let inputs = String::from_iter(inputs.iter().rev().map(|bit| format!(", {bit}")));
    let inputs =
        claims.wire(format!("{name}_inputs"), addition.inputs.len() + 1, format_args!("{{1'b0{inputs}}}"));
    Claim {
        subject: format!("the adder of {}[{}:{first}]", signals[signal].name, first + addition.bits - 1),
        holds: format!("{found} == {due}"),
        clocks: addition.inputs.iter().map(|term| stage - cut.stage(term.0)).max().unwrap_or(0),
        shown: vec![inputs, found, due],
        explain: Box::new(move |values| {
            let input = |(Term(signal, bit, _), &set): (&Term, _)| {
                format!("{}[{bit}] = {}", signals[*signal].name, u8::from(set))
            };
            let inputs = Vec::from_iter(addition.inputs.iter().zip(&values[0].0).map(input)).join(", ");
            format!("with {inputs}, it gives {}, and not {}", values[1].unsigned(), values[2].unsigned())
        }),
    }
}

fn answer<'a>(
    claims: &mut Claims,
    cut: &Cut,
    rule: IntegerRule,
    sums: &[Total],
    (result, (scores, score_bits)): (&Wire, (usize, usize)),
) -> Claim<'a> {
    let stage = cut.outline.stages;
    let mut totals_less = |name: &str, common: i128, bits: usize| {
        let total = |(number, &(signal, shortfall)): (usize, &Total)| {
            let value =
                format!("{} + {}", cut.as_read(claims, signal, stage), constant(shortfall - common, bits));
            claims.wire(format!("{name}{number}"), bits, value)
        };
        Vec::from_iter(sums.iter().enumerate().map(total))
    };
    let totals = totals_less("total", 0, TOTAL_BITS);
    let class = format!("{result}[15:0]");
    let mut conditions = Vec::from_iter((0..scores).map(|number| {
        format!(
            "$signed({result}[{} +: {score_bits}]) == $signed({})",
            32 + number * score_bits,
            totals[number]
        )
    }));
    match rule {
        _ if cut.outline.difference || rule == IntegerRule::Sign => {
            conditions.push(format!("{class} == ($signed({}) > 0)", totals[0]));
        }
        IntegerRule::Highest if sums.len() > 1 => {
            // Taking the same from every total changes no comparison, and spares the solver the carries.
            let common = sums.iter().map(|sum| sum.1).min().unwrap_or(0);
            let bound = sums
                .iter()
                .map(|&(signal, shortfall)| shortfall - common + (1 << cut.driven[signal].bits) - 1)
                .max();
            let bits = bound.unwrap_or(1).ilog2() as usize + 1;
            let leads = totals_less("lead", common, bits);
            let picks =
                leads.iter().zip(0..).map(|(lead, number)| format!("({class} == {number} ? {lead} : 0)"));
            let picked = claims.wire("picked", bits, Vec::from_iter(picks).join(" | "));
            conditions.push(format!("{class} < {}", sums.len()));
            let beats =
                |(lead, number)| format!("({class} > {number} ? {picked} > {lead} : {picked} >= {lead})");
            conditions.extend(leads.iter().zip(0..).map(beats));
        }
        _ => conditions.push(format!("{class} == 0")),
    }
    Claim {
        subject: "the answer".into(),
        holds: format!("&{{{}}}", conditions.join(", ")),
        clocks: sums.iter().map(|sum| stage - cut.stage(sum.0)).max().unwrap_or(stage),
        shown: [result.clone()].into_iter().chain(totals).collect(),
        explain: Box::new(move |values| {
            let score =
                |number| Value(values[0].0[32 + number * score_bits..][..score_bits].to_vec()).signed();
            let shown = if scores > 0 {
                format!(" and the scores {:?}", Vec::from_iter((0..scores).map(score)))
            } else {
                String::new()
            };
            let totals = Vec::from_iter(values[1..].iter().map(Value::signed));
            format!(
                "where the model's totals are {totals:?}, the core gives class {}{shown}",
                values[0].field(0, 16)
            )
        }),
    }
}
