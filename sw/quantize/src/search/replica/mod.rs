//! Replicas of the float model that have not seen some of its training rows.
//!
//! Users mostly calibrate on the training rows, where the float model is several points better than it will ever
//! be again. No smaller model could match that. So the training is inferred from the leaves and run again without
//! the held-out rows, and a replica stands in for the float model on them.

mod grow;

use glyphwalk_model::ensemble::IntegerRule;
use rand::Rng;

use super::Random;
use super::columns::Column;
use super::examples::softmax;
use super::rows::Rows;
use crate::ensemble::{Ensemble, Node, Tree};
use crate::loss::{Answers, median};
use grow::{Gradients, Grower};

/// The rows are taken for the training rows if they explain this share of the variance of the later trees' leaves.
/// XGBoost gave 1.0 on its training rows, and LightGBM 0.8.
const LEAST_FIT: f64 = 0.5;
/// On the training rows each slope is the learning rate, but for damping and sampling. This part of it is a guess.
const SLOPE_SPREAD: f64 = 0.3;
/// Each leaf of a forest holds a training row, though coarse input types move a few.
const MOST_EMPTY_LEAVES: f64 = 0.05;
/// A replica may take so many steps of its histograms, which is some seconds.
const MOST_WORK: usize = 1 << 30;

/// How the float model seems to have been trained.
#[derive(Clone, Copy)]
pub(super) enum Recipe {
    /// Each tree is a Newton step, times this rate.
    Boosting(f64),
    /// Each tree predicts the labels by itself.
    Forest,
}

/// Each row's label as a value for each total.
fn labels(float: &Ensemble, truth: &Answers) -> Vec<f64> {
    let first = usize::from(float.rule == IntegerRule::Sign);
    let one_hot =
        |&class: &u16| (0..float.base.len()).map(move |total| f64::from(total + first == class.into()));
    match truth {
        Answers::Classes(classes) => classes.iter().flat_map(one_hot).collect(),
        Answers::Values(values) => values.clone(),
    }
}

/// The trees of each round of boosting, with the total of each. `None` if a tree adds to several.
fn rounds(float: &Ensemble) -> Option<Vec<Vec<(usize, &Tree)>>> {
    let mut rounds: Vec<Vec<(usize, &Tree)>> = Vec::new();
    for tree in &float.trees {
        let [(total, ..)] = tree.ranges()[..] else { return None };
        match rounds.last_mut() {
            Some(round) if round.last().is_some_and(|last| last.0 < total) => round.push((total, tree)),
            _ => rounds.push(vec![(total, tree)]),
        }
    }
    Some(rounds)
}

/// What boosting has predicted so far, and what it should.
struct Boosting {
    rule: IntegerRule,
    width: usize,
    labels: Vec<f64>,
    totals: Vec<f64>,
}

impl Boosting {
    /// The gradients of each total.
    fn gradients(&self) -> Vec<Gradients> {
        let mut predicted = self.totals.clone();
        if self.rule != IntegerRule::Values {
            predicted.chunks_mut(self.width).for_each(softmax);
        }
        let of_row = |(&predicted, label): (&f64, &f64)| match self.rule {
            IntegerRule::Values => [1.0, label - predicted],
            _ => [(predicted * (1.0 - predicted)).max(1e-12), label - predicted],
        };
        let of_total = |total: usize| {
            let own = predicted.iter().zip(&self.labels).skip(total).step_by(self.width);
            Gradients { totals: vec![total], values: own.flat_map(of_row).collect() }
        };
        (0..self.width).map(of_total).collect()
    }
}

/// XGBoost's default for both its least child weight and its damping. Its weights for a softmax are doubled.
fn least_weight(rule: IntegerRule) -> f64 {
    if rule == IntegerRule::Highest { 0.5 } else { 1.0 }
}

