use glyphwalk_model::preclassifier::{Preclassifier, Template};
use glyphwalk_model::{ClassId, FrameSize, Leaf, Probability, Tree};

use super::good_turing::choose_leaves;
use crate::design::Samples;
use crate::stream;

/// A lead of less than 16 bits is a reject: about two pixels that contradict a template.
const TOLERANCE: u32 = 256;

/// What samples showed of each template's class.
pub(super) struct LeafCounts {
    tree: Tree,
    /// For each template, for each leaf.
    visits: Vec<Vec<u32>>,
    /// For each template: its samples, and how many were black at each pixel.
    ink: Vec<(u32, Vec<u32>)>,
}

impl LeafCounts {
    pub(super) fn new(tree: Tree, frame: FrameSize, templates: usize) -> Self {
        let visits = vec![vec![0; tree.leaves.len()]; templates];
        Self { tree, visits, ink: vec![(0, vec![0; frame.bits()]); templates] }
    }

    /// The samples must be independent of one another, and of those that the tree grew on.
    pub(super) fn populate(&mut self, samples: &Samples) {
        for (frame, &label) in samples.frames.iter().zip(&samples.labels) {
            self.visits[usize::from(label)][self.tree.leaf_of(frame, (0, 0)) as usize] += 1;
        }
    }

    pub(super) fn count_ink(&mut self, samples: &Samples) {
        for (frame, &label) in samples.frames.iter().zip(&samples.labels) {
            let (count, blacks) = &mut self.ink[usize::from(label)];
            *count += 1;
            frame.bits().iter_ones().for_each(|pixel| blacks[pixel] += 1);
        }
    }

    /// `classes` has each template's class.
    pub(super) fn finish(mut self, classes: &[ClassId], error: f64, seed: u64) -> (Tree, Preclassifier) {
        let mut owned = vec![Vec::new(); self.tree.leaves.len()];
        for (template, visits) in self.visits.iter().enumerate() {
            let mut leaves = choose_leaves(visits, error, &mut stream(seed, &[template as u64]));
            if leaves.is_empty() {
                // Nothing is known of where the class goes, so it is never pruned.
                leaves.extend(0..visits.len());
            }
            leaves.into_iter().for_each(|leaf| owned[leaf].push(template as u16));
        }
        let mut by_class = vec![0u64; classes.iter().max().map_or(0, |&last| usize::from(last) + 1)];
        for (index, leaf) in self.tree.leaves.iter_mut().enumerate() {
            by_class.fill(0);
            for (visits, &class) in self.visits.iter().zip(classes) {
                by_class[usize::from(class)] += u64::from(visits[index]);
            }
            if let Some((class, &most)) = by_class.iter().enumerate().max_by_key(|&(_, &visits)| visits)
                && most > 0
            {
                let share = most as f64 / by_class.iter().sum::<u64>() as f64;
                *leaf = Leaf::new(class as ClassId, Probability::from_f64(1.0 - share));
            }
        }
        let estimate =
            |((count, blacks), &class): (&(u32, Vec<u32>), _)| Template::estimate(class, blacks, *count);
        let templates = self.ink.iter().zip(classes).map(estimate).collect();
        (self.tree, Preclassifier { templates, owned, tolerance: TOLERANCE })
    }
}
