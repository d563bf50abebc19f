//! The unrolled core of a quantized model: features in, and a class or values out.

use glyphwalk_hdl::netlist::{Expr, Module};
use glyphwalk_hdl::protocol::status;
use glyphwalk_model::ensemble::{IntegerEnsemble, IntegerRule};

use super::adders::{self, Columns, Operand, Step};
use super::argmax::argmax;
use super::comparators::{Comparators, feature_word, in_words};
use super::pipeline::{Pipeline, Word, bits_of};
use super::selection::select;
use super::stream::{Core, Streams, TREES};
use super::tables::{Plan, Table};
use crate::interface::{Interface, Results};
use crate::outline::{Addition, Outline, Sum, TableClaim, Term};

pub(super) fn core(model: &IntegerEnsemble, interface: &Interface, depth: usize) -> Core {
    let Results::Answer { scores, score_bits } = interface.results else {
        unreachable!("it is self-contained")
    };
    let plan = Plan::new(model, scores > 0);
    let is_wide = plan.is_for_wide_luts();
    let about = "Compares the features, looks up each tree's leaf, adds the leaves and picks the class. \
        A name that ends in _sN is a value that has been carried on to stage N.";
    let mut pipeline = Pipeline::new(Module::new("trees", about), depth);
    let row = pipeline.module.input("row", model.row_bits(), "The features, the first lowest.");
    let row = pipeline.adopt("row", row, 0, 0);
    let tests = compare(&mut pipeline, model, &plan, row);

    pipeline.module.section("Trees. Each gives its leaf's score with an offset, so that none is negative.");
    let mut tables = Vec::new();
    for (number, sum) in plan.sums.iter().enumerate() {
        tables.push(Vec::from_iter(
            sum.tables.iter().map(|table| look_up(&mut pipeline, table, number, &tests, is_wide)),
        ));
    }
    pipeline.module.section(&format!(
        "Sums. Each is a total{}. Bits of equal weight are added as they come, whichever tree gave them. \
         Adders share carry chains: a place that has the same bit in both operands ends one adder with its \
         carry out, and is the next one's carry in.",
        less(plan.floor)
    ));
    let add = if is_wide { adders::count_and_add } else { adders::add };
    let steps = add(&mut pipeline, columns(&plan, &tables));
    let sums = Vec::from_iter(steps.iter().flat_map(|steps| Some(steps.last()?.result.0.word)));

    pipeline.module.section("The answer.");
    let class = match model.rule {
        _ if plan.difference || model.rule == IntegerRule::Sign => {
            Some(Comparators::default().word_at_least(&mut pipeline, sums[0], (1 - plan.floor) as u64))
        }
        IntegerRule::Highest if sums.len() > 1 => Some(argmax(&mut pipeline, &sums, is_wide)),
        IntegerRule::Highest => Some(pipeline.define(("only_class", ""), &[], 0, |_| Expr::bit(false))),
        _ => None,
    };
    let parts = Vec::from_iter(class.into_iter().chain(sums.iter().copied().take(scores)));
    let answer = pipeline
        .define(("answer", ""), &parts, 0, |stage| Expr::concat(parts.iter().map(|&part| stage.word(part))));
    let stages = pipeline.stage(answer) + 1;
    let result = pipeline.delayed(answer, stages);
    pipeline.module.output("result", &result, "The class, and above it any sums that are shown.");

    let class_bits = class.map_or(0, |class| pipeline.bits(class));
    let sum_bits = plan.sums.first().map_or(0, |sum| sum.bits);
    let outline = outline(&pipeline, &plan, row, &tables, &steps);
    let top = wrap(interface, pipeline.module, stages, |result| {
        let score = |number: usize| {
            let sum = result.slice(class_bits + number * sum_bits, sum_bits);
            Expr::concat([sum.slice(0, sum_bits - 1), !&sum.get(sum_bits - 1)])
        };
        let scores = (0..scores).map(|number| score(number).sign_extend(score_bits));
        (result.slice(0, class_bits), status::DECIDED, Expr::concat(scores))
    });
    Core { top, stages, outline, memories: Vec::new() }
}

/// Puts streams round a pipeline whose ports are `advance`, `row` and `result`. From the result, `spread` makes
/// the class, the status of a well framed sample, and all that stands above bit 31.
pub(super) fn wrap(
    interface: &Interface,
    trees: Module,
    stages: usize,
    spread: impl FnOnce(&Expr) -> (Expr, u32, Expr),
) -> Module {
    let about = format!("It answers {} clocks after a sample's last beat.", stages + 1);
    let mut streams = Streams::new(&about, interface);
    let advance = streams.advance.clone();
    streams.module.assign(&streams.accept, &advance);
    let trees = streams.module.instance(
        TREES,
        trees,
        &[("advance", advance.clone()), ("row", streams.sample.clone())],
    );
    let valid = streams.track(&streams.valid.clone(), stages, &Expr::bit(false));
    let framed = streams.module.described_register("framed", stages, "Which of those had tlast in place.");
    let moved = Expr::concat([streams.framed.clone(), framed.slice(0, stages - 1)]);
    streams.module.assign(&framed, &advance.select(&moved, &framed));
    streams.finish(&valid, &Expr::concat([framed.get(stages - 1), trees.get("result")]), |word| {
        let (class, usual, above) = spread(&word.slice(1, word.bits() - 1));
        let status =
            word.get(0).select(&Expr::number(usual.into(), 2), &Expr::number(status::BAD_FRAME.into(), 2));
        (Expr::concat([class.resize(status::AT), status.resize(32 - status::AT), above]), Expr::bit(true))
    })
}

