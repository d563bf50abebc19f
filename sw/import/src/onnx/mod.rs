//! ONNX's tree operators. Where the standard leaves a choice, answers follow ONNX Runtime on one thread.

mod catboost;
mod classifier;
mod faults;
mod graph;
mod node_lists;
mod preprocessing;
mod proto;
mod regressor;
mod tree_ensemble;

use glyphwalk_model::ensemble::{Choice, Score};
use prost::Message;
use prost::bytes::Bytes;

use crate::ImportOptions;
use crate::converted::{Converted, scores_mut};
use crate::scaling::fold_trees;
use preprocessing::Preprocessing;

/// The inputs that a warning names.
const LISTED: usize = 5;

pub(super) fn read(bytes: Vec<u8>, options: &ImportOptions) -> Result<Converted, String> {
    let file = proto::Model::decode(Bytes::from(bytes))
        .map_err(|error| format!("it is not ONNX, or is damaged: {error}"))?;
    let graph = file.graph.as_ref().ok_or("it is not ONNX, or is cut short: it has no graph")?;
    let node = graph.trees()?;
    let before = Preprocessing::new(graph, node, options.features.as_ref().map(Vec::len))?;
    let read = match &*node.operator {
        "TreeEnsembleClassifier" => classifier::read,
        "TreeEnsembleRegressor" => regressor::read,
        _ => tree_ensemble::read,
    };
    let mut forest = match catboost::model_info(&file) {
        Some(info) => catboost::read(&info, graph, node, before.compared)?,
        None => read(graph, node, before.compared)?,
    };
    faults::report(&file, node, &mut forest);
    tidy_scores(&mut forest)?;
    forest.set_features(before.features, &before.names, options)?;
    if !before.unused.is_empty() {
        let unused = Vec::from_iter(before.unused.iter().take(LISTED).map(|name| format!("{name:?}")));
        let more = if before.unused.len() > LISTED { ", ..." } else { "" };
        forest.warnings.push(format!(
            "the trees do not read some of its inputs ({}{more}): leave those out of rows that have no header",
            unused.join(", ")
        ));
    }
    forest.precision = before.precision;
    fold_trees(&mut forest.trees, before.compared, before.precision, &before.columns)?;
    let origin =
        format!("imported from {} by {} {}", node.operator, file.producer_name, file.producer_version);
    forest.origin = origin.trim_end().trim_end_matches(" by").to_owned();
    Ok(forest)
}

/// Sorts each leaf's scores, and drops those of 0 where that cannot change a label.
fn tidy_scores(forest: &mut Converted) -> Result<(), String> {
    let is_share = |scores: &mut Vec<Score>| {
        scores.iter().all(|score| score.weight >= 0.0) && scores.iter().any(|score| score.weight > 0.0)
    };
    if forest.sum.choice == Choice::HighestNamed && scores_mut(&mut forest.trees).all(is_share) {
        forest.sum.choice = Choice::Highest;
    }
    let keeps_zeros = forest.sum.choice == Choice::HighestNamed;
    for scores in scores_mut(&mut forest.trees) {
        scores.retain(|score| keeps_zeros || score.weight != 0.0);
        scores.sort_by_key(|score| score.class);
        if scores.windows(2).any(|pair| pair[0].class == pair[1].class) {
            return Err("a leaf that scores one class twice is not supported".into());
        }
    }
    Ok(())
}

fn same_lengths(prefix: &str, lengths: impl IntoIterator<Item = usize>) -> Result<(), String> {
    let lengths = Vec::from_iter(lengths);
    if lengths.iter().all(|&length| length == lengths[0]) {
        Ok(())
    } else {
        Err(format!("its {prefix}_* attributes differ in length: {lengths:?}"))
    }
}
