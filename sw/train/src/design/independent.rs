//! Casey and Nagy's design, which keeps only each class's chance of black at each pixel and takes
//! the pixels as independent.

use glyphwalk_model::{ClassId, Leaf, Probability, Tree};
use rayon::prelude::*;

use super::counts::BlackCounter;
use super::growing_tree::{GrowingTree, leaf_from_shares};
use super::{Growth, Samples};
use crate::Progress;

/// A class with less than this share of a node is dropped from it. A leaf stores no share under 1e-5.
const NEGLIGIBLE: f64 = 1e-7;

#[derive(Clone, Debug)]
pub struct Independent {
    /// The paper's alpha: a pixel that is black in `n` of `N` samples gets `(n + a) / (N + 2a)`.
    pub smoothing: f64,
    /// A weight for each class. Without them, the classes' shares of the samples serve.
    pub priors: Option<Vec<f64>>,
    /// Growth stops once the estimated accuracy reaches this.
    pub accuracy: f64,
    /// A leaf whose majority has no more than this share of it is a reject leaf.
    pub reject_below: f64,
}

impl Default for Independent {
    fn default() -> Self {
        Self { smoothing: 1.0, priors: None, accuracy: 1.0, reject_below: 0.5 }
    }
}

/// Returns each tree with its estimated accuracy. Tree `k` has the `k`th best pixel at its root.
pub fn grow_independent(
    samples: &Samples,
    growth: &Growth,
    settings: &Independent,
    progress: &dyn Progress,
) -> Vec<(Tree, f64)> {
    progress.begin("growing trees", (growth.trees * growth.nodes) as u64);
    let (statistics, root) = Statistics::gather(samples, settings);
    let remaining = statistics.remaining_entropy(&root);
    let mut roots: Vec<usize> = (0..remaining.len()).collect();
    roots.sort_by(|&a, &b| remaining[a].total_cmp(&remaining[b]));
    let grow =
        |tree: usize| statistics.grow(&root, roots[tree % roots.len()], growth.nodes, settings, progress);
    (0..growth.trees).into_par_iter().map(grow).collect()
}

#[derive(Clone)]
struct OpenLeaf {
    /// The chance that a glyph is of the class and comes here.
    masses: Vec<(ClassId, f64)>,
    tested: Vec<usize>,
}

impl OpenLeaf {
    fn mass(&self) -> f64 {
        self.masses.iter().map(|(_, mass)| mass).sum()
    }

    fn majority(&self) -> f64 {
        self.masses.iter().map(|&(_, mass)| mass).fold(0.0, f64::max)
    }

    /// Its part of the whole tree's entropy.
    fn entropy(&self) -> f64 {
        x_log_x(self.mass()) - self.masses.iter().map(|&(_, mass)| x_log_x(mass)).sum::<f64>()
    }

    fn label(&self, reject_below: f64) -> Leaf {
        let total = self.mass();
        let leaf = leaf_from_shares(self.masses.iter().map(|&(class, mass)| (class, mass / total)).collect());
        if self.majority() > reject_below * total {
            return leaf;
        }
        let mut guesses = leaf.shares();
        let rivals = [(); Leaf::RIVALS].map(|()| guesses.next().unwrap_or_default());
        Leaf { class: None, error: Probability::CERTAIN, rivals }
    }
}

/// For each class, for each pixel.
struct Statistics {
    black: Vec<Vec<f64>>,
    entropy: Vec<Vec<f64>>,
}

