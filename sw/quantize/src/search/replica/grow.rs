//! Grows one tree on gradients, as boosting libraries and random forests both do.

use std::collections::BinaryHeap;

use rand::seq::index;

use crate::ensemble::{Node, Tree};
use crate::search::Random;
use crate::search::columns::Column;

pub(super) struct Grower<'a> {
    pub(super) columns: &'a [Column],
    /// For each column, for each row.
    pub(super) bins: Vec<Vec<u8>>,
    /// The columns that each node draws.
    pub(super) drawn: usize,
    pub(super) most_depth: usize,
    /// The least weight of a leaf, which is also added to it to damp its value.
    pub(super) least_weight: f64,
    /// What a leaf's value is multiplied by.
    pub(super) rate: f64,
}

/// For each row: its weight, and then its weighted wish for each of `totals`.
pub(super) struct Gradients {
    pub(super) totals: Vec<usize>,
    pub(super) values: Vec<f64>,
}

impl Gradients {
    fn of(&self, row: u32) -> &[f64] {
        &self.values[row as usize * (1 + self.totals.len())..][..1 + self.totals.len()]
    }
}

fn add(sum: &mut [f64], part: &[f64]) {
    sum.iter_mut().zip(part).for_each(|(sum, part)| *sum += part);
}

impl Grower<'_> {
    /// Makes the best split next, up to `splits` of them. Tests are numbered through all columns in turn.
    pub(super) fn grow(
        &self,
        rows: Vec<u32>,
        gradients: &Gradients,
        splits: usize,
        random: &mut Random,
    ) -> Tree {
        let (mut nodes, mut queue) = (Vec::new(), BinaryHeap::new());
        let mut histogram = vec![0.0; 256 * (1 + gradients.totals.len())];
        let mut fresh = vec![(rows, 0)];
        loop {
            for (rows, depth) in fresh {
                let mut sums = vec![0.0; 1 + gradients.totals.len()];
                rows.iter().for_each(|&row| add(&mut sums, gradients.of(row)));
                if depth < self.most_depth && rows.len() > 1 {
                    let (gain, column, place) =
                        self.best_split(&rows, gradients, &sums, &mut histogram, random);
                    // The bits of positive floats rise with them.
                    queue.extend((gain > 1e-9).then_some((
                        gain.to_bits(),
                        nodes.len(),
                        column,
                        place,
                        depth,
                        rows,
                    )));
                }
                let values = sums[1..].iter().map(|sum| self.rate * sum / (sums[0] + self.least_weight));
                nodes.push(Node::Leaf(gradients.totals.iter().copied().zip(values).collect()));
            }
            let Some((_, node, column, place, depth, rows)) =
                queue.pop().filter(|_| nodes.len() < 2 * splits)
            else {
                return Tree { nodes };
            };
            let test = self.columns[..column].iter().map(|own| own.0.len()).sum::<usize>() + place;
            nodes[node] = Node::Split { test, no: nodes.len(), yes: nodes.len() + 1 };
            let (yes, no) =
                rows.iter().partition(|&&row| usize::from(self.bins[column][row as usize]) > place);
            fresh = vec![(no, depth + 1), (yes, depth + 1)];
        }
    }

    /// The gain, the column and the place of its test. `histogram` is all zeros before and after.
    fn best_split(
        &self,
        rows: &[u32],
        gradients: &Gradients,
        sums: &[f64],
        histogram: &mut [f64],
        random: &mut Random,
    ) -> (f64, usize, usize) {
        let width = sums.len();
        let whole = sums[1..].iter().map(|sum| sum * sum).sum::<f64>() / (sums[0] + self.least_weight);
        let (mut best, mut below) = ((0.0, 0, 0), vec![0.0; width]);
        let values = Vec::from_iter(rows.iter().flat_map(|&row| gradients.of(row)).copied());
        for column in index::sample(random, self.columns.len(), self.drawn) {
            let bins = &self.bins[column][..];
            let bins = rows.iter().map(|&row| usize::from(bins[row as usize]));
            if width == 2 {
                // Boosting's case. A fixed width makes it several times quicker.
                let histogram = &mut histogram.as_chunks_mut::<2>().0[..256];
                for (bin, [weight, wish]) in bins.zip(values.as_chunks::<2>().0) {
                    histogram[bin] = [histogram[bin][0] + weight, histogram[bin][1] + wish];
                }
            } else {
                for (bin, own) in bins.zip(values.chunks_exact(width)) {
                    add(&mut histogram[bin * width..][..width], own);
                }
            }
            below.fill(0.0);
            let (bins, mut last) = (histogram.chunks_mut(width).take(self.columns[column].0.len() + 1), 0);
            for (bin, own) in bins.enumerate().filter(|(_, own)| own[0] > 0.0) {
                let weights = [below[0], sums[0] - below[0]];
                if weights[0].min(weights[1]) >= self.least_weight {
                    let [low, high] = weights.map(|weight| 1.0 / (weight + self.least_weight));
                    let part =
                        |(below, sum): (&f64, &f64)| below * below * low + (sum - below).powi(2) * high;
                    let gain = below[1..].iter().zip(&sums[1..]).map(part).sum::<f64>() - whole;
                    if gain > best.0 {
                        best = (gain, column, (last + bin - 1) / 2);
                    }
                }
                add(&mut below, own);
                own.fill(0.0);
                last = bin;
            }
        }
        best
    }
}
