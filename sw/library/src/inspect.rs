use glyphwalk_gen::TableSize;
pub use glyphwalk_model::shapes::Finding;
use glyphwalk_model::{Decision, Tree};
use serde::Serialize;

use crate::error::invalid;
use crate::{Error, Frame, FrameSize, Input, Model};

/// A model's kind and sizes. Serialized, it is what `inspect --json` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ModelFacts {
    /// The labels, or the names of a regressor's outputs.
    pub classes: Vec<String>,
    /// `two-stage`, `ensemble`, `preclassifier` or `shapes`.
    pub decision: &'static str,
    /// The decision's settings, each by name and in words.
    #[serde(skip)]
    pub settings: Vec<(&'static str, String)>,
    /// The size of the frames that its engines take.
    pub frame: FrameSize,
    /// `print`, `pictures`, `features` or `bits`.
    pub input: &'static str,
    /// The width of a walker's table, if a walker can run the model.
    pub node_bits: Option<usize>,
    /// The splits of all trees together.
    pub nodes: usize,
    /// How the model was made.
    pub origin: String,
    /// Whether it is in integers.
    pub quantized: bool,
    /// The size of that table.
    pub table_bits: Option<usize>,
    /// One for each tree.
    pub trees: Vec<TreeFacts>,
}

/// One tree's sizes. Paths count tests, and each leaf once.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct TreeFacts {
    /// Its longest path.
    pub depth: u32,
    /// The mean of its paths.
    pub mean_path: f64,
    /// Its splits.
    pub nodes: usize,
    /// The leaves that name no class.
    pub reject_leaves: usize,
    /// Its shortest path.
    pub shortest_path: u32,
}

impl ModelFacts {
    /// Counts them.
    pub fn of(model: &Model) -> Self {
        let (table, (decision, settings)) = (TableSize::of(model).ok(), decision(model));
        Self {
            classes: model.classes().to_vec(),
            decision,
            settings,
            frame: model.frame(),
            input: match model.input() {
                Input::Print(_) => "print",
                Input::Image(_) => "pictures",
                Input::Features(_) => "features",
                Input::Screen(_) => "screen",
                _ => "bits",
            },
            node_bits: table.map(|table| table.node_bits),
            nodes: model.node_count(),
            origin: model.origin().into(),
            quantized: model.is_quantized(),
            table_bits: table.map(TableSize::bits),
            trees: model.trees().iter().map(tree_facts).collect(),
        }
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

/// The arrangement of tags that one tree of a shape forest finds in a glyph.
pub fn find_arrangement(model: &Model, tree: usize, glyph: Frame<'_>) -> Result<Finding, Error> {
    let Decision::Shapes(forest) = model.decision() else {
        return Err(invalid("only a model from `train --method shapes` has arrangements"));
    };
    Finding::new(model, tree, glyph)
        .ok_or_else(|| invalid(format!("the model's trees are 0 to {}", forest.trees.len() - 1)))
}
