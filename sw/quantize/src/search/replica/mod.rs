//! How much worse the float model does on new rows than on those that it was trained on.
//!
//! Users mostly calibrate on the training rows, where the float model is points better than it will ever be again,
//! and no smaller model could match it. `recipe` reads from its leaves how it was trained, and how surely. That
//! training is run again without the rows that are held out, and such a *replica* shows the difference. It counts
//! only as far as the recipe is trusted, so a doubt leaves the float model looking better than it is.

mod grow;
mod recipe;

use glyphwalk_model::Model;
use glyphwalk_model::ensemble::{Encoding, InputType, IntegerRule, IntegerTest, Link};
use rand::seq::IndexedRandom;

use super::{Stream, Task};
use crate::columns::{self, Column};
use crate::ensemble::{Ensemble, Tree};
use crate::matrix::{Matrix, lead_factor, mean};
use crate::rows::Rows;
use crate::working_point::with_threshold;
use crate::{Random, thresholds};
use grow::{Gradients, Grower, Growth};
use recipe::{Evidence, Recipe, rounds};

/// A replica may take so many steps of its histograms, which is about five seconds.
const MOST_WORK: usize = 5 << 30;
/// A recipe that is trusted less would gain too little for its time.
const LEAST_TRUST: f64 = 0.45;

/// The float model on its training rows, with every feature as a float.
struct Training {
    float: Ensemble,
    rows: Rows,
    /// Each row's label, as a value for each total.
    labels: Matrix,
    columns: Vec<Column>,
    /// For each column, for each row.
    bins: Vec<Vec<u8>>,
    /// Whether a tree may ask every feature. If that is too slow it asks those of the float model's tree in its
    /// place, which were chosen with all the rows, and so make the replica seem better.
    asks_all: bool,
}

pub(super) struct Replicator<'a> {
    task: &'a Task<'a>,
    training: Training,
    recipe: Recipe,
    /// The part of what replicas show that is taken to hold for the float model.
    pub(super) trust: f64,
}

impl Training {
    /// The columns that a tree in the place of this one may ask.
    fn columns_for(&self, tree: &Tree) -> Vec<usize> {
        let mut is_asked = vec![self.asks_all; self.rows.features];
        tree.tests().for_each(|test| is_asked[self.float.tests[test].feature] = true);
        (0..self.columns.len()).filter(|&column| is_asked[self.columns[column].0[0].feature]).collect()
    }

    /// Of growing every tree, if each node draws at most so many columns.
    fn work(&self, drawn: usize) -> usize {
        let of_tree = |tree: &Tree| {
            let splits = tree.tests().count();
            let depth = tree.depth().min(2 * (splits + 1).ilog2() as usize);
            (depth * self.rows.len() + 512 * splits) * self.columns_for(tree).len().min(drawn)
        };
        self.float.trees.iter().map(of_tree).sum()
    }

    fn grower(&self, growth: Growth) -> Grower<'_> {
        let most_depth = self.float.trees.iter().map(Tree::depth).fold(1, usize::max);
        Grower { columns: &self.columns, bins: &self.bins, most_depth, growth }
    }

    /// Those that a grower's trees ask.
    fn tests(&self) -> Vec<IntegerTest> {
        self.columns.iter().flat_map(|column| column.0.clone()).collect()
    }

    /// The rows for one tree of a forest. A lone tree sees them all.
    fn draw(&self, rows: &[u32], random: &mut Random) -> Vec<u32> {
        let draw =
            |&row: &u32| if self.float.trees.len() == 1 { row } else { *rows.choose(random).unwrap_or(&row) };
        rows.iter().map(draw).collect()
    }

    fn mean_labels(&self) -> Vec<f64> {
        (0..self.labels.width).map(|total| mean(&Vec::from_iter(self.labels.column(total)))).collect()
    }

    /// What a forest's trees are grown on: the labels, less their means.
    fn wishes_of_labels(&self) -> Gradients {
        let means = self.mean_labels();
        let wishes =
            self.labels.rows().map(|own| (1.0, own.iter().zip(&means).map(|(label, mean)| label - mean)));
        Gradients::new((0..self.labels.width).collect(), wishes)
    }

    /// What boosting wishes of each total next, if it has come to these totals.
    fn gradients(&self, totals: &Matrix) -> Vec<Gradients> {
        let is_regressor = self.float.rule == IntegerRule::Values;
        let predicted = if is_regressor { totals.clone() } else { totals.chances(1.0) };
        let of_row = |(predicted, label): (f64, f64)| {
            (if is_regressor { 1.0 } else { (predicted * (1.0 - predicted)).max(1e-12) }, [label - predicted])
        };
        let of_total = |total: usize| {
            let own = predicted.column(total + predicted.width - totals.width).zip(self.labels.column(total));
            Gradients::new(vec![total], own.map(of_row))
        };
        (0..totals.width).map(of_total).collect()
    }
}

