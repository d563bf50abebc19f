//! Print on a tint: the dots of a shaded box, grey paper that a scanner has dithered, or the lines of squared paper.
//!
//! The limits were set by hand, on synthetic tints.

use glyphwalk_model::Grey;

use super::blobs::join;
use super::filters::blurred;
use super::ground::flatten;
use super::runs::runs_under;
use crate::boxes::{Bounds, overlap};
use crate::geometry::crop;
use crate::lines::chains;
use crate::statistics::{level_quantile, quantile};

/// Dots that are blurred away leave less than this share of the print's contrast...
const RIPPLE: f32 = 0.3;
/// ...and pale lines have less than this.
const PALE: f32 = 0.55;
/// Print stands out by this much, out of 255. What is left of a bare tint must not be made as dark.
const LEAST_PRINT: f32 = 50.0;

/// The page with the tint taken from those of the `shaded` boxes that are no pictures. `None` if all are.
pub(super) fn remove(page: &Grey, shaded: &[[f32; 4]], pictures: &[[f32; 4]]) -> Option<Grey> {
    let mut cleared = None;
    for &area in shaded {
        let (part, (left, top)) = crop(page, area);
        let Some(print) = print_on(part, is_row(area, page, pictures)) else { continue };
        let (cleared, paper) =
            cleared.get_or_insert_with(|| (page.clone(), level_quantile(page.pixels(), 0.95)));
        for y in 0..print.height() {
            let levels = cleared.row_mut(top + y)[left..].iter_mut().zip(print.row(y));
            levels.for_each(|(out, &level)| *out = (u16::from(level) * u16::from(*paper) / 255) as u8);
        }
    }
    cleared.map(|(page, _)| page)
}

/// A shaded row may hold little print, or none. A picture of one line of small print is as long, but it is the whole page.
fn is_row(area: [f32; 4], page: &Grey, pictures: &[[f32; 4]]) -> bool {
    let mut shared = pictures.iter().map(|&picture| overlap(area, picture));
    6.0 * area.height() < area.width()
        && 2.0 * area.height() < page.height() as f32
        && shared.all(|(across, down)| across.min(down) <= 0.0)
}

fn print_on(tint: Grey, is_row: bool) -> Option<Grey> {
    let [dark, light] = [0.02, 0.95].map(|share| level_quantile(tint.pixels(), share));
    let runs = runs_under(&tint, light - (light - dark) / 3);
    let pairs = runs.windows(2).filter(|pair| pair[0].y == pair[1].y);
    let dot = quantile(runs.iter().map(|run| run.len() as f32), 0.4)?;
    // Dots that lie far apart are gone long before they would run together.
    let step = quantile(pairs.map(|pair| pair[1].middle() - pair[0].middle()), 0.4)?.min(5.0 * dot);
    let over_dots = standing_out(&blurred(tint.clone(), 0.2 * step), step, RIPPLE);
    if is_row || is_mostly_words(&over_dots, step) {
        return Some(over_dots);
    }
    Some(standing_out(&tint, dot, PALE)).filter(|over_lines| is_mostly_words(over_lines, dot))
}

/// What has more than a share of the print's contrast, and more than most blocks have, on white.
fn standing_out(tint: &Grey, stroke: f32, share: f32) -> Grey {
    let (mut print, contrasts) = flatten(tint, stroke);
    let [usual, peak] = [0.3, 0.99].map(|share| f32::from(level_quantile(contrasts.pixels(), share)));
    let least = (share * peak).max(1.3 * usual);
    let gain = 255.0 / (peak - least).max(LEAST_PRINT);
    print
        .pixels_mut()
        .iter_mut()
        .for_each(|level| *level = u8::MAX - (gain * (f32::from(!*level) - least)) as u8);
    print
}

/// A picture's blotches make chains too, but they do not stand on one line with their neighbours.
fn is_mostly_words(print: &Grey, stroke: f32) -> bool {
    let blobs = join(&runs_under(print, 200), 1, print);
    let letters = Vec::from_iter(
        blobs.iter().filter(|blob| blob.peak > 128 && blob.height() > (1.5 * stroke).max(8.0)),
    );
    let words = chains(&Vec::from_iter(letters.iter().map(|blob| blob.bounds)), 0.0);
    let pairs = words.iter().filter(|word| word.len() >= 4).flat_map(|word| word.array_windows());
    let pairs = Vec::from_iter(pairs.map(|pair: &[usize; 2]| pair.map(|at| letters[at])));
    let level =
        pairs.iter().filter(|[a, b]| (a.bounds[3] - b.bounds[3]).abs() <= 1.0 + 0.08 * a.height()).count();
    let in_words: u32 = pairs.iter().map(|[letter, _]| letter.area).sum();
    2 * in_words > blobs.iter().map(|blob| blob.area).sum() && 3 * level > 2 * pairs.len()
}
