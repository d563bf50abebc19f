//! LightGBM's text model, as `save_model` writes it: a header, the trees, the parameters and pandas's categories.
//!
//! LightGBM compares and adds in double precision. Its base score is inside the first trees, and it saves only
//! the rounds up to the best.

mod categories;
mod feature_info;
mod tree;

use std::collections::HashMap;
use std::str::FromStr;

use glyphwalk_model::ClassId;
use glyphwalk_model::ensemble::{Choice, Link, Precision};

use crate::ImportOptions;
use crate::converted::{Converted, even_odds};
use feature_info::FeatureInfo;
use tree::MissingKinds;

const PLAIN: [&str; 9] = [
    "regression",
    "regression_l1",
    "huber",
    "fair",
    "quantile",
    "mape",
    "lambdarank",
    "rank_xendcg",
    "custom",
];

/// The `key=value` lines of the header or of a tree.
struct Section<'t>(HashMap<&'t str, &'t str>);

impl<'t> Section<'t> {
    fn new(text: &'t str) -> Self {
        Self(text.lines().map(str::trim).map(|line| line.split_once('=').unwrap_or((line, ""))).collect())
    }

    fn text(&self, key: &str) -> Option<&'t str> {
        self.0.get(key).copied()
    }

    fn count(&self, key: &str) -> Result<usize, String> {
        let count = self.text(key).and_then(|text| text.parse::<u32>().ok());
        count.map(|count| count as usize).ok_or_else(|| format!("{key} is missing, or is not a count"))
    }

    /// The words of a line; none if it is absent.
    fn words(&self, key: &str) -> impl Iterator<Item = &'t str> + use<'t> {
        self.text(key).unwrap_or_default().split(' ').filter(|word| !word.is_empty())
    }

    fn list<T: FromStr>(&self, key: &str, length: usize) -> Result<Vec<T>, String> {
        let list: Option<Vec<T>> = self.words(key).map(|word| word.parse().ok()).collect();
        list.filter(|list| list.len() == length)
            .ok_or_else(|| format!("{key} is not a list of {length} numbers"))
    }
}

pub(super) fn read(text: &str, options: &ImportOptions) -> Result<Converted, String> {
    let (body, trailer) =
        text.split_once("\nend of trees").ok_or("it is cut short: its trees have no end")?;
    let mut sections = body.split("\nTree=");
    let header = Section::new(sections.next().unwrap_or_default());
    let (totals, trees) = (header.count("num_tree_per_iteration")?, sections.clone().count());
    let mut forest = forest_for(&header, totals)?;
    let names = Vec::from_iter(header.words("feature_names").map(String::from));
    forest.set_features(header.count("max_feature_idx")? + 1, &names, options)?;
    if trees % totals != 0 || ![0, trees].contains(&header.words("tree_sizes").count()) {
        return Err(format!("it is damaged: its header does not suit its {trees} trees"));
    }

    let mut kinds = vec![MissingKinds::default(); forest.features.len()];
    for (place, section) in sections.enumerate() {
        let class = forest.first_class() + (place % totals) as ClassId;
        forest.add_tree(tree::read(&Section::new(section), class, &mut kinds))?;
    }
    if header.text("average_output").is_some() {
        forest.sum.divisor = (trees / totals).max(1) as u32;
    }
    for (place, (feature, kinds)) in forest.features.iter_mut().zip(kinds).enumerate() {
        if kinds.zero && kinds.nan {
            return Err(format!(
                "some trees take a 0 in feature {place} for missing and some do not: \
                 train all rounds with one setting of zero_as_missing"
            ));
        }
        feature.missing.extend(kinds.zero.then_some([-tree::ZERO, tree::ZERO]));
    }
    let seen = FeatureInfo::all(&header, &forest);
    categories::read(&mut forest, &seen, trailer, &options.categories)?;
    match (options.row_precision, seen.iter().position(|own| own.may_be_rounded())) {
        (Some(precision), _) => forest.precision = precision,
        (None, Some(feature)) => forest.warnings.push(format!(
            "feature {} may have been rounded to single precision, as LightGBM does to an array of integers, \
             and this model takes it exactly; --row-type f32 rounds it, and f64 does not",
            forest.name_of(feature)
        )),
        (None, None) => {}
    }
    Ok(forest)
}

/// A forest with the objective's rule, and no trees yet. The objective's line is like `binary sigmoid:1`.
fn forest_for(header: &Section<'_>, totals: usize) -> Result<Converted, String> {
    let name = header.words("objective").next().unwrap_or("custom");
    let slope = header.words("objective").find_map(|word| word.strip_prefix("sigmoid:"));
    let slope: f64 = slope.map_or(Ok(1.0), str::parse).map_err(|_| "its sigmoid is not a number")?;
    let (choice, link) = match name {
        "binary" => (Choice::SecondAbove(even_odds(Precision::Double) / slope), Link::LogOdds),
        "multiclass" => (Choice::Highest, Link::LogOdds),
        "multiclassova" => (Choice::Highest, Link::Logistic),
        "cross_entropy" | "xentropy" => (Choice::Values, Link::Logistic),
        "cross_entropy_lambda" | "xentlambda" => (Choice::Values, Link::Softplus),
        "poisson" | "gamma" | "tweedie" => (Choice::Values, Link::Exp),
        _ if !PLAIN.contains(&name) => return Err(format!("the objective {name:?} is not supported")),
        _ if header.words("objective").any(|word| word == "sqrt") => (Choice::Values, Link::SignedSquare),
        _ => (Choice::Values, Link::Identity),
    };
    let mut forest = Converted::new(totals, choice, link, Precision::Double)?;
    (forest.sum.unit, forest.gives_margins) = (slope, name == "custom");
    forest.origin = format!("imported from LightGBM, {name}");
    Ok(forest)
}
