//! Runs an ensemble on rows of numbers, without frames or an engine.
//!
//! Rows go through in blocks. Each value becomes its rank among its feature's thresholds, a byte, so that one
//! vector instruction makes a node's test on 32 rows. The answers equal [`Classifier`](crate::Classifier)'s.

mod leaf_scores;
mod ranks;
#[cfg(test)]
mod tests;
mod tree;

use std::ops::AddAssign;

use glyphwalk_model::ensemble::{Choice, Ensemble, Precision, Score, Sum};
use glyphwalk_model::{ClassId, Decision, Input, Model};

use crate::sum::{apply_choice, choose, finish_totals, highest};
use crate::verdict::RUNNERS_UP;
use crate::{EngineError, Instructions, Verdict};
use leaf_scores::LeafScores;
use ranks::Ranker;
use tree::BlockTree;

/// The rows of a block: four AVX2 registers of bytes, which leaves registers for the rest of a node.
const BLOCK: usize = 128;

/// Predicts for many rows of numbers at once, on the calling thread. Make one, and use it for every batch.
///
/// Each method takes the rows one after another, with a value for each of the model's features. A missing value is
/// NaN, and a category in words is its code. It is an error if a value does not fit a quantized feature's type.
pub struct Predictor {
    ranker: Ranker,
    trees: Vec<BlockTree>,
    scores: Scores,
    sum: Sum,
    /// Whether each row also counts, after its totals, the leaves that name each class.
    counts_names: bool,
    rivals: usize,
}

enum Scores {
    Single(LeafScores<f32>),
    Double(LeafScores<f64>),
}

impl Predictor {
    /// Builds the tables. It is an error if the model reads pictures.
    pub fn new(model: &Model) -> Result<Self, EngineError> {
        let (Input::Features(tests), Decision::Ensemble(ensemble)) = (model.input(), model.decision()) else {
            return Err(EngineError::new("the model does not add scores for rows of numbers"));
        };
        let (ranker, rank_tests) = Ranker::new(tests);
        let (trees, orders): (_, Vec<_>) =
            model.trees().iter().map(|tree| BlockTree::new(tree, &rank_tests)).unzip();
        let (classes, counts_names) = (ensemble.sum.base.len(), may_leave_a_class_unnamed(ensemble));
        let scores_of = |scores: &[Score]| {
            let own = scores.iter().map(|score| (usize::from(score.class), score.weight));
            let counts = own.clone().filter(|_| counts_names).map(|(class, _)| (classes + class, 1.0));
            Vec::from_iter(own.chain(counts))
        };
        let leaves = ensemble.leaves.iter().zip(&orders).map(|(leaves, order)| {
            Vec::from_iter(order.iter().map(|&leaf| scores_of(&leaves[leaf as usize])))
        });
        let totals = classes << u8::from(counts_names);
        let scores = match ensemble.sum.precision {
            Precision::Single => Scores::Single(LeafScores::new(leaves, totals, |weight| weight as f32)),
            Precision::Double => Scores::Double(LeafScores::new(leaves, totals, |weight| weight)),
        };
        Ok(Self { ranker, trees, scores, sum: ensemble.sum.clone(), counts_names, rivals: RUNNERS_UP })
    }

    /// From now on its verdicts list no runners-up. With many classes, ranking them is much of the work.
    #[doc(hidden)]
    pub fn leave_out_runners_up(&mut self) {
        self.rivals = 0;
    }

    /// The class of each row. It is an error if the model is a regressor, or gives some row no class.
    pub fn classes<T: Copy + Into<f64>>(&self, rows: &[T]) -> Result<Vec<ClassId>, EngineError> {
        if self.sum.choice == Choice::Values {
            return Err(EngineError::new("the model is a regressor, and has no classes"));
        }
        let (mut classes, mut unnamed) = (Vec::with_capacity(rows.len() / self.ranker.features()), None);
        self.run(rows, &mut |totals, names| {
            if !apply_choice(&self.sum, totals, |is_named| mark_named(names, is_named)) {
                unnamed.get_or_insert(classes.len());
            }
            classes.push(highest(totals) as ClassId);
        })?;
        unnamed.map_or(Ok(classes), |row| Err(EngineError::new(format!("row {row}: no leaf names a class"))))
    }

    /// Each row's class, with its confidence and runners-up. It takes longer than [`Predictor::classes`].
    pub fn verdicts<T: Copy + Into<f64>>(&self, rows: &[T]) -> Result<Vec<Verdict>, EngineError> {
        let mut verdicts = Vec::with_capacity(rows.len() / self.ranker.features());
        self.run(rows, &mut |totals, names| {
            verdicts.push(choose(&self.sum, totals, self.rivals, |is_named| mark_named(names, is_named)));
        })?;
        Ok(verdicts)
    }

