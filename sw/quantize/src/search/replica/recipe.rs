//! Reads from a model's leaves how it was trained, and whether on these rows.

use glyphwalk_model::ensemble::{IntegerRule, IntegerTest};

use super::Training;
use super::grow::{Gradients, Growth};
use crate::Random;
use crate::ensemble::{Ensemble, Node, Tree};
use crate::matrix::{Matrix, mean, median};

/// A replica lacks a quarter of the rows, so even the very same training does a little worse than the float model.
const MOST_TRUST: f64 = 0.97;
/// A forest whose splits gain within this factor of a replica's was grown as that is. Other ways, such as extra trees,
/// can have a quarter fewer errors.
const LIKE_GAINS: f64 = 1.15;
const OTHER_FOREST_TRUST: f64 = 0.7;
/// What XGBoost, LightGBM, scikit-learn and CatBoost add to a leaf's weight by default.
const DAMPINGS: [f64; 4] = [1e-9, 0.5, 1.0, 3.0];
/// The rows count as training rows if the leaves hold this share of their noise. Other rows give 0 or less.
const LEAST_NOISE_HELD: f64 = 0.15;
/// The later trees that are grown again, to see whether theirs were the best splits.
const REGROWN: usize = 8;
/// The labels explain at least this share of the variance of a forest's leaves.
const LEAST_FOREST_FIT: f64 = 0.5;
/// Each leaf of a forest holds a training row.
const MOST_EMPTY_LEAVES: f64 = 0.02;

#[derive(Clone, Copy)]
pub(super) struct Recipe {
    /// Whether each tree predicts the labels by itself. If not, each is a Newton step.
    pub(super) is_forest: bool,
    pub(super) growth: Growth,
}

pub(super) struct Evidence {
    pub(super) recipe: Recipe,
    /// See `Replicator::trust`.
    pub(super) trust: f64,
}

/// The trees of each round of boosting, with the total of each. `None` if a tree adds to several.
pub(super) fn rounds(float: &Ensemble) -> Option<Vec<Vec<(usize, &Tree)>>> {
    let mut rounds: Vec<Vec<(usize, &Tree)>> = Vec::new();
    for tree in &float.trees {
        match (&tree.ranges()[..], rounds.last_mut()) {
            ([], _) => {}
            (&[(total, ..)], Some(round)) if round.last().is_some_and(|last| last.0 < total) => {
                round.push((total, tree))
            }
            (&[(total, ..)], _) => rounds.push(vec![(total, tree)]),
            _ => return None,
        }
    }
    Some(rounds)
}

/// A leaf's score, and sums over the rows that reach it.
#[derive(Clone, Copy, Default)]
struct Leaf {
    score: f64,
    rows: f64,
    weight: f64,
    wish: f64,
    /// The variance that `wish` has by chance.
    noise: f64,
}

/// The leaves of one tree, for one total.
struct Leaves(Vec<Leaf>);

impl Leaves {
    fn new(
        training: &Training,
        (tree, tests): (&Tree, &[IntegerTest]),
        total: usize,
        gradients: &Gradients,
    ) -> Self {
        let mut sums = vec![Leaf::default(); tree.nodes.len()];
        for (row, (weight, wish)) in training.rows.iter().zip(gradients.weights_and_wishes()) {
            let sum = &mut sums[tree.leaf_from(0, tests, row)];
            (sum.rows, sum.weight) = (sum.rows + 1.0, sum.weight + weight);
            (sum.wish, sum.noise) = (sum.wish + wish, sum.noise + wish * wish);
        }
        let leaf = |(node, sum): (&Node, Leaf)| {
            let Node::Leaf(scores) = node else { return None };
            let noise = sum.noise - sum.wish * sum.wish / sum.rows.max(1.0);
            Some(Leaf {
                score: scores.iter().find(|own| own.0 == total).map_or(0.0, |own| own.1),
                noise,
                ..sum
            })
        };
        Self(tree.nodes.iter().zip(sums).filter_map(leaf).collect())
    }

    /// Of the line from what the rows wish to the leaves' scores: its slope, and the share of variance it explains.
    fn line(&self, damping: f64) -> (f64, f64) {
        let mean = |of: &dyn Fn(f64, f64) -> f64| {
            let part = |own: &Leaf| own.weight * of(own.wish / (own.weight + damping), own.score);
            self.0.iter().map(part).sum::<f64>() / self.0.iter().map(|own| own.weight).sum::<f64>()
        };
        let (x0, y0) = (mean(&|x, _| x), mean(&|_, y| y));
        let (both, across) = (mean(&|x, y| (x - x0) * (y - y0)), mean(&|x, _| (x - x0).powi(2)).max(1e-300));
        let slope = (both / across).max(0.0);
        (slope, slope * both / mean(&|_, y| (y - y0).powi(2)).max(1e-300))
    }

    /// The share of the rows' noise that the scores hold, if each is a Newton step. New rows differ from the scores
    /// by their noise at least, and training rows not at all. A part of the training rows gives that part.
    fn noise_held(&self, rate: f64, damping: f64) -> f64 {
        /// It keeps a few trees that were cut short, or clipped, from outweighing the rest.
        const LEAST: f64 = -3.0;
        let sum = |of: &dyn Fn(&Leaf) -> f64| {
            self.0.iter().map(|own| of(own) / (own.weight + damping)).sum::<f64>()
        };
        let missed = sum(&|own| (own.wish - own.score / rate * (own.weight + damping)).powi(2));
        (1.0 - missed / sum(&|own| own.noise).max(1e-300)).max(LEAST)
    }

