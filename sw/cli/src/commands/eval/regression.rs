use anyhow::Result;
use glyphwalk_data::{Regression, RegressionErrors, Set};
use glyphwalk_infer::Engine;
use glyphwalk_model::Model;
use glyphwalk_model::ensemble::Link;
use serde_json::{Value, json};

use crate::console;

/// Prints a regressor's errors on a set.
pub fn run(set: &Set, model: &Model, engine: &mut dyn Engine, json: bool) -> Result<()> {
    let regression = Regression::new(set, model, &set.values(model, engine)?)?;
    let errors = model.sum().filter(|sum| sum.link == Link::MultiLabel).map(|_| regression.unequal);
    let outputs = model.classes().iter().zip(&regression.outputs);
    if json {
        let mut all = as_json(&regression.all);
        all["samples"] = set.len().into();
        all["outputs"] = Value::from_iter(outputs.map(|(name, own)| (name, as_json(own))));
        errors.into_iter().for_each(|errors| all["errors"] = errors.into());
        return console::print_json(&all);
    }
    let mut text = format!("{:<17} {:>12}\n", "samples", set.len());
    text.extend(errors.map(|errors| format!("{:<17} {errors:>12}\n", "with a wrong label")));
    text += &as_text(&regression.all);
    if regression.outputs.len() > 1 {
        text.extend(outputs.map(|(name, own)| format!("\noutput {name}\n{}", as_text(own))));
    }
    console::print(text)
}

fn as_json(errors: &RegressionErrors) -> Value {
    json!({ "rmse": errors.rmse, "mae": errors.mae, "max_error": errors.max_error, "r2": errors.r2 })
}

fn as_text(errors: &RegressionErrors) -> String {
    let figures = [("RMSE", errors.rmse), ("MAE", errors.mae), ("largest error", errors.max_error)];
    let line = |(name, figure): (&str, f64)| match figure == 0.0 || (1e-3..1e6).contains(&figure.abs()) {
        true => format!("{name:<17} {figure:>12.6}\n"),
        false => format!("{name:<17} {figure:>12.4e}\n"),
    };
    figures.into_iter().chain(errors.r2.map(|r2| ("R²", r2))).map(line).collect()
}