/// For each of the model's tests, its wire, if some table asks it.
fn compare(pipeline: &mut Pipeline, model: &IntegerEnsemble, plan: &Plan, row: Word) -> Vec<Option<Word>> {
    pipeline.module.section("Comparisons. x3_7_4_ge_9 says that bits 7:4 of feature 3 are at least 9.");
    let mut is_asked = vec![false; model.tests.len()];
    for table in plan.sums.iter().flat_map(|sum| &sum.tables) {
        table.diagram.nodes.iter().for_each(|node| is_asked[node.test] = true);
    }
    let (mut comparators, mut features) = (Comparators::default(), vec![None; model.features.len()]);
    let mut build = |number: usize| {
        let test = &model.tests[number];
        let feature =
            *features[test.feature].get_or_insert_with(|| feature_word(pipeline, model, test.feature, row));
        let input_type = model.features[test.feature].encoding.input_type;
        let outcome = comparators.test(pipeline, &format!("test{number}"), test, (feature, input_type));
        pipeline.describe(outcome, &in_words(model, test));
        outcome
    };
    let tests = Vec::from_iter((0..model.tests.len()).map(|number| is_asked[number].then(|| build(number))));
    // Yosys maps a tree over comparisons of two levels to four levels in all, and not three.
    let deep = Vec::from_iter(tests.iter().flatten().filter(|&&test| pipeline.levels(test) == 2));
    deep.into_iter().for_each(|&test| pipeline.allow_for(test, 1));
    tests
}

/// How a comment says that a number has been taken away.
fn less(number: i64) -> String {
    match number {
        0 => String::new(),
        1.. => format!(", less {number}"),
        _ => format!(", plus {}", -number),
    }
}

fn look_up(
    pipeline: &mut Pipeline,
    table: &Table,
    sum: usize,
    tests: &[Option<Word>],
    is_wide: bool,
) -> Word {
    let trees = Vec::from_iter(table.trees.iter().map(usize::to_string)).join(" + ");
    let comment = format!("Tree {trees}{}.", less(table.offset));
    let names = (&*format!("sum{sum}_tree{}", table.trees[0]), &*comment);
    let test = |number: usize| tests[number].expect("every test that is asked was built").bit(0);
    if !(is_wide && table.is_one_wide_lut()) {
        return select(pipeline, names, (&table.diagram, table.offset, bits_of(table.mask())), &test);
    }
    let value = |cell: u64| {
        table.diagram.value(|test| cell >> table.tests.partition_point(|&own| own < test) & 1 == 1)
    };
    let truth = (0..1 << table.tests.len()).map(|cell| u64::from(value(cell) != table.offset) << cell).sum();
    let inputs = Vec::from_iter(table.tests.iter().map(|&number| test(number).word));
    let truth = pipeline.truth_table((&format!("{}_truth", names.0), names.1), truth, inputs.len());
    pipeline.define((names.0, ""), &inputs, 1, |stage| {
        let bit = truth.shift_right(&Expr::concat(inputs.iter().map(|&word| stage.word(word)))).get(0);
        Expr::concat([Expr::zeros(table.mask().trailing_zeros() as usize), bit])
    })
}

fn columns(plan: &Plan, tables: &[Vec<Word>]) -> Vec<Columns> {
    let of_sum = plan.sums.iter().zip(tables).map(|(sum, words)| {
        let masks = sum.tables.iter().map(Table::mask).zip(words.iter().copied().map(Some));
        let mut columns = vec![std::collections::BTreeSet::new(); sum.bits];
        for (mask, word) in masks.chain([(sum.constant, None)]) {
            for (place, column) in columns.iter_mut().enumerate().filter(|(place, _)| mask >> place & 1 == 1)
            {
                column.insert(word.map_or(Operand::One, |word| Operand::Bit(word.bit(place))));
            }
        }
        columns
    });
    of_sum.collect()
}

fn outline(
    pipeline: &Pipeline,
    plan: &Plan,
    row: Word,
    tables: &[Vec<Word>],
    steps: &[Vec<Step>],
) -> Outline {
    let mut outline = Outline::new(TREES, pipeline.signal(row));
    let mut numbers = std::collections::HashMap::new();
    let mut signals = std::mem::take(&mut outline.signals);
    let mut number = |word: Word| {
        *numbers.entry(word).or_insert_with(|| {
            signals.push(pipeline.signal(word));
            signals.len() - 1
        })
    };
    for ((sum, words), steps) in plan.sums.iter().zip(tables).zip(steps) {
        let claim = |(table, &word): (&Table, _)| TableClaim {
            signal: number(word),
            trees: table.trees.clone(),
            offset: table.offset,
            most: table.most(),
            mask: table.mask(),
        };
        let tables = sum.tables.iter().zip(words).map(claim).collect();
        let addition = |step: &Step| {
            let (mut inputs, mut constant) = (Vec::new(), 0);
            for &(operand, column) in &step.inputs {
                match operand {
                    Operand::Bit(bit) => inputs.push(Term(number(bit.word), bit.index, column)),
                    Operand::One => constant += 1 << column,
                }
            }
            let (first, column, bits) = step.result;
            Addition { inputs, constant, result: Term(number(first.word), first.index, column), bits }
        };
        outline.sums.push(Sum { tables, additions: steps.iter().map(addition).collect() });
    }
    Outline { signals, difference: plan.difference, ..outline }
}
