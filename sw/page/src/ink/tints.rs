//! Print on a tint: the even dots of a shaded box, or of grey paper that a scanner has dithered.
//!
//! The limits were set by hand, on synthetic tints.

use glyphwalk_model::Grey;

use super::blobs::{Blob, join};
use super::filters::blurred;
use super::ground::flatten;
use super::runs::runs_under;
use crate::geometry::crop;
use crate::lines::chains;
use crate::statistics::{level_quantile, quantile};

/// The page with the dots taken from those of its `halftones` that are only a ground for print. `None` if none is.
pub(super) fn remove(page: &Grey, halftones: &[[f32; 4]]) -> Option<Grey> {
    let mut cleared = None;
    for &area in halftones {
        let (part, (left, top)) = crop(page, area);
        let Some(print) = print_on(part) else { continue };
        let (cleared, paper) =
            cleared.get_or_insert_with(|| (page.clone(), level_quantile(page.pixels(), 0.95)));
        for y in 0..print.height() {
            let levels = cleared.row_mut(top + y)[left..].iter_mut().zip(print.row(y));
            levels.for_each(|(out, &level)| *out = (u16::from(level) * u16::from(*paper) / 255) as u8);
        }
    }
    cleared.map(|(page, _)| page)
}

/// What stands out once the dots are blurred away, on white, if that is mostly words.
fn print_on(halftone: Grey) -> Option<Grey> {
    let step = dot_step(&halftone)?;
    let (mut print, contrasts) = flatten(&blurred(halftone, 0.2 * step), step);
    let peak = f32::from(level_quantile(contrasts.pixels(), 0.99));
    let ripple = 0.3 * peak;
    for level in print.pixels_mut() {
        *level = u8::MAX - ((f32::from(!*level) - ripple) / (peak - ripple) * 255.0) as u8;
    }
    let blobs = join(&runs_under(&print, 200), 1, &print);
    let is_letter = |blob: &&Blob| blob.height() > 1.5 * step;
    let letters = Vec::from_iter(blobs.iter().filter(is_letter));
    let words = chains(&Vec::from_iter(letters.iter().map(|blob| blob.bounds)), 0.0);
    let in_words: u32 =
        words.iter().filter(|word| word.len() >= 4).flatten().map(|&at| letters[at].area).sum();
    (peak > 50.0 && 2 * in_words > blobs.iter().map(|blob| blob.area).sum()).then_some(print)
}

/// How far apart the dots are along a row, in pixels.
fn dot_step(halftone: &Grey) -> Option<f32> {
    let [dark, light] = [0.05, 0.95].map(|share| level_quantile(halftone.pixels(), share));
    let runs = runs_under(halftone, light - (light - dark) / 3);
    let pairs = runs.windows(2).filter(|pair| pair[0].y == pair[1].y);
    quantile(pairs.map(|pair| pair[1].middle() - pair[0].middle()), 0.4)
}
