//! A cell as it arrives from a capture card: among neighbours, in some colours, a little out of place, blurred and noisy.

use std::ops::Range;

use glyphwalk_model::screen::Cell;
use glyphwalk_model::{FrameSize, Grey, SHIFTS};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::Random;
use crate::font::OVERHANG;

// The shares of the captures that have each fault, and the worst of each. They were set on xterms in eight faces,
// moved, rescaled, noisy and compressed. Worse faults here make looser templates, which accept more foreign glyphs.
const SHIFTED: f64 = 0.6;
const RESAMPLED: f64 = 0.5;
const NOISY: f64 = 0.4;
/// A neighbouring row or column has paper of another colour.
const OTHER_PAPER: f64 = 0.15;
/// In pixels.
const MOST_OFFSET: f32 = 0.4;
/// A deviation, in pixels.
const MOST_BLUR: f32 = 0.55;
const MOST_SCALING: f32 = 0.04;
/// A deviation, as a share of the contrast.
const MOST_NOISE: f32 = 0.08;
/// Renderers differ in gamma. A pixel that ink half covers is darker or lighter by up to a quarter of this.
const MOST_WEIGHT: f32 = 0.5;
/// A shift reads one pixel beyond the cell, and blur one more.
const MARGIN: usize = 2;
const CONTRASTS: Range<f32> = 40.0..220.0;

pub(super) struct Capture {
    pub cell: Cell,
    /// The glyph stands so far to the right of its place, and so far below.
    pub shift: (i32, i32),
    /// The threshold took the glyph for the paper, as it does where most of a cell is ink.
    pub is_inverse: bool,
}

/// The glyph among neighbours that are drawn from `others`.
pub(super) fn capture(glyph: &Grey, others: &[&Grey], size: FrameSize, random: &mut Random) -> Capture {
    let (width, height) = (size.width as usize, size.height as usize);
    let scene = scene(glyph, others, size, random);
    let shift =
        if random.random_bool(SHIFTED) { *SHIFTS.choose(random).expect("there are eight") } else { (0, 0) };
    let is_resampled = random.random_bool(RESAMPLED);
    let (across, down) = (taps(width, is_resampled, random), taps(height, is_resampled, random));
    let contrast = random.random_range(CONTRASTS);
    // The threshold stretches noise alone into a pattern that is no shape. The rule for faint cells deals with that.
    let has_ink = glyph.pixels().iter().any(|&cover| cover > 0);
    let noise = if has_ink && random.random_bool(NOISY) { random.random_range(0.0..MOST_NOISE) } else { 0.0 };
    let darkest = random.random_range(0.0..255.0 - contrast);
    let picture = Grey::from_fn(width, height, |x, y| {
        let (left, top) = (
            (x + MARGIN - 1).wrapping_add_signed(-shift.0 as isize),
            (y + MARGIN - 1).wrapping_add_signed(-shift.1 as isize),
        );
        let row = |dy: usize| {
            let levels = &scene[(top + dy) * (width + 2 * MARGIN) + left..];
            levels.iter().zip(across[x]).map(|(level, weight)| level * weight).sum::<f32>() * down[y][dy]
        };
        let grain =
            if noise > 0.0 { noise * random.sample::<f32, _>(rand_distr::StandardNormal) } else { 0.0 };
        (darkest + contrast * (row(0) + row(1) + row(2) + grain)) as u8
    });
    // The threshold treats light and dark alike, so all ink is drawn light.
    let cell = Cell::new(&picture, (0, 0), size);
    Capture { is_inverse: !cell.is_light, cell, shift }
}

/// The cell and `MARGIN` round it, where its paper is 0 and its ink 1.
fn scene(glyph: &Grey, others: &[&Grey], size: FrameSize, random: &mut Random) -> Vec<f32> {
    let (width, height) = (size.width as isize, size.height as isize);
    let (margin, overhang) = (MARGIN as isize, OVERHANG as isize);
    let stride = width + 2 * margin;
    let mut scene = vec![0.0_f32; (stride * (height + 2 * margin)) as usize];
    let highlighted = SHIFTS.choose(random).filter(|_| random.random_bool(OTHER_PAPER));
    let weight = random.random_range(-MOST_WEIGHT..MOST_WEIGHT);
    let highlight = random.random_range(-1.0..1.5);
    for (column, row) in SHIFTS.into_iter().chain([(0, 0)]) {
        let is_own = (column, row) == (0, 0);
        let ink =
            if is_own { Some(&glyph) } else { others.choose(random).filter(|_| random.random_bool(0.6)) };
        let has_other_paper =
            highlighted.is_some_and(|&(dx, dy)| if dy == 0 { dx == column } else { dy == row });
        let (left, top) = (column as isize * width, row as isize * height);
        let reach = |start: isize, side: isize| {
            (start - overhang).max(-margin)..(start + side + overhang).min(side + margin)
        };
        for (x, y) in reach(top, height).flat_map(|y| reach(left, width).map(move |x| (x, y))) {
            let cover =
                ink.map_or(0, |ink| ink.at((x - left + overhang) as usize, (y - top + overhang) as usize));
            let level = &mut scene[((y + margin) * stride + x + margin) as usize];
            if has_other_paper && (left..left + width).contains(&x) && (top..top + height).contains(&y) {
                *level = highlight;
            }
            let cover = f32::from(cover) / 255.0;
            *level += (1.0 - *level) * (cover + weight * cover * (1.0 - cover));
        }
    }
    scene
}

/// For each pixel along one side, the weights of the scene's three nearest.
fn taps(side: usize, is_resampled: bool, random: &mut Random) -> Vec<[f32; 3]> {
    if !is_resampled {
        return vec![[0.0, 1.0, 0.0]; side];
    }
    let mut within = |most: f32| random.random_range(-most..most);
    let (offset, scaling, blur) = (within(MOST_OFFSET), within(MOST_SCALING), within(MOST_BLUR).abs());
    let weights = |pixel: usize| {
        let at = (offset + scaling * (pixel as f32 - side as f32 / 2.0)).clamp(-1.0, 1.0);
        // Linear interpolation, widened to the blur's variance where it has less.
        let spread = at.abs().max(blur * blur + at * at).min(1.0);
        [(spread - at) / 2.0, 1.0 - spread, (spread + at) / 2.0]
    };
    (0..side).map(weights).collect()
}
