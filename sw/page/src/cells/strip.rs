use std::ops::Range;

use glyphwalk_infer::Instructions;
use glyphwalk_model::Grey;

use crate::ink::{Paper, Run};

/// One line's ink, lifted off the page: other lines, rules and the paper's grain are not in it.
#[derive(Clone, Debug)]
pub(crate) struct Strip {
    /// The page's pixel at the strip's corner.
    pub left: usize,
    pub top: usize,
    /// How much darker than the paper each pixel in or beside the ink is.
    pub shade: Grey,
    /// 1 where the threshold found ink.
    pub solid: Grey,
}

impl Strip {
    /// `None` if there are no runs.
    pub(crate) fn lift(page: &Grey, paper: &Paper, runs: &[Run]) -> Option<Self> {
        Instructions::best().run(
            #[inline(always)]
            || Self::lift_inlined(page, paper, runs),
        )
    }

    #[inline(always)]
    fn lift_inlined(page: &Grey, paper: &Paper, runs: &[Run]) -> Option<Self> {
        // The soft edges of strokes lie outside their runs, and say where the edge really is.
        const HALO: usize = 2;
        let left = (runs.iter().map(|run| run.left).min()? as usize).saturating_sub(HALO);
        let right = (runs.iter().map(|run| run.right).max()? as usize + HALO).min(page.width());
        let top = (runs.iter().map(|run| run.y).min()? as usize).saturating_sub(1);
        let bottom = (runs.iter().map(|run| run.y).max()? as usize + 2).min(page.height());
        let (mut shade, mut solid) =
            (Grey::filled(right - left, bottom - top, 0), Grey::filled(right - left, bottom - top, 0));
        for run in runs {
            solid.row_mut(run.y as usize - top)[run.left as usize - left..run.right as usize - left].fill(1);
        }
        let (width, last) = (right - left, bottom - top - 1);
        let (mut tall, mut light) = (vec![0u8; width + 2 * HALO], vec![0u8; width]);
        for y in 0..=last {
            let [above, own, below] =
                [y.saturating_sub(1), y, last.min(y + 1)].map(|y| &solid.row(y)[..width]);
            for (x, tall) in tall[HALO..][..width].iter_mut().enumerate() {
                *tall = above[x] | own[x] | below[x];
            }
            if y == 0 || (top + y).is_multiple_of(Paper::ROWS_ALIKE) {
                paper.light_along(left, top + y, &mut light);
            }
            let levels =
                page.row(top + y)[left..].iter().zip(&light).zip(tall.array_windows::<{ 2 * HALO + 1 }>());
            for (out, ((&level, light), near)) in shade.row_mut(y).iter_mut().zip(levels) {
                *out = light.saturating_sub(level) & near.iter().fold(0, |any, ink| any | ink).wrapping_neg();
            }
        }
        Some(Self { left, top, shade, solid })
    }

    /// The deepest shade in a box.
    pub(crate) fn darkest(&self, [left, top, right, bottom]: [usize; 4]) -> u8 {
        (top..bottom).flat_map(|y| &self.shade.row(y)[left..right]).fold(0, |peak, &level| peak.max(level))
    }

    /// The inked pixels in each column.
    pub(super) fn column_ink(&self) -> Vec<u16> {
        let mut sums = vec![0u16; self.solid.width()];
        for y in 0..self.solid.height() {
            sums.iter_mut()
                .zip(self.solid.row(y))
                .for_each(|(sum, &ink)| *sum = sum.saturating_add(ink.into()));
        }
        sums
    }

    /// The inked pixels in a stretch of a row.
    #[inline]
    pub(super) fn ink_in(&self, y: usize, columns: Range<usize>) -> u32 {
        /// The product of eight small bytes with this has their sum in its top byte.
        const ADD_UP: u64 = 0x0101_0101_0101_0101;
        let (eights, rest) = self.solid.row(y)[columns].as_chunks();
        let sums = eights.iter().map(|&eight| (u64::from_ne_bytes(eight).wrapping_mul(ADD_UP) >> 56) as u32);
        sums.chain(rest.iter().map(|&ink| ink.into())).sum()
    }

    /// The columns from `left` to `right` that lie in the strip.
    pub(super) fn columns(&self, left: f32, right: f32) -> Range<usize> {
        let inside = |x: f32| ((x + 0.5) as usize).min(self.solid.width());
        inside(left)..inside(right.max(left))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ink::Ink;

    #[test]
    fn wider_vectors_lift_the_same_strip() {
        let page = crate::test_page::boxes();
        let Ink { paper, blobs, .. } = Ink::find(&page).unwrap();
        let runs = Vec::from_iter(blobs.list.iter().flat_map(|blob| blobs.runs(blob)).copied());
        let [best, usual] =
            [Strip::lift, Strip::lift_inlined].map(|lift| lift(&page, &paper, &runs).unwrap());
        assert!(best.shade == usual.shade && best.shade.pixels().iter().any(|&level| level > 100));
    }
}
