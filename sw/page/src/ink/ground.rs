//! Divides a page by its ground, so that paper of any colour, in any light and under any marker becomes white.

use std::ops::Range;

use glyphwalk_infer::Instructions;
use glyphwalk_model::Grey;

use super::filters::{highest, long_lines, lowest};
use crate::geometry::crop;
use crate::statistics::level_quantile;

/// The ground is kept for squares of this many pixels.
pub(super) const BLOCK: usize = 8;
/// What is dark and wider than twice this many strokes is ground. A line of highlighter has ten or more.
const WIDEST_INK: f32 = 3.0;
/// Ground with less than this share of the page's light is a lid, a hole or very large type, and stays ink.
const NOT_PAPER: f32 = 0.3;
/// Where the ground changes by more than this share from one block to the next, it is found pixel by pixel.
const STEP: f32 = 0.13;

/// The page with white ground, and the contrast of the darkest pixel of each block, out of 255.
pub(super) fn flatten(page: &Grey, stroke: f32) -> (Grey, Grey) {
    let reach = (WIDEST_INK * stroke).max(5.0) as usize;
    let radius = ((reach + BLOCK / 2) / BLOCK).max(1);
    let instructions = Instructions::best();
    let light = instructions.run(
        #[inline(always)]
        || lightest_columns(page),
    );
    // A closing fills the strokes, and leaves the edges of shadows and of highlighter where they are.
    let mut ground = lowest(highest(light, radius), radius);
    let usual = level_quantile(ground.pixels(), 0.97);
    let least = (NOT_PAPER * f32::from(usual)) as u8;
    let around = highest(ground.clone(), 2);
    for (level, &around) in
        ground.pixels_mut().iter_mut().zip(around.pixels()).filter(|(level, _)| **level <= least)
    {
        *level = if around > least { around } else { usual };
    }
    let (bright, dim) = (highest(ground.clone(), 1), lowest(ground.clone(), 1));

    let mut flat = Vec::with_capacity(page.pixels().len());
    let (mut lights, mut gains) = (vec![0u8; ground.width() * BLOCK], vec![0u16; ground.width() * BLOCK]);
    let gain_of: [u16; 256] = std::array::from_fn(|light| (0xff00 / light.max(1)) as u16);
    for band in 0..ground.height() {
        let blocks = lights.chunks_mut(BLOCK).zip(gains.chunks_mut(BLOCK));
        for ((lights, gains), &light) in blocks.zip(ground.row(band)) {
            lights.fill(light);
            gains.fill(gain_of[usize::from(light)]);
        }
        instructions.run(
            #[inline(always)]
            || {
                for y in band * BLOCK..page.height().min((band + 1) * BLOCK) {
                    let levels = page.row(y).iter().zip(&lights).zip(&gains);
                    flat.extend(levels.map(|((&level, &light), &gain)| divided(level, light, gain)));
                }
            },
        );
    }
    let mut flat = Grey::new(page.width(), page.height(), flat);

    // On a screen, ink may be as faint as the least step.
    let step = if level_quantile(page.pixels(), 0.4) == level_quantile(page.pixels(), 0.6) {
        STEP / 2.5
    } else {
        STEP
    };
    let is_step = |x: usize, y: usize| f32::from(dim.at(x, y)) < (1.0 - step) * f32::from(bright.at(x, y));
    let tiles = (0..ground.height())
        .step_by(BLOCK)
        .flat_map(|y| (0..ground.width()).step_by(2 * BLOCK).map(move |x| (x, y)));
    for (left, top) in tiles {
        let blocks = (top..ground.height().min(top + BLOCK))
            .flat_map(|y| (left..ground.width().min(left + 2 * BLOCK)).map(move |x| (x, y)));
        let steps = Vec::from_iter(blocks.filter(|&(x, y)| is_step(x, y)));
        let boxes = steps.iter().map(|&(x, y)| [x, y, x + 1, y + 1].map(|edge| (edge * BLOCK) as f32));
        let Some(around) = boxes.reduce(crate::boxes::union) else { continue };
        let (part, corner) =
            crop(page, crate::boxes::widened(around, 2.0 * reach as f32, 2.0 * reach as f32));
        let exact = lowest(highest(part, reach), reach);
        for (across, down) in steps {
            for y in down * BLOCK..page.height().min((down + 1) * BLOCK) {
                for x in across * BLOCK..page.width().min((across + 1) * BLOCK) {
                    let light = exact
                        .at(x - corner.0, y - corner.1)
                        .clamp(dim.at(across, down), bright.at(across, down));
                    flat.row_mut(y)[x] = divided(page.at(x, y), light, gain_of[usize::from(light)]);
                }
            }
        }
    }
    let contrast = instructions.run(
        #[inline(always)]
        || contrasts(&flat),
    );
    (flat, contrast)
}

