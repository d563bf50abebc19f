//! XGBoost's model, as `save_model` writes it in JSON or UBJSON from version 1.0 on.
//!
//! XGBoost compares and adds in single precision. It starts from the base score, and adds the trees in order.

mod categories;
mod objective;
mod tree;

use glyphwalk_model::ClassId;

use crate::converted::{Converted, scores_mut};
use crate::document::{Value, index, json};
use crate::{ImportOptions, Iterations};
use objective::Objective;

pub(super) fn read(root: &Value, options: &ImportOptions) -> Result<Converted, String> {
    let learner = root.get("learner", Ok)?;
    let (booster, parameters) =
        (learner.get("gradient_booster", Ok)?, learner.get("learner_model_param", Ok)?);
    let model = trees_of(booster)?;
    let version = root.optional("version", Value::numbers)?.unwrap_or_default();
    let attributes = learner.find("attributes").unwrap_or(&Value::Null);
    // What XGBClassifier and its kin keep of themselves.
    let wrapper = attributes.optional("scikit_learn", Value::text)?.map(json::parse).transpose();
    let wrapper = wrapper.map_err(|cause| format!("its attribute scikit_learn: {cause}"))?;

    let count = |key| parameters.optional(key, Value::count).map(|count| count.unwrap_or(0));
    let totals = count("num_class")?.max(count("num_target")?).max(1);
    let name = learner.get("objective", Ok)?.get("name", Value::text);
    let name = name.map_err(|cause| format!("the objective's {cause}"))?;
    let objective =
        Objective { name, totals, version, is_classifier: wrapper.as_ref().and_then(is_classifier) };
    let mut forest = objective.forest()?;
    let names = learner.optional("feature_names", Value::labels)?.unwrap_or_default();
    forest.set_features(parameters.get("num_feature", Value::count)?, &names, options)?;
    let dotted = Vec::from_iter(version.iter().take(3).map(f64::to_string)).join(".");
    forest.origin = format!("imported from XGBoost {dotted}, {name}");

    let (trees, groups) = (model.get("trees", Value::list)?, model.get("tree_info", Value::numbers)?);
    if groups.len() != trees.len() {
        return Err(format!("tree_info has {} entries for {} trees", groups.len(), trees.len()));
    }
    let best = trees_up_to_best(attributes, model, totals)?.filter(|&best| best < trees.len());
    let kept = match (best, options.iterations, &wrapper) {
        (None, ..) | (_, Some(Iterations::All), _) => trees.len(),
        (Some(best), Some(Iterations::Best), _) | (Some(best), None, Some(_)) => best,
        (Some(best), None, None) => {
            forest.warnings.push(format!(
                "it stopped early, and all {} trees are kept, as Booster.predict does; \
                 --iterations best keeps the first {best}, as XGBClassifier and XGBRegressor do",
                trees.len()
            ));
            trees.len()
        }
    };
    // Later versions keep dart's weights in the model, and earlier ones beside it.
    let weights = model.find("weight_drop").or(booster.find("weight_drop"));
    let weights = weights.map(Value::numbers).transpose().map_err(|cause| format!("weight_drop {cause}"))?;
    for (place, (tree, &group)) in trees.iter().zip(groups).take(kept).enumerate() {
        let weight = weights.and_then(|weights| weights.get(place)).map_or(1.0, |&weight| weight as f32);
        let group = index(group).filter(|&group| group < totals);
        let group =
            group.ok_or_else(|| format!("tree {place} is for a class beyond the model's {totals}"))?;
        forest.add_tree(tree::read(tree, forest.first_class() + group as ClassId, totals, weight))?;
    }
    start_from(&mut forest, &objective.base_totals(parameters.get("base_score", Value::text)?)?);
    categories::read(&mut forest, model, version)?;
    // XGBoost numbers a data frame's categories before it looks for missing values.
    forest.compares_missing_with_codes = true;
    options.missing.into_iter().for_each(|value| forest.count_as_missing(value));
    wrapper.iter().for_each(|wrapper| heed_old_wrapper(&mut forest, wrapper));
    Ok(forest)
}

fn trees_of(booster: &Value) -> Result<&Value, String> {
    let name = booster.get("name", Value::text).map_err(|cause| format!("the booster's {cause}"))?;
    let booster = match name {
        "gbtree" => booster,
        "dart" => booster.get("gbtree", Ok)?,
        other => return Err(format!("the booster {other:?} has no trees: train with booster=\"gbtree\"")),
    };
    booster
        .find("model")
        .ok_or_else(|| "it is XGBoost's configuration, without trees: call save_model".into())
}

fn is_classifier(wrapper: &Value) -> Option<bool> {
    let kind = ["_estimator_type", "type"].iter().find_map(|key| wrapper.find(key)?.text().ok())?;
    Some(kind.to_lowercase().ends_with("classifier"))
}

/// Before version 2.0 the wrapper kept its labels and its missing value.
fn heed_old_wrapper(forest: &mut Converted, wrapper: &Value) {
    let labels = wrapper.get("classes_", Value::labels).ok();
    if let Some(labels) = labels.filter(|labels| labels.len() == forest.classes.len()) {
        forest.classes = labels;
    }
    if let Ok(missing) = wrapper.get("missing", Value::number) {
        forest.count_as_missing(missing);
    }
}

/// The trees of the rounds up to the best, if training stopped early.
fn trees_up_to_best(attributes: &Value, model: &Value, totals: usize) -> Result<Option<usize>, String> {
    let Some(best) = attributes.optional("best_iteration", Value::count)? else { return Ok(None) };
    if let Some(starts) = model.optional("iteration_indptr", Value::numbers)? {
        return Ok(starts.get(best + 1).copied().and_then(index));
    }
    // Before version 1.6 only the order of the trees, or an attribute, shows how many grew side by side.
    let stated = model.get("gbtree_model_param", Ok)?.optional("num_parallel_tree", Value::count)?;
    let parallel = match stated {
        Some(parallel) => parallel,
        None if totals > 1 => {
            model.get("tree_info", Value::numbers)?.iter().take_while(|&&own| own == 0.0).count()
        }
        None => attributes.optional("best_ntree_limit", Value::count)?.map_or(1, |limit| limit / (best + 1)),
    };
    Ok(Some((best + 1).saturating_mul(parallel.max(1)).saturating_mul(totals)))
}

/// Adds each base score to the first tree of its class. A model adds its own base last, which rounds otherwise.
fn start_from(forest: &mut Converted, base: &[f32]) {
    let first = usize::from(forest.first_class());
    forest.sum.base[first..].iter_mut().zip(base).for_each(|(own, &base)| *own = base.into());
    for tree in forest.trees.chunks_mut(1) {
        for score in scores_mut(tree).flatten() {
            if let Some(&base) = forest.sum.base.get(usize::from(score.class)) {
                score.weight = (base as f32 + score.weight as f32).into();
            }
        }
        // All leaves of a tree score the same classes.
        for score in scores_mut(tree).take(1).flatten() {
            forest.sum.base.get_mut(usize::from(score.class)).into_iter().for_each(|base| *base = 0.0);
        }
    }
}
