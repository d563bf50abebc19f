//! The local levels of paper and ink, and the threshold between them.
//!
//! The limits were set by hand, on the training pages of the typescripts and listings.

use std::ops::Range;

use glyphwalk_infer::Instructions;
use glyphwalk_model::Grey;

use super::bits::{LEVELS, mask_under};
use super::runs::{Run, push_runs};
use crate::statistics::{median, quantile};

/// Small enough that some blocks are bare paper even in dense text.
const BLOCK: usize = 8;
/// Blocks along a tile's side. Levels are kept for each tile.
const BLOCKS: usize = 4;
const TILE: usize = BLOCK * BLOCKS;
/// Contrast is the share of the paper's light that ink takes. Less than this is never print.
const LEAST_CONTRAST: f32 = 0.16;
/// A mark with this contrast, and twice the grain's, may be print that has faded. The eye barely reads it.
const LEAST_MARK: f32 = 0.05;
/// The threshold, as a share of the contrast nearby. It is low, to keep faint strokes joined.
const THRESHOLD: f32 = 0.4;
/// The contrast nearby counts as at least this share of the page's, which keeps show-through out.
const FAINTEST: f32 = 0.68;
/// A tile with less than this share of the page's light is the scanner's lid or a hole.
const NOT_PAPER: f32 = 0.3;

#[derive(Clone)]
pub(crate) struct Paper {
    /// The darkest pixel of each block.
    darkest: Grey,
    /// For each tile.
    light: Grey,
    threshold: Grey,
    /// The boxes of the tiles with marks that stand out from the grain but are too faint for ink, the darkest first.
    pub faint: Vec<[f32; 4]>,
}

impl Paper {
    /// `None` if nothing on the page stands out from its paper.
    pub(super) fn measure(page: &Grey) -> Option<Self> {
        let (means, darkest) = Instructions::best().run(
            #[inline(always)]
            || block_levels(page),
        );
        let brightest = reduce(&means, u8::max);
        let usual = quantile(brightest.pixels().iter().map(|&level| level.into()), 0.75)?;
        // Closing fills tiles that ink covers, and leaves the edges of shadows where they are.
        let mut light = spread(&spread(&brightest, u8::max), u8::min);
        let is_paper: Vec<bool> =
            light.pixels().iter().map(|&level| f32::from(level) >= NOT_PAPER * usual).collect();
        for (level, _) in light.pixels_mut().iter_mut().zip(&is_paper).filter(|(_, is_paper)| !**is_paper) {
            *level = usual as u8;
        }

        let mut contrast = reduce(&darkest, u8::min);
        for ((level, &light), &is_paper) in
            contrast.pixels_mut().iter_mut().zip(light.pixels()).zip(&is_paper)
        {
            let taken = u32::from(light.saturating_sub(*level)) * 255 / u32::from(light.max(1));
            *level = if is_paper { taken as u8 } else { 0 };
        }
        let shares = || contrast.pixels().iter().map(|&level| f32::from(level) / 255.0);
        let grain = quantile(shares(), 0.15)?;
        let least = if grain < 0.3 { LEAST_CONTRAST.max(1.6 * grain) } else { LEAST_CONTRAST };
        let strong = quantile(shares().filter(|&share| share > least), 0.85)?;
        let ink = median(shares().filter(|&share| share > least.max(0.45 * strong)))?;

        let nearby = spread(&contrast, u8::max);
        let threshold = Grey::from_fn(light.width(), light.height(), |x, y| {
            let contrast = (f32::from(nearby.at(x, y)) / 255.0).clamp(FAINTEST * ink, 1.15 * ink);
            (f32::from(light.at(x, y)) * (1.0 - (THRESHOLD * contrast).max(0.55 * least))) as u8
        });
        let least_mark = (255.0 * LEAST_MARK.max(2.0 * grain)) as u8;
        let faint = faint_tiles(&contrast, least_mark, &light, &threshold);
        Some(Self { darkest, light, threshold, faint })
    }

    /// The rows in which bare paper has the same levels.
    pub(crate) const ROWS_ALIKE: usize = TILE;

    /// Fills `levels` with those of bare paper, from a pixel to the right.
    pub(crate) fn light_along(&self, x: usize, y: usize, levels: &mut [u8]) {
        let (first, rest) = levels.split_at_mut(levels.len().min(TILE - x % TILE));
        let stretches = std::iter::once(first).chain(rest.chunks_mut(TILE));
        stretches
            .zip(&self.light.row(y / TILE)[x / TILE..])
            .for_each(|(stretch, &light)| stretch.fill(light));
    }

    /// All pixels under the threshold, in reading order.
    pub(super) fn ink_runs(&self, page: &Grey) -> Vec<Run> {
        let (mut runs, mut inked) = (Vec::new(), Vec::new());
        let mut bits = vec![0u64; page.width() / 64 + 1];
        for band in 0..self.darkest.height() {
            let thresholds = self.threshold.row(band / BLOCKS);
            inked.clear();
            let stretches = (0..).step_by(LEVELS).zip(self.darkest.row(band).chunks(LEVELS / BLOCK));
            inked.extend(stretches.filter_map(|(x, blocks)| {
                let threshold = thresholds[x / TILE];
                blocks.iter().any(|&darkest| darkest < threshold).then_some((x, threshold))
            }));
            if inked.is_empty() {
                continue;
            }
            for y in band * BLOCK..page.height().min((band + 1) * BLOCK) {
                bits.fill(0);
                let row = page.row(y);
                for &(x, threshold) in &inked {
                    bits[x / 64] |= mask_under(&row[x..], threshold) << (x % 64);
                }
                push_runs(&bits, y as u32, &mut runs);
            }
        }
        runs
    }
}

