mod arrangement;

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use glyphwalk_library::{ModelFacts, TreeFacts, tree_as_graphviz};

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

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let model = model_or_builtin(self.model.as_deref())?;
        if let Some(outcome) = self.arrangement.run(&model)? {
            return Ok(outcome);
        }
        if let Some(tree) = self.dot {
            let drawing = tree_as_graphviz(&model, tree, self.depth.unwrap_or(u32::MAX));
            console::print(drawing.with_context(|| {
                format!("there is no tree {tree} among the model's {} pixel trees", model.trees().len())
            })?)?;
        } else if self.json {
            console::print_json(&ModelFacts::of(&model))?;
        } else {
            print_table(ModelFacts::of(&model))?;
        }
        Ok(Outcome::Done)
    }
}

fn print_table(model: ModelFacts) -> Result<()> {
    let separator = if model.classes.iter().all(|class| class.chars().count() == 1) { "" } else { ", " };
    let classes = model.classes.join(separator).replace(char::is_control, "\u{fffd}");
    let mut facts = vec![
        ("origin", model.origin.replace(char::is_control, " ")),
        ("input", format!("{}, in frames of {}", model.input, model.frame)),
        ("classes", format!("{}: {classes}", model.classes.len())),
        ("decision", model.decision.into()),
    ];
    facts.extend(model.settings);
    if let Some((bits, node_bits)) = model.table_bits.zip(model.node_bits) {
        facts.push(("trees", format!("{}, with {} nodes in all", model.trees.len(), model.nodes)));
        facts.push(("table", format!("{bits} bits: {} words of {node_bits}", bits / node_bits)));
    }
    let mut text = String::new();
    facts
        .iter()
        .filter(|(_, fact)| !fact.is_empty())
        .try_for_each(|(name, fact)| writeln!(text, "{name:16}{fact}"))?;
    for (index, tree) in model.trees.iter().enumerate().take(LISTED_TREES) {
        let heading =
            if index == 0 { "\ntree    nodes  reject leaves  shortest path  mean path  depth\n" } else { "" };
        let TreeFacts { nodes, reject_leaves, shortest_path, mean_path, depth, .. } = tree;
        writeln!(
            text,
            "{heading}{index:4}{nodes:9}{reject_leaves:15}{shortest_path:15}{mean_path:11.1}{depth:7}"
        )?;
    }
    if model.trees.len() > LISTED_TREES {
        writeln!(text, "and {} more", model.trees.len() - LISTED_TREES)?;
    }
    console::print(text)
}
