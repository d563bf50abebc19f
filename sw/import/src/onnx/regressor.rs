//! `TreeEnsembleRegressor`, and the arithmetic that exporters put after it.

use glyphwalk_model::ensemble::{Choice, Link, Precision};

use super::graph::{LONGEST_CHAIN, RESHAPING};
use super::node_lists::NodeLists;
use super::proto::{DOUBLE, FLOAT, Graph, Node};
use crate::converted::Converted;
use crate::document::index;

pub(super) fn read(graph: &Graph, node: &Node, precision: Precision) -> Result<Converted, String> {
    let word = |name| node.attribute(name).map(|attribute| String::from_utf8_lossy(&attribute.string));
    let link = match word("post_transform").as_deref() {
        None | Some("NONE") => Link::Identity,
        Some("LOGISTIC") => Link::Logistic,
        Some("SOFTMAX") => Link::LogOdds,
        Some(other) => return Err(format!("the post_transform {other:?} of a regressor is not supported")),
    };
    let targets = node.int("n_targets").unwrap_or(1).max(0) as usize;
    let mut forest = Converted::new(targets, Choice::Values, link, precision)?;
    NodeLists::new(node)?.read_trees(node, "target", &mut forest)?;
    match word("aggregate_function").as_deref() {
        None | Some("SUM") => {}
        Some("AVERAGE") => forest.sum.divisor = forest.trees.len() as u32,
        Some(other) => return Err(format!("the aggregate_function {other} is not supported")),
    }
    match node.numbers("base_values")? {
        base if base.is_empty() => {}
        base if base.len() == targets => forest.sum.base = base,
        base => return Err(format!("it has {} base_values for {targets} targets", base.len())),
    }
    follow_values(graph, node.output(), &mut forest)?;
    Ok(forest)
}

/// Follows a regressor's totals to the graph's output, through a mean and a link function.
pub(super) fn follow_values<'g>(
    graph: &'g Graph,
    mut value: &'g str,
    forest: &mut Converted,
) -> Result<(), String> {
    let sum = &mut forest.sum;
    for _ in 0..LONGEST_CHAIN {
        let Some(node) = graph.consumers(value).next().filter(|_| !graph.is_output(value)) else {
            return Ok(());
        };
        let operand = graph.constant(node.input(1)).map(|constant| constant.numbers()).transpose()?;
        let is_linear = sum.link == Link::Identity;
        let is_bare = is_linear && sum.base.iter().all(|&base| base == 0.0);
        match (&*node.operator, operand.as_deref()) {
            (operator, _) if RESHAPING.contains(&operator) => {}
            ("Cast", _) if matches!(node.int("to").map(|to| to as i32), Some(FLOAT | DOUBLE)) => {}
            ("Exp", _) if is_linear => sum.link = Link::Exp,
            ("Sigmoid", _) if is_linear => sum.link = Link::Logistic,
            ("Add", Some(base)) if is_bare && base.len() == sum.base.len() => sum.base = base.to_vec(),
            ("Div", Some(&[count])) if is_bare && sum.divisor == 1 && index(count).is_some() => {
                sum.divisor = count as u32;
            }
            (other, _) => return Err(format!("this {other} after the trees is not supported")),
        }
        value = node.output();
    }
    Err("its operators form a cycle".into())
}
