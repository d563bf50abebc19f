//! What an ensemble adds, in the type that it adds in.

use glyphwalk_model::Model;
use glyphwalk_model::ensemble::{Choice, Ensemble, Precision, Score, Sum};

use crate::c::text::integer;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Number {
    Int32,
    Int64,
    Float(Precision),
}

impl Number {
    pub fn name(self) -> &'static str {
        match self {
            Self::Int32 => "int32_t",
            Self::Int64 => "int64_t",
            Self::Float(Precision::Single) => "float",
            Self::Float(Precision::Double) => "double",
        }
    }

    /// A value's bits, lowest word first.
    pub fn words(self, value: f64) -> Vec<u32> {
        let halves = |bits: u64| vec![bits as u32, (bits >> 32) as u32];
        match self {
            Self::Int32 => vec![value as i32 as u32],
            Self::Int64 => halves(value as i64 as u64),
            Self::Float(Precision::Single) => vec![(value as f32).to_bits()],
            Self::Float(Precision::Double) => halves(value.to_bits()),
        }
    }

    /// The shortest constant that reads back as the nearest number of this type.
    pub fn literal(self, value: f64) -> String {
        match self {
            Self::Int32 | Self::Int64 => integer(value as i64),
            Self::Float(Precision::Single) => format!("{:?}f", value as f32),
            Self::Float(Precision::Double) => format!("{value:?}"),
        }
    }
}

pub(super) struct Scores {
    pub number: Number,
    /// What each total starts from. After the model's own come the counts of [`Scores::counts_names`].
    pub start: Vec<f64>,
    /// For each tree, for each leaf: the totals that it adds to, and what it adds. A quantized model's
    /// totals stay under 2^52, so doubles hold them exactly.
    pub leaves: Vec<Vec<Vec<(usize, f64)>>>,
    /// Whether each class has a second total, which counts the leaves that name it.
    pub counts_names: bool,
}

impl Scores {
    pub fn new(model: &Model, Ensemble { leaves, sum }: &Ensemble) -> Self {
        if let Some(integer) = model.integer() {
            let leaves = map_leaves(&integer.leaves, |scores| {
                scores.iter().map(|&(total, score)| (total, score as f64)).collect()
            });
            let start = integer.base.iter().map(|&base| base as f64).collect();
            let scores = Self { number: Number::Int32, start, leaves, counts_names: false };
            return if scores.fits_32_bits() { scores } else { Self { number: Number::Int64, ..scores } };
        }
        let (classes, counts_names) =
            (sum.base.len(), sum.choice == Choice::HighestNamed && !is_positive(leaves, sum));
        let leaves = map_leaves(leaves, |scores| {
            let weights = scores.iter().map(|score| (score.class.into(), sum.precision.round(score.weight)));
            let names =
                scores.iter().filter(|_| counts_names).map(|score| (classes + usize::from(score.class), 1.0));
            weights.filter(|&(_, weight)| weight != 0.0).chain(names).collect()
        });
        let start = vec![0.0; classes << usize::from(counts_names)];
        Self { number: Number::Float(sum.precision), start, leaves, counts_names }
    }

    /// Whether every partial sum does, in any order of the trees.
    fn fits_32_bits(&self) -> bool {
        let mut bounds = Vec::from_iter(self.start.iter().map(|&start| (start, start)));
        for leaves in &self.leaves {
            let mut scores = leaves.concat();
            scores.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            for own in scores.chunk_by(|a, b| a.0 == b.0) {
                let (least, most) = &mut bounds[own[0].0];
                (*least, *most) = (*least + own[0].1.min(0.0), *most + own[own.len() - 1].1.max(0.0));
            }
        }
        bounds.iter().all(|&(least, most)| least >= i32::MIN.into() && most <= i32::MAX.into())
    }

    /// The total that a tree adds to, unless it adds to several.
    pub fn only_total(&self, tree: usize) -> Option<usize> {
        let mut totals = self.leaves[tree].iter().flatten().map(|&(total, _)| total);
        let first = totals.next().unwrap_or(0);
        totals.all(|total| total == first).then_some(first)
    }

    /// The least and the most that a tree of one total adds.
    pub fn range(&self, tree: usize) -> (f64, f64) {
        let scores = self.leaves[tree].iter().map(|scores| scores.first().map_or(0.0, |&(_, score)| score));
        scores.fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), score| {
            (least.min(score), most.max(score))
        })
    }
}

type Leaves<T> = Vec<Vec<Vec<T>>>;

fn map_leaves<T, U>(trees: &Leaves<T>, map: impl Fn(&Vec<T>) -> Vec<U>) -> Leaves<U> {
    trees.iter().map(|leaves| leaves.iter().map(&map).collect()).collect()
}

/// Whether some total always ends above 0, as in a random forest. Names then never decide.
fn is_positive(trees: &Leaves<Score>, sum: &Sum) -> bool {
    let survives =
        |weight: f64| sum.precision.round(sum.precision.round(weight) / f64::from(sum.divisor)) > 0.0;
    trees.iter().flatten().flatten().all(|score| score.weight >= 0.0)
        && sum.base.iter().all(|&base| base >= 0.0)
        && trees
            .iter()
            .any(|leaves| leaves.iter().all(|scores| scores.iter().any(|score| survives(score.weight))))
}
