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
        // The soft edges of strokes lie outside their runs, and say where the edge really is.
        const HALO: usize = 2;
        let left = (runs.iter().map(|run| run.left).min()? as usize).saturating_sub(HALO);
        let right = (runs.iter().map(|run| run.right).max()? as usize + HALO).min(page.width());
        let top = (runs.iter().map(|run| run.y).min()? as usize).saturating_sub(1);
        let bottom = (runs.iter().map(|run| run.y).max()? as usize + 2).min(page.height());
        let (mut shade, mut solid) =
            (Grey::filled(right - left, bottom - top, 0), Grey::filled(right - left, bottom - top, 0));
        for run in runs {
            let (y, from, to) = (run.y as usize, run.left as usize, run.right as usize);
            solid.row_mut(y - top)[from - left..to - left].fill(1);
            let light = paper.light_at(from, y);
            let (from, to) = (from.saturating_sub(HALO), (to + HALO).min(right));
            for y in y.saturating_sub(1)..bottom.min(y + 2) {
                for (out, &level) in
                    shade.row_mut(y - top)[from - left..].iter_mut().zip(&page.row(y)[from..to])
                {
                    *out = light.saturating_sub(level);
                }
            }
        }
        Some(Self { left, top, shade, solid })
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

    /// The columns from `left` to `right` that lie in the strip.
    pub(super) fn columns(&self, left: f32, right: f32) -> std::ops::Range<usize> {
        let inside = |x: f32| ((x + 0.5) as usize).min(self.solid.width());
        inside(left)..inside(right.max(left))
    }
}
