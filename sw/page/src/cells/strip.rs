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
            solid.row_mut(run.y as usize - top)[run.left as usize - left..run.right as usize - left].fill(1);
        }
        let (width, last) = (right - left, bottom - top - 1);
        let (mut tall, mut near, mut light) =
            (vec![0u8; width + 2 * HALO], vec![0u8; width], vec![0u8; width]);
        for y in 0..=last {
            let rows =
                solid.row(y.saturating_sub(1)).iter().zip(solid.row(y)).zip(solid.row(last.min(y + 1)));
            tall[HALO..]
                .iter_mut()
                .zip(rows)
                .for_each(|(tall, ((above, own), below))| *tall = above | own | below);
            near.copy_from_slice(&tall[..width]);
            for shift in 1..=2 * HALO {
                near.iter_mut().zip(&tall[shift..]).for_each(|(near, tall)| *near |= tall);
            }
            paper.light_along(left, top + y, &mut light);
            let levels = page.row(top + y)[left..].iter().zip(&light).zip(&near);
            for (out, ((&level, light), near)) in shade.row_mut(y).iter_mut().zip(levels) {
                *out = light.saturating_sub(level) & near.wrapping_neg();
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
