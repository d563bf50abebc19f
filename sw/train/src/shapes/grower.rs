//! Grows one randomized tree of arrangements.

use std::collections::VecDeque;

use glyphwalk_model::shapes::{Arrangement, Extension, Places, Question, ShapeTree, TagMap};
use glyphwalk_model::{Branch, ClassId};

use super::Method;
use super::choice::choose;
use crate::Random;

/// A node whose random candidates all fail draws again, so many times in all.
const ATTEMPTS: usize = 3;

/// Every training glyph, sorted by class.
pub(super) struct Pool<'p> {
    pub glyphs: &'p [TagMap],
    pub labels: &'p [ClassId],
    pub method: Method,
}

/// The glyphs at a node, in the pool's order, each with its domains of the pending arrangement.
#[derive(Default)]
pub(super) struct Bud {
    pub pending: Arrangement,
    pub members: Vec<u32>,
    domains: Vec<Places>,
}

impl Bud {
    #[inline]
    pub(super) fn domains_of(&self, member: usize) -> &[Places] {
        let tags = self.pending.tags().len();
        &self.domains[member * tags..][..tags]
    }

    pub(super) fn class_sizes(&self, pool: &Pool<'_>) -> impl Iterator<Item = usize> {
        self.members.chunk_by(|&a, &b| pool.labels[a as usize] == pool.labels[b as usize]).map(<[u32]>::len)
    }

    /// The glyphs without the extension and those with it, unless either are none.
    fn split(&self, pool: &Pool<'_>, extension: Extension) -> Option<[Self; 2]> {
        let [mut absent, mut present] =
            [(); 2].map(|()| Self { pending: self.pending.clone(), ..Self::default() });
        present.pending.extend(extension);
        for (member, &glyph) in self.members.iter().enumerate() {
            let start = present.domains.len();
            present.domains.extend_from_slice(self.domains_of(member));
            if self.pending.try_extend(extension, &pool.glyphs[glyph as usize], &mut present.domains) {
                present.members.push(glyph);
            } else {
                absent.members.push(glyph);
                absent.domains.extend(present.domains.drain(start..));
            }
        }
        (!absent.members.is_empty() && !present.members.is_empty()).then_some([absent, present])
    }
}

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
    let mut buds = VecDeque::from([(Bud { members, ..Bud::default() }, None)]);
    while let Some((bud, parent)) = buds.pop_front() {
        let index = tree.questions.len();
        let is_mixed = bud.class_sizes(pool).filter(|&size| size >= least_rival).nth(1).is_some();
        let split = (0..if is_mixed && index < questions { ATTEMPTS } else { 0 }).find_map(|_| {
            let extension = choose(pool, &bud, random)?;
            Some((extension, bud.split(pool, extension)?))
        });
        let branch = if let Some((extension, [absent, present])) = split {
            tree.questions.push(Question { extension, absent: Branch::Leaf(0), present: Branch::Leaf(0) });
            buds.extend([(absent, Some((index, false))), (present, Some((index, true)))]);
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