/// Whitens level lines of `length` pixels or more that have a `pale` contrast: scratches, and a form's pale
/// rules. They are too broken to be traced. What is darker than the line stays.
pub(super) fn erase_pale_lines(flat: &Grey, length: usize, pale: Range<u8>) -> Grey {
    let mut lines = long_lines(flat.clone(), length / 2);
    for (line, &level) in lines.pixels_mut().iter_mut().zip(flat.pixels()) {
        *line = if pale.contains(&!*line) && 2 * u16::from(!level) < 3 * u16::from(!*line) {
            u8::MAX
        } else {
            level
        };
    }
    lines
}

#[inline(always)]
fn divided(level: u8, light: u8, gain: u16) -> u8 {
    !((u16::from(light.saturating_sub(level)).wrapping_mul(gain) >> 8) as u8)
}

/// For each block, the mean of its lightest column: the mean evens out the grain, and some column misses the ink.
#[inline(always)]
fn lightest_columns(page: &Grey) -> Grey {
    by_block(page, |column| (column.iter().map(|&level| u16::from(level)).sum::<u16>() / BLOCK as u16) as u8)
}

#[inline(always)]
fn contrasts(flat: &Grey) -> Grey {
    by_block(flat, |column| !column.into_iter().fold(u8::MAX, u8::min))
}

/// For each block, the most that one of its columns measures. The last row stands in for those past the edge.
#[inline(always)]
fn by_block(page: &Grey, measure: impl Fn([u8; BLOCK]) -> u8) -> Grey {
    let mut blocks = Grey::filled(page.width().div_ceil(BLOCK), page.height().div_ceil(BLOCK), 0);
    let mut columns = vec![[0; BLOCK]; blocks.width()];
    for band in 0..blocks.height() {
        let rows: [&[u8]; BLOCK] =
            std::array::from_fn(|y| page.row((band * BLOCK + y).min(page.height() - 1)));
        for (x, column) in columns.as_flattened_mut()[..page.width()].iter_mut().enumerate() {
            *column = measure(std::array::from_fn(|y| rows[y][x]));
        }
        for (block, columns) in blocks.row_mut(band).iter_mut().zip(&columns) {
            *block = columns.iter().fold(0, |most, &column| most.max(column));
        }
    }
    blocks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_marker_and_a_shadow_leave_only_the_strokes() {
        let is_stroke = |x: usize, y: usize| x % 20 < 3 && (50..75).contains(&y) && x > 10;
        let page = Grey::from_fn(400, 130, |x, y| {
            let ground = if (93..205).contains(&x) && (41..85).contains(&y) { 120 } else { 240 - x / 8 };
            (if is_stroke(x, y) { ground / 8 } else { ground }) as u8
        });
        let (flat, _) = flatten(&page, 3.0);
        assert!(
            Grey::from_fn(400, 130, |x, y| u8::from(flat.at(x, y) < 235))
                == Grey::from_fn(400, 130, |x, y| is_stroke(x, y).into())
        );
    }

    #[test]
    fn wider_vectors_find_the_same_levels() {
        let page = crate::tests::boxes();
        assert!(
            Instructions::best().run(
                #[inline(always)]
                || lightest_columns(&page)
            ) == lightest_columns(&page)
        );
    }
}