/// The tiles whose contrast, out of 255, is over `least` and yet does not reach their threshold.
fn faint_tiles(contrast: &Grey, least: u8, light: &Grey, threshold: &Grey) -> Vec<[f32; 4]> {
    let levels = contrast.pixels();
    let is_faint = |&tile: &usize| {
        let darkest = u32::from(light.pixels()[tile]) * u32::from(!levels[tile]) / 255;
        levels[tile] > least && darkest >= threshold.pixels()[tile].into()
    };
    let mut tiles: Vec<usize> = (0..levels.len()).filter(is_faint).collect();
    tiles.sort_by_key(|&tile| !levels[tile]);
    let places = tiles.into_iter().map(|tile| (tile % contrast.width(), tile / contrast.width()));
    places.map(|(x, y)| [x, y, x + 1, y + 1].map(|edge| (edge * TILE) as f32)).collect()
}

/// The mean and the darkest level of each block.
#[inline(always)]
fn block_levels(page: &Grey) -> (Grey, Grey) {
    let (width, height) = (page.width().div_ceil(BLOCK), page.height().div_ceil(BLOCK));
    let (mut means, mut darkest) = (Grey::filled(width, height, 0), Grey::filled(width, height, 0));
    let (mut sums, mut least) = (vec![[0u16; BLOCK]; width], vec![[u8::MAX; BLOCK]; width]);
    for band in 0..height {
        let (flat_sums, flat_least) = (sums.as_flattened_mut(), least.as_flattened_mut());
        // The last row and column stand in for those past the edge.
        let rows: [&[u8]; BLOCK] =
            std::array::from_fn(|y| page.row((band * BLOCK + y).min(page.height() - 1)));
        for x in 0..page.width().min(flat_sums.len()).min(flat_least.len()) {
            (flat_sums[x], flat_least[x]) = rows
                .iter()
                .fold((0, u8::MAX), |(sum, least), row| (sum + u16::from(row[x]), least.min(row[x])));
        }
        let (inside, outside) = flat_sums.split_at_mut(page.width());
        outside.fill(inside.last().copied().unwrap_or(0));
        for (mean, sums) in means.row_mut(band).iter_mut().zip(&sums) {
            *mean = (sums.iter().sum::<u16>() / (BLOCK * BLOCK) as u16) as u8;
        }
        for (darkest, least) in darkest.row_mut(band).iter_mut().zip(&least) {
            *darkest = least.iter().fold(u8::MAX, |darkest, &level| darkest.min(level));
        }
    }
    (means, darkest)
}

/// From blocks to tiles.
fn reduce(blocks: &Grey, pick: impl Fn(u8, u8) -> u8 + Copy) -> Grey {
    let mut tiles = Grey::filled(blocks.width().div_ceil(BLOCKS), blocks.height().div_ceil(BLOCKS), 0);
    for y in 0..tiles.height() {
        let columns = pick_down(blocks, y * BLOCKS..(y + 1) * BLOCKS, pick);
        for (tile, columns) in tiles.row_mut(y).iter_mut().zip(columns.chunks(BLOCKS)) {
            *tile = columns.iter().copied().fold(columns[0], pick);
        }
    }
    tiles
}

/// Each tile takes the pick of itself and its neighbours.
fn spread(tiles: &Grey, pick: impl Fn(u8, u8) -> u8 + Copy) -> Grey {
    let (mut spread, last) = (tiles.clone(), tiles.width() - 1);
    for y in 0..tiles.height() {
        let columns = pick_down(tiles, y.saturating_sub(1)..y + 2, pick);
        for (x, tile) in spread.row_mut(y).iter_mut().enumerate() {
            *tile = pick(pick(columns[x.saturating_sub(1)], columns[x]), columns[last.min(x + 1)]);
        }
    }
    spread
}

/// The pick of each column, among those of the rows that exist.
fn pick_down(levels: &Grey, rows: Range<usize>, pick: impl Fn(u8, u8) -> u8) -> Vec<u8> {
    let mut picked = levels.row(rows.start).to_vec();
    for y in rows.start + 1..rows.end.min(levels.height()) {
        picked.iter_mut().zip(levels.row(y)).for_each(|(picked, &level)| *picked = pick(*picked, level));
    }
    picked
}

/// Print covers less than its ground does, so where there is contrast the mean lies nearer the ground.
pub(crate) fn is_white_on_black(page: &Grey) -> bool {
    const SAMPLED_ROWS: usize = 1 << 8;
    let mut lean = 0;
    for y in (0..page.height()).step_by((page.height() / SAMPLED_ROWS) | 1) {
        for stretch in page.row(y).chunks(4 * TILE) {
            let sum: u32 = stretch.iter().map(|&level| u32::from(level)).sum();
            let least = i64::from(stretch.iter().fold(u8::MAX, |least, &level| least.min(level)));
            let most = i64::from(stretch.iter().fold(0, |most, &level| most.max(level)));
            lean += (least + most - 2 * i64::from(sum) / stretch.len() as i64) * (most - least);
        }
    }
    lean > 0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wider_vectors_find_the_same_levels() {
        let page = crate::test_page::boxes();
        assert!(
            Instructions::best().run(
                #[inline(always)]
                || block_levels(&page)
            ) == block_levels(&page)
        );
    }
}
