//! Prunes one tree, and refits and rounds its leaves, while the others are held.

use super::{Errors, Tests};
use crate::cost::{SUM_LUTS, TESTS_IN_A_LUT};
use crate::ensemble::{Node, Scores, Tree};

/// A leaf's old score weighs as this part of an average row, so a leaf that no row reaches keeps it.
const OLD_SCORE_ROWS: f64 = 0.3;

/// For each node, for each of the tree's totals: the rows' weight, and the score that would suit them best.
struct Wishes {
    totals: Vec<usize>,
    wishes: Vec<[f64; 2]>,
}

impl Wishes {
    fn new(tree: &Tree, leaves: &[usize], errors: &Errors) -> Self {
        let totals = Vec::from_iter(tree.ranges().into_iter().map(|range| range.0));
        let (count, mut all_weight) = (totals.len(), 0.0);
        let mut sums = vec![[0.0; 2]; tree.nodes.len() * count];
        for (row, leaf) in leaves.iter().enumerate() {
            for ([weight, wish], total) in sums[leaf * count..].iter_mut().zip(&totals) {
                let place = row * errors.width + total;
                *weight += errors.weights[place];
                *wish -= errors.weights[place] * errors.errors[place];
                all_weight += errors.weights[place];
            }
        }
        let old_weight = OLD_SCORE_ROWS * all_weight / (leaves.len() * count) as f64;
        for (index, node) in tree.nodes.iter().enumerate().rev() {
            for (place, total) in totals.iter().enumerate() {
                let [a, b] = match node {
                    Node::Split { no, yes, .. } => [no, yes].map(|child| sums[child * count + place]),
                    Node::Leaf(scores) => {
                        let old = scores.iter().find(|score| score.0 == *total).map_or(0.0, |score| score.1);
                        [sums[index * count + place], [old_weight, old_weight * old]]
                    }
                };
                sums[index * count + place] = [a[0] + b[0], a[1] + b[1]];
            }
        }
        Self { totals, wishes: sums.into_iter().map(|[weight, wish]| [weight, wish / weight]).collect() }
    }

    fn of(&self, node: usize) -> &[[f64; 2]] {
        &self.wishes[node * self.totals.len()..][..self.totals.len()]
    }
}

/// The scores that a tree may take: for each total, the least and the most of a row of even steps.
struct Levels {
    step: f64,
    ranges: Vec<[f64; 2]>,
}

impl Levels {
    /// They span the leaves' wishes, and meet those of the heaviest leaf.
    fn new(tree: &Tree, wishes: &Wishes, step: f64) -> Self {
        let leaves = || (0..tree.nodes.len()).filter(|&node| matches!(tree.nodes[node], Node::Leaf(_)));
        let range = |place: usize| {
            let own = || leaves().map(|leaf| wishes.of(leaf)[place]);
            let anchor = own().max_by(|a, b| a[0].total_cmp(&b[0])).map_or(0.0, |heaviest| heaviest[1]);
            let rounded = || own().map(|[_, wish]| anchor + ((wish - anchor) / step).round() * step);
            [rounded().fold(anchor, f64::min), rounded().fold(anchor, f64::max)]
        };
        Self { step, ranges: (0..wishes.totals.len()).map(range).collect() }
    }

    fn bits(&self) -> f64 {
        self.ranges
            .iter()
            .map(|[least, most]| (((most - least) / self.step).round() + 1.0).log2().ceil())
            .sum()
    }

    /// What a total's wish is rounded to, above the least level.
    fn nearest(&self, place: usize, wish: f64) -> f64 {
        let [least, most] = self.ranges[place];
        ((wish.min(most) - least).max(0.0) / self.step).round() * self.step
    }
}

/// The least sum of loss and price under these levels, and whether each node is then a split.
fn prune(tree: &Tree, wishes: &Wishes, levels: &Levels, tests: &Tests, price: f64) -> (f64, Vec<bool>) {
    let (mut costs, mut splits, bits) =
        (vec![0.0; tree.nodes.len()], vec![false; tree.nodes.len()], levels.bits());
    for (index, node) in tree.nodes.iter().enumerate().rev() {
        // Measured from the root's wish, so that no large terms cancel.
        let loss = |(place, &[weight, wish]): (usize, &[f64; 2])| {
            let score = if index == 0 { wish } else { levels.ranges[place][0] + levels.nearest(place, wish) };
            weight * ((score - wish).powi(2) - (wish - wishes.of(0)[place][1]).powi(2))
        };
        costs[index] = wishes.of(index).iter().enumerate().map(loss).sum();
        if let Node::Split { test, no, yes } = *node {
            let luts = tests.share(test) + bits * if index == 0 { SUM_LUTS } else { 1.0 / TESTS_IN_A_LUT };
            let split = costs[no] + costs[yes] + price * luts;
            (splits[index], costs[index]) = (split < costs[index], split.min(costs[index]));
        }
    }
    (costs[0], splits)
}

/// `errors` are without the tree, and `leaves` has each row's leaf, before and after. The new scores are multiples
/// of the new `step`, from 0. Returns what they leave to the base.
pub(super) fn refit(
    tree: &mut Tree,
    (step, least_step): (&mut f64, f64),
    leaves: &mut [usize],
    errors: &Errors,
    tests: &Tests,
    price: f64,
) -> Scores {
    let wishes = Wishes::new(tree, leaves, errors);
    // Doubling a step adds a quarter of its square to the mean squared error, and saves one bit.
    let luts = SUM_LUTS + tree.tests().count() as f64 / TESTS_IN_A_LUT;
    let weight = wishes.of(0).iter().map(|own| own[0]).sum::<f64>() / wishes.totals.len().max(1) as f64;
    let usual =
        least_step * ((8.0 * price * luts / weight.max(1e-300)).sqrt() / least_step).log2().round().exp2();
    let try_step = |factor: f64| {
        let levels = Levels::new(tree, &wishes, least_step.max(usual * factor));
        (prune(tree, &wishes, &levels, tests, price), levels)
    };
    let better = |a: ((f64, _), _), b: ((f64, _), _)| if b.0.0 < a.0.0 { b } else { a };
    let ((_, splits), levels) = [0.5, 2.0, 4.0].map(try_step).into_iter().fold(try_step(1.0), better);

    // For each old node, the new one that holds it.
    let (mut places, mut nodes) = (vec![0; tree.nodes.len()], vec![None]);
    for (index, node) in tree.nodes.iter().enumerate() {
        let (place, next) = (places[index], nodes.len());
        let keeps = nodes[place].is_none() && splits[index];
        if let Node::Split { test, no, yes } = *node {
            (places[no], places[yes]) = if keeps { (next, next + 1) } else { (place, place) };
            if keeps {
                nodes[place] = Some(Node::Split { test, no: next, yes: next + 1 });
                nodes.extend([None, None]);
            }
        }
        let score = |(place, own): (usize, &[f64; 2])| {
            (wishes.totals[place], if index == 0 { 0.0 } else { levels.nearest(place, own[1]) })
        };
        nodes[place]
            .get_or_insert_with(|| Node::Leaf(wishes.of(index).iter().enumerate().map(score).collect()));
    }
    leaves.iter_mut().for_each(|leaf| *leaf = places[*leaf]);
    (tree.nodes, *step) = (nodes.into_iter().flatten().collect(), levels.step);
    let offset = |place: usize| if splits[0] { levels.ranges[place][0] } else { wishes.of(0)[place][1] };
    wishes.totals.iter().enumerate().map(|(place, &total)| (total, offset(place))).collect()
}
