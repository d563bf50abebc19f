//! From a forest over numbers to a self-contained core.

use std::path::Path;

use anyhow::Result;
use glyphwalk_library::forest::{
    Branch, Choice, DecisionTree, Feature, Forest, InputType, Inputs, LeafValue, Link, Precision, Rule,
    Score, Split, SplitNode, Sum,
};
use glyphwalk_library::process::write_atomically;
use glyphwalk_library::{Bundle, Hardware, Model, QuantizeOptions, Set, SoftEngine, quantize};

use super::simulated;
use crate::console;

const FEATURES: [&str; 3] = ["celsius", "vibration", "amperes"];
const CLASSES: [&str; 3] = ["run", "service", "stop"];
const ROWS: usize = 200;
const SHOWN_ROWS: usize = 6;

/// Quantizes a forest, and labels synthetic rows in its simulated core. Returns whether that equals software.
pub fn run(folder: &Path) -> Result<bool> {
    console::note("quantizing a small forest for a pump, and labelling synthetic rows in its core");
    let float = Model::from_forest(pump_forest())?;
    let model = quantize(&float, &QuantizeOptions::new(vec![InputType::Unsigned(8)]), None)?.model;
    let mut hardware = Hardware::default();
    hardware.name = "pump".into();
    Bundle::new(&model, &hardware)?.write(folder)?;
    model.save(folder.join("pump.gwm"))?;

    // Steps that share no factor with the ranges spread the rows over them.
    let rows = Vec::from_iter((0..ROWS).map(|row| [20 + row * 37 % 101, row * 89 % 199, 5 + row * 13 % 41]));
    let lines = rows.iter().map(|[celsius, vibration, amperes]| format!("{celsius},{vibration},{amperes}\n"));
    let csv = folder.join("rows.csv");
    write_atomically(&csv, format!("{}\n{}", FEATURES.join(","), String::from_iter(lines)).as_bytes())?;

    let (set, mut core) = (Set::open_for(&csv, &model)?, simulated(&model, &hardware)?);
    let before = core.cycles();
    let in_core = set.classify(&model, &mut core)?;
    let cycles = (core.cycles() - before) as f64 / ROWS as f64;
    let in_software = set.classify(&float, &mut SoftEngine::new(&float))?;
    let agreeing = in_core.iter().zip(&in_software).filter(|(core, soft)| core.class == soft.class).count();

    let mut text = format!("\n{}  class from the core\n", FEATURES.join("  "));
    for ([celsius, vibration, amperes], verdict) in rows.iter().zip(&in_core).take(SHOWN_ROWS) {
        text += &format!("{celsius:7}  {vibration:9}  {amperes:7}  {}\n", model.label(verdict.class));
    }
    console::print(format_args!(
        "{text}
agreement   {agreeing} of {ROWS} rows get the floating-point forest's class from the core alone
speed       {cycles:.1} cycles a row, simulated
files       {}: pump.gwm, rows.csv, pump.v and its datasheet
",
        folder.display()
    ))?;
    Ok(agreeing == ROWS)
}

/// Made up for the demo, where a user would import a trained one.
fn pump_forest() -> Forest {
    // If the first split holds, the second chooses between the last two leaves.
    let tree = |[first, second]: [(u32, f64); 2], leaves: [(u16, f64); 3]| {
        let node = |(feature, threshold), no, yes| SplitNode {
            split: Split::above(feature, threshold, false),
            no,
            yes,
        };
        DecisionTree {
            root: Branch::Node(0),
            nodes: vec![
                node(first, Branch::Leaf(0), Branch::Node(1)),
                node(second, Branch::Leaf(1), Branch::Leaf(2)),
            ],
            leaves: leaves.map(|(class, weight)| LeafValue::Scores(vec![Score { class, weight }])).into(),
        }
    };
    let trees = vec![
        tree([(0, 70.5), (0, 95.5)], [(0, 0.83), (1, 1.12), (2, 2.61)]),
        tree([(1, 90.5), (1, 170.5)], [(0, 0.64), (1, 1.57), (2, 1.93)]),
        tree([(2, 30.5), (0, 80.5)], [(0, 0.41), (1, 0.72), (2, 1.38)]),
    ];
    let inputs = Inputs::Features(FEATURES.map(Feature::named).into(), Precision::Single);
    let rule = Rule::Sum(Sum::new(vec![0.0; CLASSES.len()], Choice::Highest, Link::LogOdds));
    let mut forest = Forest::new(inputs, CLASSES.map(String::from).into(), trees, rule);
    forest.origin = "made up for the demo".into();
    forest
}
