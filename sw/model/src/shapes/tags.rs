//! Tags: codes for the 4x4 windows that lie on a glyph's boundary.

use bitvec::field::BitField;

use super::places::{Places, SIDE};
use crate::Frame;

const DEPTH: u32 = 5;
const FINEST: usize = 1 << DEPTH;
/// A row, with its margins, must fit a word.
pub(super) const MAX_SIDE: u32 = 60;

/// A node of the tag tree, other than its root, counted level by level from 0.
pub type Tag = u8;

/// A complete tree of depth 5. Each node asks for one of a window's 16 pixels, counted row by row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TagTree(pub(crate) [u8; FINEST - 1]);

impl TagTree {
    /// The number of tags: every node but the root is one.
    pub const TAGS: usize = 2 * FINEST - 2;

    /// Each node asks the question that halves its share of the frames' windows best.
    pub fn grow<'a>(frames: impl IntoIterator<Item = Frame<'a>>) -> Self {
        let mut shares = vec![Vec::new()];
        frames.into_iter().for_each(|frame| windows(frame, |_, _, window| shares[0].push(window)));
        Self(std::array::from_fn(|node| {
            let share: Vec<u16> = std::mem::take(&mut shares[node]);
            let blacks = |pixel: u8| share.iter().filter(|&window| window >> pixel & 1 == 1).count();
            let pixel = (0..16).min_by_key(|&pixel| (2 * blacks(pixel)).abs_diff(share.len())).unwrap_or(0);
            let (white, black) = share.iter().partition(|&window| window >> pixel & 1 == 0);
            shares.extend([white, black]);
            pixel
        }))
    }

    /// # Panics
    /// If the frame is over 60 pixels wide.
    pub fn map(&self, frame: Frame<'_>) -> TagMap {
        let mut map = TagMap([Places::default(); FINEST]);
        self.tag_pixels(frame, |finest, _, cell| map.0[finest].insert(cell));
        map
    }

    /// A pixel of the frame that put `tag` in a cell.
    pub(super) fn pixel_of(
        &self,
        frame: Frame<'_>,
        tag: Tag,
        cell: (usize, usize),
    ) -> Option<(usize, usize)> {
        let mut found = None;
        self.tag_pixels(frame, |finest, pixel, at| {
            found = found.or((at == cell && refinements(tag).contains(&finest)).then_some(pixel));
        });
        found
    }

    pub(super) fn is_valid(&self) -> bool {
        self.0.iter().all(|&pixel| pixel < 16)
    }

    /// Calls `visit(finest tag, pixel, cell)` for each window on the boundary.
    #[inline]
    fn tag_pixels(&self, frame: Frame<'_>, mut visit: impl FnMut(usize, (usize, usize), (usize, usize))) {
        let (width, height) = (frame.size().width as usize, frame.size().height as usize);
        let side = width.max(height) as u32;
        windows(frame, |x, y, window| {
            let node = (0..DEPTH).fold(0, |node, _| 2 * node + 1 + usize::from(window >> self.0[node] & 1));
            let pixel = (x.min(width - 1), y.min(height - 1));
            let cell = |at: usize| ((at * SIDE) as u32 / side) as usize;
            visit(node + 1 - FINEST, pixel, (cell(pixel.0), cell(pixel.1)));
        });
    }
}

/// Calls `visit(x, y, window)` for each window whose middle four pixels, the last of them at
/// `(x, y)`, are of both colours.
#[inline]
fn windows(frame: Frame<'_>, mut visit: impl FnMut(usize, usize, u16)) {
    assert!(frame.size().width <= MAX_SIDE, "the frame is too wide for tags");
    let (width, height) = (frame.size().width as usize, frame.size().height as usize);
    let row = |y: usize| frame.bits()[y * width..][..width].load_le::<u64>();
    let mut rows = [0u64; 4];
    for next in 0..height + 2 {
        rows = [rows[1], rows[2], rows[3], if next < height { row(next) << 2 } else { 0 }];
        let (any, all) = (rows[1] | rows[2], rows[1] & rows[2]);
        let mut mixed = ((any | any >> 1) & !(all & all >> 1)) >> 1;
        while mixed != 0 {
            let x = mixed.trailing_zeros() as usize;
            visit(x, next - 1, rows.iter().rev().fold(0, |window, row| window << 4 | (row >> x & 15) as u16));
            mixed &= mixed - 1;
        }
    }
}

/// The finest tags that lie under a tag.
#[inline]
fn refinements(tag: Tag) -> std::ops::Range<usize> {
    let node = usize::from(tag) + 2;
    let levels_below = DEPTH - node.ilog2();
    (node << levels_below) - FINEST..((node + 1) << levels_below) - FINEST
}

/// Where each tag occurs in one glyph. Only the finest are kept: the others are their unions.
#[derive(Clone, Debug)]
pub struct TagMap([Places; FINEST]);

impl TagMap {
    /// Where this tag occurs.
    #[inline]
    pub fn places(&self, tag: Tag) -> Places {
        self.0[refinements(tag)].iter().fold(Places::default(), |all, &places| all | places)
    }

    /// A bit for each tag that occurs in `region`.
    #[inline]
    pub fn tags_within(&self, region: Places) -> u64 {
        let mut level = 0;
        for tag in 0..FINEST {
            level |= u64::from(!(self.0[tag] & region).is_empty()) << tag;
        }
        let mut nodes = level << FINEST;
        for depth in (1..DEPTH).rev() {
            // Joins each pair of bits, and closes the gaps.
            level = (level | level >> 1) & 0x5555_5555;
            level = (level | level >> 1) & 0x3333_3333;
            level = (level | level >> 2) & 0x0f0f_0f0f;
            level = (level | level >> 4) & 0x00ff_00ff;
            level = (level | level >> 8) & 0xffff;
            nodes |= level << (1 << depth);
        }
        nodes >> 2
    }
}
