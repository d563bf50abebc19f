//! The local levels of paper and ink, and the threshold between them.

use glyphwalk_model::Grey;

use super::runs::{Run, push_runs};
use crate::statistics::{median, quantile};

/// Small enough that some blocks are bare paper even in dense text.
const BLOCK: usize = 8;
/// Blocks along a tile's side. Levels are kept for each tile.
const BLOCKS: usize = 4;
const TILE: usize = BLOCK * BLOCKS;
/// Contrast is the share of the paper's light that ink takes. Less than this is never print.
const LEAST_CONTRAST: f32 = 0.16;
/// The threshold, as a share of the contrast nearby. It is low, to keep faint strokes joined.
const THRESHOLD: f32 = 0.4;
/// The contrast nearby counts as at least this share of the page's, which keeps show-through out.
const FAINTEST: f32 = 0.68;
/// A tile with less than this share of the page's light is the scanner's lid or a hole.
const NOT_PAPER: f32 = 0.3;

pub(crate) struct Paper {
    /// The darkest pixel of each block.
    darkest: Grey,
    /// For each tile.
    light: Grey,
    threshold: Grey,
}

impl Paper {
    /// `None` if nothing on the page stands out from its paper.
    pub(super) fn measure(page: &Grey) -> Option<Self> {
        let (means, darkest) = block_levels(page);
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
        Some(Self { darkest, light, threshold })
    }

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
            inked.extend(
                (0..self.darkest.width())
                    .filter(|&block| self.darkest.at(block, band) < thresholds[block / BLOCKS]),
            );
            if inked.is_empty() {
                continue;
            }
            for y in band * BLOCK..page.height().min((band + 1) * BLOCK) {
                bits.fill(0);
                for &block in &inked {
                    let mask = mask_under(&page.row(y)[block * BLOCK..], thresholds[block / BLOCKS]);
                    bits[block / 8] |= mask << (block % 8 * BLOCK);
                }
                push_runs(&bits, y as u32, &mut runs);
            }
        }
        runs
    }
}

/// A bit for each of the first eight levels that is under the threshold.
#[inline]
pub(crate) fn mask_under(levels: &[u8], threshold: u8) -> u64 {
    match levels.first_chunk::<BLOCK>() {
        // The product gathers the low bit of each byte in the top byte.
        Some(block) => {
            u64::from_le_bytes(block.map(|level| u8::from(level < threshold)))
                .wrapping_mul(0x0102_0408_1020_4080)
                >> 56
        }
        None => levels.iter().rev().fold(0, |mask, &level| mask << 1 | u64::from(level < threshold)),
    }
}

/// The mean and the darkest level of each block.
fn block_levels(page: &Grey) -> (Grey, Grey) {
    let (width, height) = (page.width().div_ceil(BLOCK), page.height().div_ceil(BLOCK));
    let (mut means, mut darkest) = (Grey::filled(width, height, 0), Grey::filled(width, height, 0));
    let (mut sums, mut least) = (vec![[0u16; BLOCK]; width], vec![[0u8; BLOCK]; width]);
    for band in 0..height {
        let (flat_sums, flat_least) = (sums.as_flattened_mut(), least.as_flattened_mut());
        flat_sums.fill(0);
        flat_least.fill(u8::MAX);
        // The last row and column stand in for those past the edge.
        for y in (band * BLOCK..).take(BLOCK) {
            let row = page.row(y.min(page.height() - 1));
            for ((sum, least), &level) in flat_sums.iter_mut().zip(flat_least.iter_mut()).zip(row) {
                *sum += u16::from(level);
                *least = level.min(*least);
            }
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
    Grey::from_fn(blocks.width().div_ceil(BLOCKS), blocks.height().div_ceil(BLOCKS), |x, y| {
        pick_among(blocks, [x * BLOCKS, (x + 1) * BLOCKS], [y * BLOCKS, (y + 1) * BLOCKS], pick)
    })
}

/// Each tile takes the pick of itself and its neighbours.
fn spread(tiles: &Grey, pick: impl Fn(u8, u8) -> u8 + Copy) -> Grey {
    Grey::from_fn(tiles.width(), tiles.height(), |x, y| {
        pick_among(tiles, [x.saturating_sub(1), x + 2], [y.saturating_sub(1), y + 2], pick)
    })
}

#[inline]
fn pick_among(
    levels: &Grey,
    [left, right]: [usize; 2],
    [top, bottom]: [usize; 2],
    pick: impl Fn(u8, u8) -> u8 + Copy,
) -> u8 {
    let rows = (top..bottom.min(levels.height())).map(|y| &levels.row(y)[left..right.min(levels.width())]);
    rows.fold(levels.at(left, top), |picked, row| row.iter().copied().fold(picked, pick))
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
