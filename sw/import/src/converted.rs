//! What each reader of feature trees gives, and the options that apply to them all.

use std::collections::{BTreeMap, BTreeSet};

use glyphwalk_model::ensemble::{Choice, Feature, FeatureTests, Link, Precision, Score, Sum};
use glyphwalk_model::{ClassId, DecisionTree, Forest, Inputs, LeafValue, Model, Rule};

use crate::categories::Categories;
use crate::{ImportOptions, Imported};

/// A forest's parts, not yet checked.
pub(super) struct Converted {
    pub(super) features: Vec<Feature>,
    /// What the features are rounded to.
    pub(super) precision: Precision,
    pub(super) classes: Vec<String>,
    pub(super) trees: Vec<DecisionTree>,
    /// In all the trees.
    nodes: usize,
    pub(super) sum: Sum,
    /// Whether the totals are margins, of which only the user knows if they are classes'.
    pub(super) gives_margins: bool,
    /// For the features whose trees test codes: what the codes stand for.
    pub(super) lists: BTreeMap<usize, Categories>,
    /// Whether the reader has applied [`ImportOptions::missing`] to those codes, and not to their values.
    pub(super) compares_missing_with_codes: bool,
    /// The features that may have had such a list, and why the file has none.
    pub(super) lost_lists: (BTreeSet<usize>, &'static str),
    pub(super) origin: String,
    pub(super) warnings: Vec<String>,
    pub(super) notes: Vec<String>,
}

impl Converted {
    /// A forest without features or trees, for a library that works out so many totals.
    /// Its classes are numbered, and it adds in `precision`.
    pub(super) fn new(
        totals: usize,
        choice: Choice,
        link: Link,
        precision: Precision,
    ) -> Result<Self, String> {
        if !(1..=Model::MAX_CLASSES).contains(&totals) {
            return Err(format!(
                "it has {totals} classes or outputs; 1 to {} are allowed",
                Model::MAX_CLASSES
            ));
        }
        let classes = if matches!(choice, Choice::SecondAbove(_)) { totals + 1 } else { totals };
        let mut sum = Sum::new(vec![0.0; classes], choice, link);
        sum.precision = precision;
        Ok(Self {
            features: Vec::new(),
            precision,
            classes: (0..classes).map(|class| class.to_string()).collect(),
            trees: Vec::new(),
            nodes: 0,
            sum,
            gives_margins: false,
            lists: BTreeMap::new(),
            compares_missing_with_codes: false,
            lost_lists: Default::default(),
            origin: String::new(),
            warnings: Vec::new(),
            notes: Vec::new(),
        })
    }

    /// The class of the library's first total. With two classes there is one total, which is the second's.
    pub(super) fn first_class(&self) -> ClassId {
        matches!(self.sum.choice, Choice::SecondAbove(_)).into()
    }

    /// Adds the next tree, unless it passes a limit. An error gains the tree's number.
    pub(super) fn add_tree(&mut self, tree: Result<DecisionTree, String>) -> Result<(), String> {
        let tree = tree.map_err(|cause| format!("tree {}: {cause}", self.trees.len()))?;
        self.nodes += tree.nodes.len();
        self.trees.push(tree);
        let (trees, nodes) = (Model::MAX_TREES, Model::MAX_NODES);
        if self.trees.len() <= trees && self.nodes <= nodes {
            Ok(())
        } else {
            Err(format!("it passes the limit of {trees} trees, or of {nodes} nodes in all"))
        }
    }

    /// Makes so many features. Names that only count the columns, as libraries make them up, are not kept.
    pub(super) fn set_features(
        &mut self,
        count: usize,
        names: &[String],
        options: &ImportOptions,
    ) -> Result<(), String> {
        let most = FeatureTests::MAX_FEATURES;
        if !(1..=most).contains(&count) {
            return Err(format!("it has {count} features; 1 to {most} are allowed"));
        } else if ![0, count].contains(&names.len()) {
            return Err(format!("it has {} names for {count} features", names.len()));
        }
        let counts = |(place, name): (usize, &String)| {
            name.is_empty() || name.trim_start_matches("Column_").parse() == Ok(place)
        };
        self.features = if names.iter().enumerate().all(counts) {
            vec![Feature::default(); count]
        } else {
            names.iter().map(Feature::named).collect()
        };
        if let Some(names) = &options.features {
            if names.len() != count {
                return Err(format!("it has {count} features, and {} were named", names.len()));
            }
            let given = self.features.iter_mut().zip(names).filter(|(_, name)| !name.is_empty());
            given.for_each(|(feature, name)| feature.name.clone_from(name));
        }
        Ok(())
    }