/// A line from what the rows wish at each leaf to the leaf's score.
struct LeafFit {
    slope: f64,
    /// The share of the scores' variance that it explains.
    fit: f64,
    /// The share of the leaves that no row reaches.
    empty: f64,
    leaves: usize,
}

impl LeafFit {
    /// `gradients` has a weight and a weighted wish for each row.
    fn new(
        float: &Ensemble,
        tree: &Tree,
        total: usize,
        rows: &Rows,
        gradients: &[f64],
        damping: f64,
    ) -> Self {
        let mut sums = vec![[0.0; 2]; tree.nodes.len()];
        for (row, own) in rows.iter().zip(gradients.chunks(2)) {
            let sum = &mut sums[tree.leaf_from(0, &float.tests, row)];
            *sum = [sum[0] + own[0], sum[1] + own[1]];
        }
        let point = |(node, [weight, wish]): (&Node, [f64; 2])| {
            let Node::Leaf(scores) = node else { return None };
            let score = scores.iter().find(|score| score.0 == total).map_or(0.0, |score| score.1);
            Some((weight + damping, wish / (weight + damping), score))
        };
        let points = Vec::from_iter(tree.nodes.iter().zip(sums).filter_map(point));
        let mean = |of: &dyn Fn(f64, f64) -> f64| {
            points.iter().map(|&(weight, x, y)| weight * of(x, y)).sum::<f64>()
                / points.iter().map(|own| own.0).sum::<f64>()
        };
        let (x0, y0) = (mean(&|x, _| x), mean(&|_, y| y));
        let (both, across) = (mean(&|x, y| (x - x0) * (y - y0)), mean(&|x, _| (x - x0).powi(2)).max(1e-300));
        let slope = (both / across).max(0.0);
        let empty = points.iter().filter(|own| own.0 == damping).count() as f64 / points.len() as f64;
        Self {
            slope,
            fit: slope * both / mean(&|_, y| (y - y0).powi(2)).max(1e-300),
            empty,
            leaves: points.len(),
        }
    }
}

impl Recipe {
    /// `None` unless the leaves look as if these rows had set them.
    pub(super) fn infer(float: &Ensemble, rows: &Rows, truth: &Answers) -> Option<Self> {
        let labels = labels(float, truth);
        let forest = Self::infer_forest(float, rows, &labels);
        forest.or_else(|| Self::infer_boosting(float, rows, labels))
    }

    fn infer_boosting(float: &Ensemble, rows: &Rows, labels: Vec<f64>) -> Option<Self> {
        let (rule, width) = (float.rule, float.base.len());
        let (mut state, mut fits) =
            (Boosting { rule, width, labels, totals: float.base.repeat(rows.len()) }, Vec::new());
        for round in rounds(float)? {
            let gradients = state.gradients();
            for (total, tree) in round {
                fits.push(LeafFit::new(
                    float,
                    tree,
                    total,
                    rows,
                    &gradients[total].values,
                    least_weight(rule),
                ));
                tree.add_to(&mut state.totals, &float.tests, rows);
            }
        }
        let rate = median(fits[..fits.len().div_ceil(2)].iter().map(|own| own.slope));
        // Some line fits two or three leaves on any rows, so theirs counts only if it has the usual slope.
        let is_evidence = |own: &LeafFit| own.leaves > 3 || (own.slope - rate).abs() < SLOPE_SPREAD * rate;
        let fit =
            median(fits[fits.len() / 2..].iter().map(|own| if is_evidence(own) { own.fit } else { 0.0 }));
        (fit > LEAST_FIT).then_some(Self::Boosting(rate))
    }

