//! Grows one tree on gradients, as boosting libraries and random forests both do.

use std::collections::BinaryHeap;

use rand::seq::IndexedRandom;

use crate::Random;
use crate::columns::Column;
use crate::ensemble::{Node, Tree};

/// So many numbers are added at once.
const LANES: usize = 4;
type Lanes = [f32; LANES];
/// A row's numbers begin with a 1 and its weight.
const WISHES: usize = 2;

/// How trees are grown.
#[derive(Clone, Copy, Debug)]
pub(super) struct Growth {
    /// The most columns that each node draws.
    pub(super) drawn: usize,
    /// What a leaf's value is multiplied by.
    pub(super) rate: f64,
    /// What is added to a leaf's weight.
    pub(super) damping: f64,
    /// What a leaf has at least.
    pub(super) least_weight: f64,
    pub(super) least_rows: f64,
}

pub(super) struct Grower<'a> {
    pub(super) columns: &'a [Column],
    /// For each column, for each row.
    pub(super) bins: &'a [Vec<u8>],
    pub(super) most_depth: usize,
    pub(super) growth: Growth,
}

/// For each row: a 1, its weight, and its weighted wish for each of `totals`.
#[derive(Clone)]
pub(super) struct Gradients {
    totals: Vec<usize>,
    values: Vec<Lanes>,
    /// The vectors of one row.
    width: usize,
}

impl Gradients {
    pub(super) fn new(
        totals: Vec<usize>,
        rows: impl Iterator<Item = (f64, impl IntoIterator<Item = f64>)>,
    ) -> Self {
        let (width, mut values) = ((WISHES + totals.len()).div_ceil(LANES), Vec::new());
        for (weight, wishes) in rows {
            let first = values.len();
            values.resize(first + width, [0.0; LANES]);
            let numbers = [1.0, weight].into_iter().chain(wishes);
            values[first..]
                .as_flattened_mut()
                .iter_mut()
                .zip(numbers)
                .for_each(|(own, number)| *own = number as f32);
        }
        Self { totals, values, width }
    }

    /// Each row's weight, and its wish for the first total.
    pub(super) fn weights_and_wishes(&self) -> impl Iterator<Item = (f64, f64)> {
        self.values.iter().step_by(self.width).map(|own| (own[1].into(), own[WISHES].into()))
    }

    fn of(&self, row: u32) -> &[Lanes] {
        &self.values[row as usize * self.width..][..self.width]
    }
}

fn add(sum: &mut [f64], part: &[Lanes]) {
    sum.iter_mut().zip(part.as_flattened()).for_each(|(sum, &part)| *sum += f64::from(part));
}

fn add_lanes(sum: &mut Lanes, part: &Lanes) {
    *sum = std::array::from_fn(|lane| sum[lane] + part[lane]);
}

impl Grower<'_> {
    /// Makes the best split next, up to `splits` of them, and returns their gain too. Tests are numbered through all
    /// columns in turn.
    pub(super) fn grow(
        &self,
        rows: Vec<u32>,
        columns: &[usize],
        gradients: &Gradients,
        splits: usize,
        random: &mut Random,
    ) -> (Tree, f64) {
        let (mut nodes, mut queue, mut gains) = (Vec::new(), BinaryHeap::new(), 0.0);
        let mut histogram = vec![[0.0; LANES]; 256 * gradients.width];
        let (mut fresh, Growth { drawn, rate, damping, .. }) = (vec![(rows, 0)], self.growth);
        loop {
            for (rows, depth) in fresh {
                let mut sums = vec![0.0; WISHES + gradients.totals.len()];
                let values = Vec::from_iter(rows.iter().flat_map(|&row| gradients.of(row)).copied());
                values.chunks(gradients.width).for_each(|own| add(&mut sums, own));
                let is_pure = values.chunks(gradients.width).all(|own| own == &values[..gradients.width]);
                if depth < self.most_depth && !is_pure && nodes.len() < 2 * splits {
                    let of_column = |&column: &usize| {
                        let (gain, place) = self.best_split(column, &rows, &values, &sums, &mut histogram);
                        // The bits of positive floats rise with them.
                        (gain.to_bits(), column, place)
                    };
                    let best = columns.choose_multiple(random, drawn.min(columns.len())).map(of_column).max();
                    queue.extend(best.filter(|best| best.0 > 0).map(|best| (best, nodes.len(), depth, rows)));
                }
                let values = sums[WISHES..].iter().map(|sum| rate * sum / (sums[1] + damping));
                nodes.push(Node::Leaf(gradients.totals.iter().copied().zip(values).collect()));
            }
            let Some(((gain, column, place), node, depth, rows)) =
                queue.pop().filter(|_| nodes.len() < 2 * splits)
            else {
                return (Tree { nodes }, gains);
            };
            gains += f64::from_bits(gain);
            let test = self.columns[..column].iter().map(|own| own.0.len()).sum::<usize>() + place;
            nodes[node] = Node::Split { test, no: nodes.len(), yes: nodes.len() + 1 };
            let (yes, no) =
                rows.iter().partition(|&&row| usize::from(self.bins[column][row as usize]) > place);
            fresh = vec![(no, depth + 1), (yes, depth + 1)];
        }
    }

    /// The gain and the place of a column's best test. `values` are the rows' own. `histogram` is all zeros before
    /// and after.
    fn best_split(
        &self,
        column: usize,
        rows: &[u32],
        values: &[Lanes],
        sums: &[f64],
        histogram: &mut [Lanes],
    ) -> (f64, usize) {
        let (width, Growth { damping, least_weight, least_rows, .. }) =
            (values.len() / rows.len(), self.growth);
        let bins = &self.bins[column][..];
        let bins = rows.iter().map(|&row| usize::from(bins[row as usize]));
        if let Ok(histogram) = <&mut [Lanes; 256]>::try_from(&mut *histogram) {
            // Boosting's case. A fixed width makes it several times quicker.
            bins.zip(values).for_each(|(bin, own)| add_lanes(&mut histogram[bin], own));
        } else {
            for (bin, own) in bins.zip(values.chunks_exact(width)) {
                histogram[bin * width..].iter_mut().zip(own).for_each(|(sum, own)| add_lanes(sum, own));
            }
        }
        let whole = sums[WISHES..].iter().map(|sum| sum * sum).sum::<f64>() / (sums[1] + damping);
        let (mut best, mut below, mut last) = ((0.0, 0), vec![0.0; sums.len()], 0);
        let bins = histogram.chunks_mut(width).take(self.columns[column].0.len() + 1);
        for (bin, own) in bins.enumerate().filter(|(_, own)| own[0][0] > 0.0) {
            let weights = [below[1], sums[1] - below[1]];
            if below[0].min(sums[0] - below[0]) >= least_rows && weights[0].min(weights[1]) >= least_weight {
                let [low, high] = weights.map(|weight| 1.0 / (weight + damping));
                let part = |(below, sum): (&f64, &f64)| below * below * low + (sum - below).powi(2) * high;
                let gain = below[WISHES..].iter().zip(&sums[WISHES..]).map(part).sum::<f64>() - whole;
                if gain > best.0 {
                    best = (gain, (last + bin - 1) / 2);
                }
            }
            add(&mut below, own);
            own.fill([0.0; LANES]);
            last = bin;
        }
        best
    }
}
