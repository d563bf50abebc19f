//! CatBoost's export. Its graph leaves out the link of some losses, and makes a classifier of any model with several
//! outputs. But the file also holds the loss, so the model gets the rule that CatBoost's own file would give it.

use glyphwalk_model::ensemble::{Choice, Link, Precision};

use super::node_lists::NodeLists;
use super::proto::{Graph, Model, Node};
use super::regressor;
use crate::catboost::forest_for;
use crate::converted::{Converted, scores_mut};
use crate::document::{Value, json};

/// What CatBoost's JSON has as `model_info`, if CatBoost wrote the file and its parameters are still there.
pub(super) fn model_info(file: &Model) -> Option<Value> {
    let entries = file.metadata.iter().filter(|_| file.producer_name == "CatBoost").filter_map(|entry| {
        Some((
            str::from_utf8(&entry.key).ok()?.to_owned(),
            json::parse(str::from_utf8(&entry.value).ok()?).ok()?,
        ))
    });
    Some(Value::Object(entries.collect())).filter(|info| info.find("params").is_some())
}

pub(super) fn read(
    info: &Value,
    graph: &Graph,
    node: &Node,
    precision: Precision,
) -> Result<Converted, String> {
    let (mut forest, graphs_link) = if node.operator == "TreeEnsembleClassifier" {
        of_classifier(info, graph, node, precision)?
    } else {
        let mut forest = regressor::read(graph, node, precision)?;
        let (graphs_link, own) = (forest.sum.link, forest_for(info, forest.classes.len())?.sum);
        if (graphs_link, own.choice) == (Link::Identity, Choice::Values) {
            forest.sum.link = own.link;
        }
        (forest, graphs_link)
    };
    if forest.sum.link != graphs_link {
        forest.notes.push(
            "its graph lacks the link of its loss, so it predicts as CatBoost does, and not as ONNX Runtime"
                .into(),
        );
    }
    Ok(forest)
}

fn of_classifier(
    info: &Value,
    graph: &Graph,
    node: &Node,
    precision: Precision,
) -> Result<(Converted, Link), String> {
    let columns =
        node.ints("class_ids").iter().max().map_or(0, |&last| last.saturating_add(1).max(0) as usize);
    // With two classes, the first has the second's scores negated.
    let is_binary =
        columns == 2 && node.attribute("post_transform").is_some_and(|own| own.string == "LOGISTIC");
    let mut forest = forest_for(info, columns - usize::from(is_binary))?;
    let (first, base) = (forest.first_class(), node.numbers("base_values")?);
    if forest.classes.len() != columns || ![0, columns].contains(&base.len()) {
        return Err(format!("its {columns} columns of scores do not suit its loss"));
    }
    (forest.precision, forest.sum.precision) = (precision, precision);
    NodeLists::new(node)?.read_trees(node, "class", &mut forest)?;
    scores_mut(&mut forest.trees).for_each(|scores| scores.retain(|score| score.class >= first));
    forest.sum.base.iter_mut().zip(base).skip(first.into()).for_each(|(own, base)| *own = base);
    let labels = node.labels(&["classlabels_strings", "classlabels_int64s"])?;
    if forest.sum.choice != Choice::Values && labels.len() == columns {
        forest.classes = graph.labels_at_output(node.output(), labels)?;
    }
    Ok((forest, Link::LogOdds))
}