    /// For each row, the probability of each class.
    pub fn scores<T: Copy + Into<f64>>(&self, rows: &[T]) -> Result<Vec<f64>, EngineError> {
        self.linked(rows, Sum::to_scores)
    }

    /// For each row, a regressor's value of each output.
    pub fn values<T: Copy + Into<f64>>(&self, rows: &[T]) -> Result<Vec<f64>, EngineError> {
        self.linked(rows, Sum::apply_link)
    }

    /// For each row, the total of each class or output, before the link function.
    pub fn totals<T: Copy + Into<f64>>(&self, rows: &[T]) -> Result<Vec<f64>, EngineError> {
        self.linked(rows, |_, _| {})
    }

    fn linked<T: Copy + Into<f64>>(
        &self,
        rows: &[T],
        link: fn(&Sum, &mut [f64]),
    ) -> Result<Vec<f64>, EngineError> {
        let mut all = Vec::with_capacity(rows.len() / self.ranker.features() * self.sum.base.len());
        self.run(rows, &mut |totals, _| {
            totals.iter_mut().for_each(|total| *total *= self.sum.unit);
            link(&self.sum, totals);
            all.extend_from_slice(totals);
        })?;
        Ok(all)
    }

    /// Gives `each` every row's totals, and its counts of names if there are any.
    fn run<T: Copy + Into<f64>>(&self, rows: &[T], each: &mut EachRow<'_>) -> Result<(), EngineError> {
        let features = self.ranker.features();
        if !rows.len().is_multiple_of(features) {
            return Err(EngineError::new(format!(
                "{} values are no whole number of rows of {features}",
                rows.len()
            )));
        }
        let gather = |first: usize, feature: usize, values: &mut [f64]| {
            let block = rows[first * features..].chunks_exact(features);
            values.iter_mut().zip(block).for_each(|(value, row)| *value = row[feature].into());
        };
        self.run_gathered(rows.len() / features, &gather, each)
    }

    /// It has no type parameter, so it is compiled once, here, and not in each caller's crate.
    fn run_gathered(
        &self,
        rows: usize,
        gather: &Gather<'_>,
        each: &mut EachRow<'_>,
    ) -> Result<(), EngineError> {
        Instructions::best().run(
            #[inline(always)]
            || match &self.scores {
                Scores::Single(scores) => self.run_blocks(scores, rows, gather, each),
                Scores::Double(scores) => self.run_blocks(scores, rows, gather, each),
            },
        )
    }

    #[inline(always)]
    fn run_blocks<S: Copy + Default + AddAssign + Into<f64>>(
        &self,
        scores: &LeafScores<S>,
        rows: usize,
        gather: &Gather<'_>,
        each: &mut EachRow<'_>,
    ) -> Result<(), EngineError> {
        let (mut ranks, mut sums) =
            (self.ranker.empty_columns(), vec![S::default(); BLOCK * scores.stride()]);
        let mut totals = vec![0.0; self.sum.base.len() << u8::from(self.counts_names)];
        for first in (0..rows).step_by(BLOCK) {
            let count = BLOCK.min(rows - first);
            self.ranker.rank(first, count, gather, &mut ranks).map_err(EngineError::new)?;
            sums.fill(S::default());
            for (index, tree) in self.trees.iter().enumerate() {
                let exits = tree.walk_top(&ranks);
                match tree.walk_rest(&ranks, &exits[..count]) {
                    Some(leaves) => scores.add(index, &leaves, &mut sums),
                    None => scores.add(index, &exits, &mut sums),
                }
            }
            for row in 0..count {
                scores.totals_of(row, &sums, &mut totals);
                let (totals, names) = totals.split_at_mut(self.sum.base.len());
                finish_totals(&self.sum, totals);
                each(totals, names);
            }
        }
        Ok(())
    }
}

/// Given a first row and a feature, it fills a slice with that feature's values from that row on.
type Gather<'a> = dyn Fn(usize, usize, &mut [f64]) + 'a;
type EachRow<'a> = dyn FnMut(&mut [f64], &[f64]) + 'a;

/// Without counts, every class is always named.
fn mark_named(counts: &[f64], is_named: &mut [bool]) {
    is_named.iter_mut().enumerate().for_each(|(class, is_named)| *is_named = counts.get(class) != Some(&0.0));
}

/// Whether the choice looks at which classes the leaves name, and no tree names some class in all its leaves.
fn may_leave_a_class_unnamed(ensemble: &Ensemble) -> bool {
    if ensemble.sum.choice != Choice::HighestNamed {
        return false;
    }
    let mut is_always_named = vec![false; ensemble.sum.base.len()];
    for leaves in &ensemble.leaves {
        for &Score { class, .. } in &leaves[0] {
            let names =
                |scores: &Vec<Score>| scores.binary_search_by_key(&class, |score| score.class).is_ok();
            is_always_named[usize::from(class)] |= leaves.iter().all(names);
        }
    }
    is_always_named.contains(&false)
}
