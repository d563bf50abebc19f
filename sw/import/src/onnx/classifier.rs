//! `TreeEnsembleClassifier`, which scikit-learn, XGBoost and LightGBM export.

use glyphwalk_model::ensemble::{Choice, Link, Precision};

use super::node_lists::NodeLists;
use super::proto::{Graph, Node};
use crate::converted::{Converted, scores_mut};

pub(super) fn read(graph: &Graph, node: &Node, precision: Precision) -> Result<Converted, String> {
    let own_labels = node.labels(&["classlabels_strings", "classlabels_int64s"])?;
    if own_labels.is_empty() {
        return Err("it has no class labels".into());
    }
    let nodes = NodeLists::new(node)?;
    let classes = graph.labels_at_output(node.output(), own_labels)?;
    let link = match node.attribute("post_transform").map(|attribute| &attribute.string[..]) {
        None | Some(b"NONE" | b"PROBIT") => Link::Shares,
        Some(b"LOGISTIC") => Link::Logistic,
        Some(_) => Link::LogOdds,
    };
    let mut forest = Converted::new(classes.len(), Choice::Highest, link, precision)?;
    forest.classes = classes;
    nodes.read_trees(node, "class", &mut forest)?;

    let (ids, weights) = (node.ints("class_ids"), node.numbers("class_weights")?);
    let base = node.numbers("base_values")?;
    let has_negative = weights.iter().any(|&weight| weight < 0.0);
    match (forest.classes.len(), ids.first()) {
        (2, Some(&column)) if ids.iter().all(|&id| id == column) => {
            one_column(&mut forest, column, &base, has_negative)?
        }
        (classes, _) if ![0, classes].contains(&base.len()) => {
            return Err(format!("it has {} base_values for {classes} classes", base.len()));
        }
        (classes, _) => {
            if classes == 2 {
                forest.warnings.push(
                    "both of its two classes have scores, and the higher wins; ONNX Runtime's label does not compare them"
                        .into(),
                );
            }
            if base.is_empty() {
                forest.sum.choice = Choice::HighestNamed;
            } else {
                forest.sum.base = base;
            }
        }
    }
    Ok(forest)
}

/// With two classes, exporters write one score, and mean it for the second whichever class they name.
fn one_column(forest: &mut Converted, column: i64, base: &[f64], has_negative: bool) -> Result<(), String> {
    if base.len() > 2 || column == 1 && base.iter().any(|&value| value != 0.0) {
        return Err("base_values beside the scores of the second class alone are not supported".into());
    }
    scores_mut(&mut forest.trees).flatten().for_each(|score| score.class = 1);
    if forest.sum.link == Link::Logistic {
        forest.sum.link = Link::LogOdds;
    }
    forest.sum.base[1] = base.first().copied().unwrap_or(0.0);
    // ONNX Runtime takes scores for probabilities if none is negative.
    forest.sum.choice = Choice::SecondAbove(if has_negative { 0.0 } else { 0.5 });
    if !has_negative && forest.sum.link == Link::LogOdds {
        forest.warnings.push(
            "no score is negative, so the second class needs a total above 0.5, as in ONNX Runtime; \
             the library that trained it needs one above 0, so import its own file from save_model"
                .into(),
        );
    }
    Ok(())
}
