mod arrangement;

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use glyphwalk_gen::TableSize;
use glyphwalk_model::{Decision, Input, Model, Tree};
use serde::Serialize;
use serde_json::json;

use super::Outcome;
use crate::args::model_or_builtin;
use crate::console;

/// A longer list of trees is cut short, except in JSON.
const LISTED_TREES: usize = 32;

/// Show a model's sizes, depths and table, or draw one of its trees
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk inspect ocrb.gwm
  glyphwalk inspect ocrb.gwm --dot 0 --depth 5 | dot -Tsvg > tree.svg")]
pub struct Args {
    /// The model file [default: the built-in model]
    #[arg(value_name = "MODEL")]
    model: Option<PathBuf>,
    /// Print this tree, counted from 0, for Graphviz
    #[arg(long, value_name = "TREE", num_args = 0..=1, default_missing_value = "0", conflicts_with = "json")]
    dot: Option<usize>,
    /// Draw only this many tests down
    #[arg(long, value_name = "N", requires = "dot")]
    depth: Option<u32>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    arrangement: arrangement::Options,
}

/// Paths count tests, and each leaf once.
#[derive(Serialize)]
struct TreeFacts {
    nodes: usize,
    reject_leaves: usize,
    shortest_path: u32,
    mean_path: f64,
    depth: u32,
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let model = model_or_builtin(self.model.as_deref())?;
        if let Some(outcome) = self.arrangement.run(&model)? {
            return Ok(outcome);
        }
        if let Some(tree) = self.dot {
            let drawing = glyphwalk_import::tree_as_graphviz(&model, tree, self.depth.unwrap_or(u32::MAX));
            console::print(drawing.with_context(|| {
                format!("there is no tree {tree} among the model's {} pixel trees", model.trees().len())
            })?)?;
        } else if self.json {
            print_json(&model)?;
        } else {
            print_table(&model)?;
        }
        Ok(Outcome::Done)
    }
}

fn tree_facts(tree: &Tree) -> TreeFacts {
    let depths = tree.leaf_depths();
    TreeFacts {
        nodes: tree.nodes.len(),
        reject_leaves: tree.leaves.iter().filter(|leaf| leaf.class.is_none()).count(),
        shortest_path: depths.iter().copied().min().unwrap_or(0),
        mean_path: depths.iter().map(|&depth| f64::from(depth)).sum::<f64>() / depths.len() as f64,
        depth: depths.iter().copied().max().unwrap_or(0),
    }
}

fn input_name(model: &Model) -> &'static str {
    match model.input() {
        Input::Print(_) => "print",
        Input::Image(_) => "pictures",
        Input::Features(_) => "features",
        _ => "bits",
    }
}

/// The kind of decision, and its settings.
fn decision(model: &Model) -> (&'static str, Vec<(&'static str, String)>) {
    match model.decision() {
        Decision::TwoStage(rule) => {
            let (quorum, threshold) = (rule.first.quorum, rule.first.threshold.to_f64());
            let first = format!("{quorum} leaves that agree, each with an error under {threshold:.3}");
            let every_tree = if rule.every_tree { ", named by every tree" } else { "" };
            let second = format!(
                "K = -{:.1} bits, D = {:.1} bits{every_tree}",
                f64::from(rule.spread) / 16.0,
                f64::from(rule.tolerance) / 16.0
            );
            ("two-stage", vec![("first stage", first), ("second stage", second)])
        }
        Decision::Preclassifier(preclassifier) => ("preclassifier", preclassifier.summary()),
        Decision::Shapes(forest) => ("shapes", forest.summary()),
        _ => ("ensemble", Vec::new()),
    }
}

fn print_json(model: &Model) -> Result<()> {
    let table = TableSize::of(model).ok();
    console::print_json(&json!({
        "origin": model.origin(),
        "input": input_name(model),
        "decision": decision(model).0,
        "quantized": model.is_quantized(),
        "frame": { "width": model.frame().width, "height": model.frame().height },
        "classes": model.classes(),
        "nodes": model.node_count(),
        "node_bits": table.map(|table| table.node_bits),
        "table_bits": table.map(TableSize::bits),
        "trees": model.trees().iter().map(tree_facts).collect::<Vec<_>>(),
    }))
}

fn print_table(model: &Model) -> Result<()> {
    let separator = if model.classes().iter().all(|class| class.chars().count() == 1) { "" } else { ", " };
    let classes = model.classes().join(separator).replace(char::is_control, "\u{fffd}");
    let (kind, settings) = decision(model);
    let mut facts = vec![
        ("origin", model.origin().replace(char::is_control, " ")),
        ("input", format!("{}, in frames of {}", input_name(model), model.frame())),
        ("classes", format!("{}: {classes}", model.classes().len())),
        ("decision", kind.into()),
    ];
    facts.extend(settings);
    if let Ok(table) = TableSize::of(model) {
        facts.push(("trees", format!("{}, with {} nodes in all", model.trees().len(), model.node_count())));
        facts.push(("table", format!("{} bits: {} words of {}", table.bits(), table.nodes, table.node_bits)));
    }
    let mut text = String::new();
    facts
        .iter()
        .filter(|(_, fact)| !fact.is_empty())
        .try_for_each(|(name, fact)| writeln!(text, "{name:16}{fact}"))?;
    for (index, tree) in model.trees().iter().map(tree_facts).enumerate().take(LISTED_TREES) {
        let heading =
            if index == 0 { "\ntree    nodes  reject leaves  shortest path  mean path  depth\n" } else { "" };
        let TreeFacts { nodes, reject_leaves, shortest_path, mean_path, depth } = tree;
        writeln!(
            text,
            "{heading}{index:4}{nodes:9}{reject_leaves:15}{shortest_path:15}{mean_path:11.1}{depth:7}"
        )?;
    }
    if model.trees().len() > LISTED_TREES {
        writeln!(text, "and {} more", model.trees().len() - LISTED_TREES)?;
    }
    console::print(text)
}