    pub(super) fn finish(mut self, options: &ImportOptions) -> Result<Imported, String> {
        if options.frame.is_some() {
            return Err("this model's frame has a bit for each test, so its size cannot be given".into());
        }
        if (options.row_precision, self.precision) == (Some(Precision::Single), Precision::Double) {
            return Err("only a model of LightGBM can be told to round its rows".into());
        }
        match &options.classes {
            Some(classes) => self.name_classes(classes)?,
            None if self.gives_margins => self.warnings.push(format!(
                "it gives margins, as Booster.predict does; {} names in --classes make a classifier of it",
                self.classes.len().max(2)
            )),
            None => {}
        }
        if let Some(class) = self.classes.iter().find(|class| class.contains(['\n', '\r'])) {
            return Err(format!("the label {class:?} has a line break, which is not supported"));
        }
        self.heed_categories(&options.categories)?;
        self.use_categories()?;
        options
            .missing
            .filter(|_| !self.compares_missing_with_codes)
            .into_iter()
            .for_each(|value| self.count_as_missing(value));
        let category_lists = self.lists.into_iter().map(|(feature, list)| (feature, list.words)).collect();
        let inputs = Inputs::Features(self.features, self.precision);
        let mut forest = Forest::new(inputs, self.classes, self.trees, Rule::Sum(self.sum));
        forest.origin = self.origin;
        let model = Model::from_forest(forest).map_err(|invalid| invalid.to_string())?;
        Ok(Imported { model, warnings: self.warnings, notes: self.notes, category_lists })
    }

    pub(super) fn count_as_missing(&mut self, value: f64) {
        let range = [self.precision.round(value); 2];
        for feature in self.features.iter_mut().filter(|feature| feature.categories.is_empty()) {
            if !value.is_nan() && !feature.missing.contains(&range) {
                feature.missing.push(range);
            }
        }
    }

    fn name_classes(&mut self, names: &[String]) -> Result<(), String> {
        let gives_probability = self.sum.choice == Choice::Values && self.sum.link == Link::Logistic;
        if (gives_probability || self.gives_margins) && (self.classes.len(), names.len()) == (1, 2) {
            scores_mut(&mut self.trees).flatten().for_each(|score| score.class = 1);
            self.sum.base.insert(0, 0.0);
            (self.sum.choice, self.sum.link) = (Choice::SecondAbove(0.0), Link::LogOdds);
        } else if names.len() != self.classes.len() {
            let kind = if self.sum.choice == Choice::Values { "outputs" } else { "classes" };
            return Err(format!("it has {} {kind}, and {} were named", self.classes.len(), names.len()));
        } else if self.gives_margins && names.len() > 1 {
            (self.sum.choice, self.sum.link) = (Choice::Highest, Link::LogOdds);
        }
        self.classes = names.to_vec();
        Ok(())
    }
}

/// Each leaf's scores.
pub(super) fn scores_mut(trees: &mut [DecisionTree]) -> impl Iterator<Item = &mut Vec<Score>> {
    trees.iter_mut().flat_map(|tree| &mut tree.leaves).filter_map(|leaf| match leaf {
        LeafValue::Scores(scores) => Some(scores),
        _ => None,
    })
}

/// The scores of a leaf that gives these weights to the classes from `first` on.
pub(super) fn scores_from(first: ClassId, weights: impl IntoIterator<Item = f64>) -> Vec<Score> {
    weights.into_iter().zip(first..).map(|(weight, class)| Score { class, weight }).collect()
}

/// The greatest total whose sigmoid, `1 / (1 + exp(-total))`, is not above one half when it is worked out in
/// this precision. Libraries compare the sigmoid, so what is left of scores that cancel does not tip the class.
pub(super) fn even_odds(precision: Precision) -> f64 {
    // The sum in the divisor rounds to 2 until the exponential is 1.5 steps under 1, where a step is EPSILON / 2.
    0.75 * if precision == Precision::Single { f32::EPSILON.into() } else { f64::EPSILON }
}
