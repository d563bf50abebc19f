//! The training glyphs, and those of them that have reached a leaf of a growing tree.

use glyphwalk_model::ClassId;
use glyphwalk_model::shapes::{Arrangement, Extension, Places, TagMap};

use super::Method;

/// Every training glyph, sorted by class.
pub(super) struct Pool<'p> {
    pub glyphs: &'p [TagMap],
    pub labels: &'p [ClassId],
    pub method: Method,
}

/// The glyphs at a node, in the pool's order, each with its domains of the pending arrangement.
#[derive(Default)]
pub(super) struct OpenLeaf {
    pub pending: Arrangement,
    pub members: Vec<u32>,
    domains: Vec<Places>,
}

impl OpenLeaf {
    pub(super) fn root(members: Vec<u32>) -> Self {
        Self { members, ..Self::default() }
    }

    #[inline]
    pub(super) fn domains_of(&self, member: usize) -> &[Places] {
        let tags = self.pending.tags().len();
        &self.domains[member * tags..][..tags]
    }

    pub(super) fn class_sizes(&self, pool: &Pool<'_>) -> impl Iterator<Item = usize> {
        self.members.chunk_by(|&a, &b| pool.labels[a as usize] == pool.labels[b as usize]).map(<[u32]>::len)
    }

    /// The glyphs without the extension and those with it, unless either are none.
    pub(super) fn split(&self, pool: &Pool<'_>, extension: Extension) -> Option<[Self; 2]> {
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
