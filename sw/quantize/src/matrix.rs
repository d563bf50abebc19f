//! Rows of numbers: features, totals or right answers.

use glyphwalk_infer::Predictor;
use glyphwalk_model::Model;
use glyphwalk_model::ensemble::{Choice, Link};
use rayon::prelude::*;

/// The rows that one thread predicts at a time.
const BATCH: usize = 2048;

#[derive(Clone, Debug)]
pub(crate) struct Matrix {
    /// One row after another.
    pub(crate) values: Vec<f64>,
    pub(crate) width: usize,
}

impl Matrix {
    pub(crate) fn len(&self) -> usize {
        self.values.len() / self.width
    }

    pub(crate) fn row(&self, row: usize) -> &[f64] {
        &self.values[row * self.width..][..self.width]
    }

    pub(crate) fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values.chunks_exact(self.width)
    }

    pub(crate) fn column(&self, column: usize) -> impl Iterator<Item = f64> + Clone {
        self.rows().map(move |row| row[column])
    }

    pub(crate) fn select(&self, chosen: &[usize]) -> Self {
        Self { values: Vec::from_iter(chosen.iter().map(|&row| self.row(row))).concat(), width: self.width }
    }

    /// The sum of the columns' variances, or 1 if none varies.
    pub(crate) fn spread(&self) -> f64 {
        let sum: f64 = (0..self.width).map(|column| variance(&Vec::from_iter(self.column(column)))).sum();
        if sum > 0.0 { sum } else { 1.0 }
    }

    /// For each row, a 1 in the column of its class.
    pub(crate) fn one_hot(classes: impl Iterator<Item = usize>, width: usize) -> Self {
        let row = |class| (0..width).map(move |column| f64::from(column == class));
        Self { values: classes.flat_map(row).collect(), width }
    }

    /// The class of each row of totals. A lone total is the second class's lead.
    pub(crate) fn classes(&self) -> impl Iterator<Item = usize> {
        self.rows().map(|own| match own {
            [lead] => usize::from(*lead > 0.0),
            _ => (0..own.len()).fold(0, |best, class| if own[class] > own[best] { class } else { best }),
        })
    }

    /// The chance of each class, if these totals times `sharpness` are logits.
    pub(crate) fn chances(&self, sharpness: f64) -> Self {
        let width = self.width.max(2);
        let mut values = vec![0.0; self.len() * width];
        for (chances, totals) in values.chunks_mut(width).zip(self.rows()) {
            chances[width - totals.len()..].copy_from_slice(totals);
            let most = chances.iter().copied().fold(f64::MIN, f64::max);
            chances.iter_mut().for_each(|own| *own = ((*own - most) * sharpness).exp());
            let sum: f64 = chances.iter().sum();
            chances.iter_mut().for_each(|odds| *odds /= sum);
        }
        Self { values, width }
    }

    /// The median lead of the best class over the next. Ties are left out, since whole scores have many.
    pub(crate) fn median_lead(&self) -> f64 {
        let lead = |own: &[f64]| {
            let other = if self.width == 1 { 0.0 } else { f64::NEG_INFINITY };
            let (best, next) = own.iter().fold((other, f64::NEG_INFINITY), |(best, next), &total| {
                (total.max(best), total.min(best).max(next))
            });
            best - next
        };
        median(self.rows().map(lead).filter(|&lead| lead > 0.0)).clamp(1e-100, 1e100)
    }

    /// A model's totals for these rows, which must fit its types. Two classes have one, as in an `Ensemble`.
    pub(crate) fn totals(&self, model: &Model) -> Self {
        let (sum, predictor) =
            (model.sum().expect("it has scores"), Predictor::new(model).expect("it takes rows"));
        let of_batch = |rows: &[f64]| predictor.totals(rows).expect("the rows were found to fit");
        let values = self.values.par_chunks(BATCH * self.width).flat_map_iter(of_batch).collect();
        let totals = Self { values, width: sum.base.len() };
        let lead = |own: &[f64]| match sum.choice {
            Choice::SecondAbove(limit) => own[1] - limit * sum.unit,
            _ => (own[1] - own[0]) * lead_factor(sum.link),
        };
        match totals.width {
            2 if !model.is_regressor() => Self { values: totals.rows().map(lead).collect(), width: 1 },
            _ => totals,
        }
    }

    /// As [`Matrix::totals`], but a regressor gives its values.
    pub(crate) fn outputs(&self, model: &Model) -> Self {
        let mut totals = self.totals(model);
        if let Some(sum) = model.sum().filter(|_| model.is_regressor()) {
            totals.values.chunks_mut(totals.width).for_each(|own| sum.apply_link(own));
        }
        totals
    }
}

/// What makes the difference of two classes' totals one total. Of two shares, half is the second's lead over 0.5.
pub(crate) fn lead_factor(link: Link) -> f64 {
    if link == Link::Shares { 0.5 } else { 1.0 }
}

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

pub(crate) fn variance(values: &[f64]) -> f64 {
    let centre = mean(values);
    values.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / values.len().max(1) as f64
}

/// 0 if there are no values.
pub(crate) fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    let middle = values.len() / 2;
    if values.is_empty() { 0.0 } else { *values.select_nth_unstable_by(middle, f64::total_cmp).1 }
}