    /// What the splits save, as a grower counts it.
    fn gain(&self, damping: f64) -> f64 {
        let (weight, wish) =
            self.0.iter().fold((0.0, 0.0), |sum, own| (sum.0 + own.weight, sum.1 + own.wish));
        self.0.iter().map(|own| own.wish.powi(2) / (own.weight + damping)).sum::<f64>()
            - wish * wish / (weight + damping)
    }
}

impl Evidence {
    pub(super) fn of_forest(training: &Training, random: &mut Random) -> Option<Self> {
        let Training { float, labels, columns, .. } = training;
        let gradients = Gradients::new(vec![0], labels.column(0).map(|label| (1.0, [label])));
        let last = Vec::from_iter(
            float
                .trees
                .iter()
                .rev()
                .take(9)
                .map(|own| Leaves::new(training, (own, &float.tests), 0, &gradients)),
        );
        let lines = Vec::from_iter(last.iter().map(|own| own.line(DAMPINGS[0])));
        let leaves = || last.iter().flat_map(|own| &own.0);
        let empty = mean(&Vec::from_iter(leaves().map(|own| f64::from(own.rows == 0.0))));
        // Each tree of a forest gives its own share of the label, where late boosted trees give next to none.
        let rate = 1.0 / float.trees.len() as f64;
        let share = median(lines.iter().map(|own| own.0)) / rate;
        let fit = median(lines.iter().map(|own| own.1));
        // As scikit-learn does by default.
        let is_lone = float.trees.len() == 1;
        let drawn =
            if float.rule == IntegerRule::Values || is_lone { columns.len() } else { columns.len().isqrt() };
        let least_rows = leaves().map(|own| own.rows).fold(f64::MAX, f64::min).max(1.0);
        let growth = Growth { drawn, rate, damping: DAMPINGS[0], least_weight: 0.0, least_rows };
        if fit < LEAST_FOREST_FIT || empty > MOST_EMPTY_LEAVES || !(0.8..1.6).contains(&share) {
            return None;
        }
        let (grower, tests, all) =
            (training.grower(growth), training.tests(), Vec::from_iter(0..labels.len() as u32));
        let (wishes, gain) =
            (training.wishes_of_labels(), |own: &Leaves| own.gain(DAMPINGS[0]) / own.0.len() as f64);
        let against_regrown = |(shape, own): (&Tree, &Leaves)| {
            let rows = training.draw(&all, random);
            let tree =
                grower.grow(rows, &training.columns_for(shape), &wishes, shape.tests().count(), random).0;
            gain(own) / gain(&Leaves::new(training, (&tree, &tests), 0, &gradients))
        };
        let ratio = median(float.trees.iter().rev().zip(&last).map(against_regrown));
        let trust = if ratio.max(1.0 / ratio) < LIKE_GAINS { MOST_TRUST } else { OTHER_FOREST_TRUST };
        Some(Self { recipe: Recipe { is_forest: true, growth }, trust })
    }

    /// Trust falls with the noise that the leaves do not hold, as when the model has seen other rows too, and with
    /// the gain that its splits left untaken, as CatBoost's do. Both make it overfit less than a replica would.
    /// The square keeps the estimate below the true error for CatBoost on the synthetic sphere, its worst case.
    pub(super) fn of_boosting(training: &Training, random: &mut Random) -> Option<Self> {
        let Training { float, rows, .. } = training;
        let mut totals = Matrix { values: float.base.repeat(rows.len()), width: float.base.len() };
        let (mut all, mut regrown, count) = (Vec::new(), Vec::new(), float.trees.len());
        for round in rounds(float)? {
            for ((total, tree), gradients) in
                round.iter().zip(std::iter::repeat(&training.gradients(&totals)))
            {
                tree.add_to(&mut totals.values, &float.tests, rows);
                if tree.nodes.len() > 1 {
                    if all.len() % count.div_ceil(REGROWN + 1) == count / (2 * REGROWN) {
                        regrown.push((*tree, all.len(), gradients[*total].clone()));
                    }
                    all.push(Leaves::new(training, (tree, &float.tests), *total, &gradients[*total]));
                }
            }
        }
        // Early leaves are mostly signal, which gives the rate. Late ones are mostly noise.
        let (early, late) = all.split_at(all.len().div_ceil(2));
        let explain = |damping: f64| {
            let rate = median(early.iter().map(|own| own.line(damping).0)).max(1e-9);
            (mean(&Vec::from_iter(late.iter().map(|own| own.noise_held(rate, damping)))), rate, damping)
        };
        let (held, rate, damping) = DAMPINGS.map(explain).into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
        let least = |of: fn(&Leaf) -> f64| all.iter().flat_map(|own| &own.0).map(of).fold(f64::MAX, f64::min);
        let (least_weight, least_rows) = (least(|own| own.weight), least(|own| own.rows).max(1.0));
        let growth = Growth { drawn: usize::MAX, rate, damping, least_weight, least_rows };
        let grower = training.grower(growth);
        let taken = |(tree, place, gradients): &(&Tree, usize, Gradients)| {
            let (rows, columns) = ((0..rows.len() as u32).collect(), training.columns_for(tree));
            all[*place].gain(damping)
                / grower.grow(rows, &columns, gradients, tree.tests().count(), random).1.max(1e-300)
        };
        let taken = median(regrown.iter().map(taken));
        let trust = MOST_TRUST * held * taken.clamp(0.0, 1.0).powi(2);
        (held > LEAST_NOISE_HELD).then_some(Self { recipe: Recipe { is_forest: false, growth }, trust })
    }
}