impl<'a> Replicator<'a> {
    /// `None` unless the leaves look as if the task's rows had set them.
    pub(super) fn new(task: &'a Task, stream: Stream) -> Option<Self> {
        let (source, sum) = (task.search.trained, &task.search.trained.scores.sum);
        let labels = task
            .sample
            .labels
            .as_ref()
            .filter(|_| source.rule != IntegerRule::Values || sum.link == Link::Identity)?;
        task.search.progress.status("finding whether the model was trained on these rows");
        let floats = vec![Encoding { input_type: InputType::Float, scaling: None }; source.features.len()];
        let float = source.ensemble(thresholds::convert(source, &floats, None, &mut Vec::new()), &floats);
        let float = float.with_one_total_for_two_classes(lead_factor(sum.link));
        let (rows, width) = (Rows::new(&task.sample.rows, &floats), float.base.len());
        let labels = Matrix {
            values: labels.rows().flat_map(|own| &own[own.len() - width..]).copied().collect(),
            width,
        };
        let columns = columns::fine_tests(&float, &rows);
        let bins = columns.iter().map(|column| column.bins(&rows)).collect();
        let mut training = Training { float, rows, labels, columns, bins, asks_all: true };
        let Evidence { recipe, trust } =
            Evidence::of_forest(&training, &mut stream.random()).or_else(|| {
                training.asks_all = training.work(usize::MAX) <= MOST_WORK;
                Evidence::of_boosting(&training, &mut stream.random())
            })?;
        let is_affordable = training.work(recipe.growth.drawn) <= MOST_WORK;
        Some(Self { task, training, recipe, trust: if is_affordable { trust } else { 0.0 } })
    }

    /// A model with trees of the float model's sizes, trained on the `kept` rows alone. `None` if it would show
    /// too little.
    pub(super) fn train(&self, kept: &[usize], random: &mut Random) -> Option<Model> {
        let (search, training @ Training { float, rows, .. }) = (self.task.search, &self.training);
        if self.trust < LEAST_TRUST {
            return None;
        }
        let (grower, means) = (training.grower(self.recipe.growth), training.mean_labels());
        let tests = training.tests();
        let (mut trees, kept) = (Vec::new(), Vec::from_iter(kept.iter().map(|&row| row as u32)));
        let grow = |shape: &Tree, rows, gradients: &Gradients, done: usize, random: &mut Random| {
            search
                .progress
                .status(&format!("training a replica of the model: tree {done} of {}", float.trees.len()));
            grower.grow(rows, &training.columns_for(shape), gradients, shape.tests().count(), random).0
        };
        let base = if self.recipe.is_forest {
            let gradients = training.wishes_of_labels();
            for shape in &float.trees {
                trees.push(grow(shape, training.draw(&kept, random), &gradients, trees.len(), random));
            }
            Vec::from_iter(
                means.iter().map(|mean| if float.rule == IntegerRule::Sign { mean - 0.5 } else { *mean }),
            )
        } else {
            let base = Vec::from_iter(means.iter().map(|&mean| match float.rule {
                IntegerRule::Values => mean,
                IntegerRule::Sign => ((mean + 1e-4) / (1.0 - mean + 1e-4)).ln(),
                IntegerRule::Highest => (mean + 1e-4).ln(),
            }));
            let mut totals = Matrix { values: base.repeat(rows.len()), width: base.len() };
            for round in rounds(float)? {
                let gradients = training.gradients(&totals);
                for (total, shape) in round {
                    let tree = grow(shape, kept.clone(), &gradients[total], trees.len(), random);
                    tree.add_to(&mut totals.values, &tests, rows);
                    trees.push(tree);
                }
            }
            base
        };
        let replica =
            Ensemble { types: float.types.clone(), tests, trees, base, rule: float.rule, unit: 1.0 };
        let model = search.trained.rebuild(&replica, None, false).ok()?;
        match search.options.threshold {
            Some(threshold) => with_threshold(&model, threshold).ok(),
            None => Some(model),
        }
    }
}
