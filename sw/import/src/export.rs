//! A model's parts as CSV: a tree for other tools, and what a host that is not written in Rust needs.

use std::fmt::Write;

use glyphwalk_files::escape_cell;
use glyphwalk_model::ensemble::{Choice, Condition, Precision};
use glyphwalk_model::{Branch, Decision, Input, Model};

/// Why a model has no such part.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct ExportError(String);

/// One tree as Casey and Nagy's node table, with the root in the first row. Classes count from 1.
pub fn nodes(model: &Model, tree: usize) -> Result<String, ExportError> {
    let count = model.trees().len();
    let missing = || ExportError(format!("there is no tree {tree}: the model has {count}, counted from 0"));
    let tree = model.trees().get(tree).ok_or_else(missing)?;
    let mut rows: Vec<(u32, [Branch; 2])> = Vec::new();
    let row_of = |branch| match branch {
        Branch::Node(node) => (
            tree.nodes[node as usize].pixel,
            [tree.nodes[node as usize].white, tree.nodes[node as usize].black],
        ),
        // The table has no way to write a tree without a test.
        Branch::Leaf(_) => (0, [branch; 2]),
    };
    rows.push(row_of(tree.root));
    let (mut table, mut written) = (String::from("pixel,white,black\n"), 0);
    while let Some(&(pixel, branches)) = rows.get(written) {
        let [white, black] = branches.map(|branch| match branch {
            Branch::Leaf(leaf) => tree.leaves[leaf as usize].class.map_or(0, |class| -1 - i64::from(class)),
            Branch::Node(_) => {
                rows.push(row_of(branch));
                rows.len() as i64
            }
        });
        line(&mut table, format_args!("{pixel},{white},{black}"));
        written += 1;
    }
    Ok(table)
}

/// The classes' labels, one a line, in order, as cells that a spreadsheet takes for text.
pub fn classes(model: &Model) -> String {
    // A negative number is no formula, and a host reads it back as it is.
    let cell = |class: &String| {
        if class.parse::<f64>().is_ok_and(f64::is_finite) { class.clone() } else { escape_cell(class, ',') }
    };
    model.classes().iter().map(|class| cell(class) + "\n").collect()
}

/// What each bit of the frame asks of a row of numbers.
pub fn tests(model: &Model) -> Result<String, ExportError> {
    let Input::Features(tests) = model.input() else {
        return Err(ExportError("the model reads pictures, so its bits are pixels and not tests".into()));
    };
    let mut table = String::from("bit,feature,test,value,if_missing\n");
    for (bit, test) in tests.tests().iter().enumerate() {
        let (name, values) = match &test.condition {
            Condition::Above(threshold) => ("above", std::slice::from_ref(threshold)),
            Condition::OneOf(members) => ("one_of", &members[..]),
            other => return Err(ExportError(format!("the table has no place for {other:?}"))),
        };
        let values = Vec::from_iter(values.iter().map(|&value| spelled(value, tests.precision()))).join(" ");
        line(
            &mut table,
            format_args!("{bit},{},{name},{values},{}", test.feature, u8::from(test.if_missing)),
        );
    }
    for feature in 0..tests.features() {
        for range in tests.missing(feature) {
            let [low, high] = range.map(|value| spelled(value, tests.precision()));
            line(&mut table, format_args!(",{feature},missing,{low} {high},"));
        }
    }
    Ok(table)
}

/// What each leaf adds to each class, then the rows of the rule that turns the sums into a class.
pub fn scores(model: &Model) -> Result<String, ExportError> {
    let Decision::Ensemble(ensemble) = model.decision() else {
        return Err(ExportError("the model does not decide by adding scores".into()));
    };
    let spelled = |value| spelled(value, ensemble.sum.precision);
    let mut table = String::from("tree,leaf,class,score\n");
    for (tree, leaves) in model.trees().iter().map(|tree| tree.leaves.len()).enumerate() {
        for leaf in 0..leaves {
            for score in ensemble.scores(tree, leaf) {
                line(&mut table, format_args!("{tree},{leaf},{},{}", score.class, spelled(score.weight)));
            }
        }
    }
    line(&mut table, format_args!("divisor,,,{}", ensemble.sum.divisor));
    for (class, &base) in ensemble.sum.base.iter().enumerate() {
        line(&mut table, format_args!("base,,{class},{}", spelled(base)));
    }
    if let Choice::SecondAbove(limit) = ensemble.sum.choice {
        line(&mut table, format_args!("above,,1,{}", spelled(limit)));
    }
    if ensemble.sum.unit != 1.0 {
        line(&mut table, format_args!("unit,,,{:?}", ensemble.sum.unit));
    }
    if model.is_regressor() {
        line(&mut table, format_args!("link,,,{}", format!("{:?}", ensemble.sum.link).to_lowercase()));
    }
    Ok(table)
}

/// The fewest digits that read back as the same number.
fn spelled(value: f64, precision: Precision) -> String {
    match precision {
        Precision::Single if precision.round(value) == value => format!("{:?}", value as f32),
        _ => format!("{value:?}"),
    }
}

fn line(table: &mut String, row: std::fmt::Arguments<'_>) {
    writeln!(table, "{row}").expect("a string takes any text");
}