impl Statistics {
    fn gather(samples: &Samples, settings: &Independent) -> (Self, OpenLeaf) {
        let mut members = vec![Vec::new(); samples.class_count()];
        (0..).zip(&samples.labels).for_each(|(sample, &class)| members[usize::from(class)].push(sample));
        let pixels = Vec::from_iter(0..samples.frames.size().bits() as u32);
        let (mut counter, mut counts) = (BlackCounter::new(&samples.frames), vec![0; pixels.len()]);
        let smoothed = |members: &Vec<u32>| {
            counter.count(&samples.frames, members, &pixels, &mut counts);
            let total = (members.len() as f64 + 2.0 * settings.smoothing).max(f64::MIN_POSITIVE);
            counts.iter().map(|&count| (f64::from(count) + settings.smoothing) / total).collect()
        };
        let black: Vec<Vec<f64>> = members.iter().map(smoothed).collect();
        let entropy = black
            .iter()
            .map(|class| class.iter().map(|&p| -x_log_x(p) - x_log_x(1.0 - p)).collect())
            .collect();

        let weight = |class: usize| match &settings.priors {
            Some(priors) if !members[class].is_empty() => priors.get(class).copied().unwrap_or(0.0),
            _ => members[class].len() as f64,
        };
        let total: f64 = (0..members.len()).map(weight).sum();
        let masses = (0..members.len()).filter(|&class| weight(class) > 0.0);
        let masses = masses.map(|class| (class as ClassId, weight(class) / total)).collect();
        (Self { black, entropy }, OpenLeaf { masses, tested: Vec::new() })
    }

    /// For each pixel, the entropy left once it is seen, less a constant. By Bayes' rule that is the
    /// pixel's entropy within the classes less its entropy over all, which needs no logarithm a class.
    fn remaining_entropy(&self, open: &OpenLeaf) -> Vec<f64> {
        let (pixels, total) = (self.black[0].len(), open.mass());
        let (mut black, mut remaining) = (vec![0.0; pixels], vec![0.0; pixels]);
        for &(class, mass) in &open.masses {
            for (sums, table) in [(&mut black, &self.black), (&mut remaining, &self.entropy)] {
                sums.iter_mut()
                    .zip(&table[usize::from(class)])
                    .for_each(|(sum, value)| *sum += mass / total * value);
            }
        }
        remaining
            .iter_mut()
            .zip(black)
            .for_each(|(remaining, p)| *remaining += x_log_x(p) + x_log_x(1.0 - p));
        open.tested.iter().for_each(|&pixel| remaining[pixel] = f64::INFINITY);
        remaining
    }

    fn grow(
        &self,
        root: &OpenLeaf,
        first: usize,
        nodes: usize,
        settings: &Independent,
        progress: &dyn Progress,
    ) -> (Tree, f64) {
        let mut accuracy = root.majority();
        let mut tree = GrowingTree::new(root.clone(), root.entropy());
        while tree.node_count() < nodes
            && accuracy < settings.accuracy
            && let Some((leaf, open)) = tree.next_leaf()
        {
            let remaining = self.remaining_entropy(open);
            let best = (0..remaining.len()).min_by(|&a, &b| remaining[a].total_cmp(&remaining[b]));
            let Some(best) = best.filter(|&best| remaining[best] < 0.0) else { continue };
            let pixel = if open.tested.is_empty() { first } else { best };
            let children = [false, true].map(|black| self.child(open, pixel, black));
            accuracy += children[0].majority() + children[1].majority() - open.majority();
            let with_priority = |child: OpenLeaf| {
                let entropy = child.entropy();
                (child, entropy)
            };
            tree.split(leaf, pixel, children.map(with_priority));
            progress.advance(1);
        }
        progress.advance((nodes - tree.node_count()) as u64);
        (tree.finish(|open| open.label(settings.reject_below)), accuracy)
    }

    fn child(&self, parent: &OpenLeaf, pixel: usize, black: bool) -> OpenLeaf {
        let chance = |class: ClassId| {
            let chance = self.black[usize::from(class)][pixel];
            if black { chance } else { 1.0 - chance }
        };
        let masses = parent.masses.iter().map(|&(class, mass)| (class, mass * chance(class))).collect();
        let mut child = OpenLeaf { masses, tested: [&parent.tested[..], &[pixel]].concat() };
        let least = NEGLIGIBLE * child.mass();
        child.masses.retain(|&(_, mass)| mass > least);
        child
    }
}

fn x_log_x(x: f64) -> f64 {
    if x > 0.0 { x * x.log2() } else { 0.0 }
}
