//! CatBoost's model, as `save_model(format="json")` writes it.
//!
//! CatBoost compares in single precision and adds in double. A total is the trees' sum times a scale, plus a bias.

mod splits;
mod tree;

use glyphwalk_model::Model;
use glyphwalk_model::ensemble::{Choice, Link, Precision};

use crate::ImportOptions;
use crate::converted::Converted;
use crate::document::{Value, index};
use splits::Splits;
use tree::Leaves;

pub(super) fn read(root: &Value, options: &ImportOptions) -> Result<Converted, String> {
    let (oblivious, nested) =
        (root.optional("oblivious_trees", Value::list)?, root.optional("trees", Value::list)?);
    let trees = oblivious.or(nested).unwrap_or_default();
    let totals =
        tree::totals(trees.first().ok_or("it has no trees")?).map_err(|cause| format!("tree 0: {cause}"))?;
    let mut forest = forest_for(root.find("model_info").unwrap_or(&Value::Null), totals)?;
    forest.precision = Precision::Single;
    let (scale, bias) = scale_and_bias(root).ok_or("scale_and_bias is not a number and a list of them")?;
    if ![0, 1, totals].contains(&bias.len()) {
        return Err(format!("it has {} biases for {totals} outputs", bias.len()));
    }
    let first = forest.first_class();
    forest.sum.base[first.into()..]
        .iter_mut()
        .zip(bias.iter().cycle())
        .for_each(|(base, &bias)| *base = bias);

    let splits = Splits::new(root.get("features_info", Ok)?, &mut forest, options)?;
    let read = if oblivious.is_some() { tree::oblivious } else { tree::nested };
    for tree in trees {
        forest.add_tree(read(tree, &splits, Leaves { first, totals, scale }))?;
    }
    Ok(forest)
}

fn scale_and_bias(root: &Value) -> Option<(f64, &[f64])> {
    match root.find("scale_and_bias") {
        None => Some((1.0, &[])),
        Some(both) if let Ok(both) = both.numbers() => both.split_first().map(|(&scale, bias)| (scale, bias)),
        Some(both) => match both.list().ok()? {
            [scale, bias] => Some((scale.number().ok()?, bias.numbers().ok()?)),
            _ => None,
        },
    }
}

/// A forest with the loss function's rule and the model's classes, and no trees yet.
pub(super) fn forest_for(info: &Value, totals: usize) -> Result<Converted, String> {
    let loss = ["params", "loss_function", "type"].iter().try_fold(info, |value, key| value.find(key));
    let loss = loss.and_then(|loss| loss.text().ok());
    let labels = info.find("class_params").or(info.find("multiclass_params")).map(labels).transpose()?;
    let labels = labels.filter(|labels| !labels.is_empty());
    let threshold = info.optional("binclass_probability_threshold", Value::number)?.unwrap_or(0.5);
    let two_classes = (Choice::SecondAbove((threshold / (1.0 - threshold)).ln()), Link::LogOdds);
    let (choice, link) = match loss.unwrap_or_default() {
        "MultiLogloss" | "MultiCrossEntropy" => (Choice::Values, Link::MultiLabel),
        "Logloss" | "CrossEntropy" | "Focal" => two_classes,
        "MultiClass" => (Choice::Highest, Link::LogOdds),
        "MultiClassOneVsAll" => (Choice::Highest, Link::Logistic),
        "Poisson" | "Tweedie" => (Choice::Values, Link::Exp),
        "RMSEWithUncertainty" => {
            return Err("the loss RMSEWithUncertainty is not supported: train with RMSE".into());
        }
        _ if labels.is_none() => (Choice::Values, Link::Identity),
        _ if totals == 1 => two_classes,
        _ => (Choice::Highest, Link::LogOdds),
    };
    let mut forest = Converted::new(totals, choice, link, Precision::Double)?;
    match labels {
        Some(labels) if labels.len() == forest.classes.len() => forest.classes = labels,
        Some(labels) if choice != Choice::Values => {
            return Err(format!("it has {} labels for {} classes", labels.len(), forest.classes.len()));
        }
        None if loss.is_none() => forest.warnings.push("it names no loss, so it gives its raw values".into()),
        _ => {}
    }
    forest.origin = format!("imported from CatBoost, {}", loss.unwrap_or("raw values"));
    Ok(forest)
}

/// The label of each class, as Python prints it.
fn labels(parameters: &Value) -> Result<Vec<String>, String> {
    let names = parameters.optional("class_names", Value::labels)?.unwrap_or_default();
    let kind = parameters.optional("class_label_type", Value::text)?;
    let label = |&number: &f64| {
        let name = if names.is_empty() { number.to_string() } else { names.get(index(number)?)?.clone() };
        Some(match (kind, name.parse::<f64>()) {
            (Some("Boolean"), Ok(value)) => if value == 0.0 { "False" } else { "True" }.into(),
            (Some("Float"), Ok(value)) => format!("{value:?}"),
            _ => name,
        })
    };
    let numbers = parameters.optional("class_to_label", Value::numbers)?.unwrap_or_default();
    let labels = (numbers.len() <= Model::MAX_CLASSES).then(|| numbers.iter().map(label).collect());
    labels.flatten().ok_or_else(|| "class_to_label does not suit class_names".into())
}
