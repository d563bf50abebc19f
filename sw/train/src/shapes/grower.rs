//! Grows one randomized tree of arrangements.

use std::collections::VecDeque;

use glyphwalk_model::Branch;
use glyphwalk_model::shapes::{Question, ShapeTree};

use super::choice::choose;
use super::pool::{OpenLeaf, Pool};
use crate::Random;

/// A node whose random candidates all fail draws again, so many times in all. Set by hand.
const ATTEMPTS: usize = 3;

/// Grows level by level, on the pool's glyphs at `members`. The leaves are left empty.
pub(super) fn grow_tree(
    pool: &Pool<'_>,
    members: Vec<u32>,
    questions: usize,
    random: &mut Random,
) -> ShapeTree {
    let mut tree = ShapeTree { root: Branch::Leaf(0), questions: Vec::new(), leaves: Vec::new() };
    // A small set would otherwise stop at the root.
    let least_rival = pool.method.least_rival.min(members.len().div_ceil(2000));
    let mut queue = VecDeque::from([(OpenLeaf::root(members), None)]);
    while let Some((leaf, parent)) = queue.pop_front() {
        let index = tree.questions.len();
        let is_mixed = leaf.class_sizes(pool).filter(|&size| size >= least_rival).nth(1).is_some();
        let split = (0..if is_mixed && index < questions { ATTEMPTS } else { 0 }).find_map(|_| {
            let extension = choose(pool, &leaf, random)?;
            Some((extension, leaf.split(pool, extension)?))
        });
        let branch = if let Some((extension, [absent, present])) = split {
            tree.questions.push(Question { extension, absent: Branch::Leaf(0), present: Branch::Leaf(0) });
            queue.extend([(absent, Some((index, false))), (present, Some((index, true)))]);
            Branch::Node(index as u32)
        } else {
            tree.leaves.push(Vec::new());
            Branch::Leaf(tree.leaves.len() as u32 - 1)
        };
        *match parent {
            None => &mut tree.root,
            Some((index, false)) => &mut tree.questions[index].absent,
            Some((index, true)) => &mut tree.questions[index].present,
        } = branch;
    }
    tree
}