    fn infer_forest(float: &Ensemble, rows: &Rows, labels: &[f64]) -> Option<Self> {
        let (width, trees) = (float.base.len(), float.trees.len() as f64);
        let first = Vec::from_iter(labels.iter().step_by(width).flat_map(|&label| [1.0, label]));
        let last_trees = float.trees.iter().rev().take(9);
        let fits = Vec::from_iter(last_trees.map(|tree| LeafFit::new(float, tree, 0, rows, &first, 1e-9)));
        let [fit, empty] =
            [|own: &LeafFit| own.fit, |own: &LeafFit| own.empty].map(|of| median(fits.iter().map(of)));
        // Each tree of a forest gives its own share of the label, where late boosted trees give next to none.
        let share = trees * median(fits.iter().map(|own| own.slope));
        (fit > LEAST_FIT && empty < MOST_EMPTY_LEAVES && (0.8..1.6).contains(&share)).then_some(Self::Forest)
    }

    /// A model with trees of the float model's sizes, trained on these rows alone.
    pub(super) fn train(
        self,
        float: &Ensemble,
        columns: &[Column],
        (rows, truth): (&Rows, &Answers),
        random: &mut Random,
    ) -> Ensemble {
        let (rule, width, labels) = (float.rule, float.base.len(), labels(float, truth));
        let most_depth = float.trees.iter().map(Tree::depth).fold(1, usize::max);
        let bins = columns.iter().map(|column| column.bins(rows)).collect();
        let mut grower =
            Grower { columns, bins, drawn: columns.len(), most_depth, least_weight: 1e-9, rate: 1.0 };
        let (mut trees, mut base) = (Vec::new(), vec![0.0; width]);
        let splits: usize = float.trees.iter().map(|tree| tree.tests().count()).sum();
        let steps = float.trees.len() * most_depth.min(12) * rows.len() + 256 * splits;
        match self {
            Self::Forest => {
                // As scikit-learn does by default. A lone tree is no forest, and sees everything.
                let is_lone = float.trees.len() == 1;
                if rule != IntegerRule::Values && !is_lone {
                    grower.drawn = columns.len().isqrt();
                }
                let shapes = float.trees.iter().step_by((steps * grower.drawn).div_ceil(MOST_WORK).max(1));
                let values = labels.chunks(width).flat_map(|own| [&[1.0], own].concat()).collect();
                let gradients = Gradients { totals: (0..width).collect(), values };
                grower.rate = 1.0 / shapes.len() as f64;
                for shape in shapes {
                    let count = rows.len() as u32;
                    let drawn =
                        (0..count).map(|row| if is_lone { row } else { random.random_range(0..count) });
                    trees.push(grower.grow(drawn.collect(), &gradients, shape.tests().count(), random));
                }
                base[0] = if rule == IntegerRule::Sign { -0.5 } else { 0.0 };
            }
            Self::Boosting(rate) => {
                // Too many rounds are taken as fewer and longer ones.
                let stride = (steps * grower.drawn).div_ceil(MOST_WORK).max(1);
                (grower.rate, grower.least_weight) =
                    ((rate * stride as f64).min(rate.max(0.5)), least_weight(rule));
                for (total, base) in base.iter_mut().enumerate() {
                    let mean = labels.iter().skip(total).step_by(width).sum::<f64>() / rows.len() as f64;
                    let rest = if rule == IntegerRule::Sign { 1.0 - mean } else { 1.0 };
                    *base =
                        if rule == IntegerRule::Values { mean } else { ((mean + 1e-4) / (rest + 1e-4)).ln() };
                }
                let tests = Vec::from_iter(columns.iter().flat_map(|column| column.0.clone()));
                let mut state = Boosting { rule, width, labels, totals: base.repeat(rows.len()) };
                for round in rounds(float).unwrap_or_default().into_iter().step_by(stride) {
                    let gradients = state.gradients();
                    for (total, shape) in round {
                        let all = (0..rows.len() as u32).collect();
                        let tree = grower.grow(all, &gradients[total], shape.tests().count(), random);
                        tree.add_to(&mut state.totals, &tests, rows);
                        trees.push(tree);
                    }
                }
            }
        }
        let tests = columns.iter().flat_map(|column| column.0.clone()).collect();
        Ensemble { types: float.types.clone(), tests, trees, base, rule, unit: 1.0 }
    }
}
