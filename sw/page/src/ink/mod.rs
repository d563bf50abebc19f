//! From grey to ink: the adaptive threshold, connected blobs, and what is plainly not print.

mod bits;
mod blobs;
mod edges;
mod paper;
mod rules;
mod runs;

use glyphwalk_model::Grey;

pub(crate) use bits::{LEVELS, mask_under};
pub(crate) use blobs::{Blob, Blobs, Sets};
pub(crate) use paper::{Paper, is_white_on_black};
pub(crate) use runs::Run;

/// A little over double height, the largest that tills commonly print.
const LARGE: f32 = 2.2;

/// A page's ink, sorted by what it may be.
pub(crate) struct Ink {
    pub paper: Paper,
    pub blobs: Blobs,
    /// Long level runs, taken out of their blobs: rules, underscores, and now and then serifs that touch.
    pub bars: Vec<Run>,
    /// The boxes of the blobs that were too large for letters, before rules were taken out of them.
    pub large: Vec<[f32; 4]>,
    /// The longer side of a typical blob, which is about the size of a letter.
    pub size: f32,
}

impl Ink {
    /// `None` for a page with nothing the size of print.
    pub(crate) fn find(page: &Grey) -> Option<Self> {
        let paper = Paper::measure(page)?;
        let (blobs, reach) = Blobs::of_letters(paper.ink_runs(page));
        let size = blobs.typical_size()?;
        Some(Self::sorted(page, paper, blobs, size, reach))
    }

    /// `reach` is the distance at which the blobs were joined.
    fn sorted(page: &Grey, paper: Paper, blobs: Blobs, size: f32, reach: u32) -> Self {
        let (mut blobs, mut bars, large) = rules::strip(blobs, size, reach);
        edges::remove(page, &mut blobs, &mut bars, size);
        Self { paper, blobs, bars, large, size }
    }

    /// The ink of a part of a page whose letters have this size; and the same again with large letters left
    /// whole, whose stems pass for rules in the first. `is_cut` says whether the page goes on above the part and
    /// below it; halves of letters at such an edge are left out.
    pub(crate) fn find_both(page: &Grey, size: f32, is_cut: [bool; 2]) -> Option<[Self; 2]> {
        let paper = Paper::measure(page)?;
        let (mut blobs, reach) = Blobs::of_letters(paper.ink_runs(page));
        let is_halved =
            |blob: &Blob| is_cut[0] && blob.top == 0 || is_cut[1] && blob.bottom as usize == page.height();
        blobs.list.retain(|blob| !(is_halved(blob) && blob.height() < size));
        Some(
            [(paper.clone(), blobs.clone(), size), (paper, blobs, LARGE * size)]
                .map(|(paper, blobs, size)| Self::sorted(page, paper, blobs, size, reach)),
        )
    }
}
