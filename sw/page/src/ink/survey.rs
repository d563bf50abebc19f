//! What a sample of a picture's rows shows, before anything is known of its letters.

use glyphwalk_model::Grey;

use crate::statistics::{level_quantile, weighted_median};

/// A stretch of a row holds some letters, and its light hardly changes.
const STRETCH: usize = 128;

/// Stretches of about 256 rows, each with its darkest and its lightest level.
fn stretches(page: &Grey) -> impl Iterator<Item = (&[u8], u8, u8)> {
    // Uneven steps keep out of step with a printer's dots.
    let step = page.height() / 256 + 1;
    let rows = (0..page.height() / step).map(move |index| index * step + index * index / 3 % step);
    rows.flat_map(|y| page.row(y).chunks(STRETCH)).map(|levels| {
        (levels, levels.iter().fold(u8::MAX, |a, &b| a.min(b)), levels.iter().fold(0, |a, &b| b.max(a)))
    })
}

/// Print covers less than its ground does, so where there is contrast the mean lies nearer the ground.
/// Very heavy print covers about as much, and then the rest of the page decides.
pub(crate) fn is_light_on_dark(page: &Grey) -> bool {
    let [darkest, usual, lightest] =
        [0.02, 0.5, 0.98].map(|share| f32::from(level_quantile(page.pixels(), share)));
    // The weight was set by hand, on synthetic listings whose letters all touch.
    let bias = 0.15 * (darkest + lightest - 2.0 * usual);
    let lean = |(levels, least, most): (&[u8], u8, u8)| {
        let mean = levels.iter().map(|&level| u32::from(level)).sum::<u32>() as f32 / levels.len() as f32;
        let (middle, contrast) = (least.midpoint(most), f32::from(most - least));
        // The edge of a sheet or of a box is crossed once, and says nothing.
        let crossings = levels.iter().zip(&levels[1..]).filter(|&(&a, &b)| (a < middle) != (b < middle));
        (f32::from(least) + f32::from(most) - 2.0 * mean + bias * (contrast / 255.0).powi(2))
            * contrast
            * (levels.len() * crossings.count().clamp(1, 8) - levels.len()) as f32
    };
    stretches(page).map(lean).sum::<f32>() > 0.0
}

/// The usual width of a dark stroke, in pixels. Stretches count by their contrast, so that grain has little say.
pub(super) fn stroke_width(page: &Grey) -> f32 {
    let mut weights = [0.0; STRETCH];
    for (levels, least, most) in stretches(page).filter(|(_, least, most)| most - least > 16) {
        let (middle, mut length) = (least.midpoint(most), 0);
        for &level in levels {
            weights[length] +=
                if level < middle || length == 0 { 0.0 } else { f32::from(most - least).powi(2) };
            length = if level < middle { length + 1 } else { 0 };
        }
    }
    weighted_median((0..).map(|length| length as f32).zip(weights)).unwrap_or(1.0).max(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn print_that_fills_over_half_of_its_lines_is_still_the_print() {
        let is_ink = |x: usize, y: usize| x % 20 < 11 && y % 60 < 25;
        for (ink, paper) in [(0, 255), (255, 0)] {
            let page = Grey::from_fn(640, 300, |x, y| if is_ink(x, y) { ink } else { paper });
            assert_eq!(is_light_on_dark(&page), ink > paper);
        }
    }

    #[test]
    fn the_grain_of_a_black_lid_does_not_outvote_one_line_on_a_slip() {
        let level = |x: usize, y: usize| match (x, y) {
            (..512, 100..124) if x % 20 < 4 => 60,
            (..512, ..400) => 200,
            _ => (20 + (x * 7 + y * 13) % 31) as u8,
        };
        assert!(!is_light_on_dark(&Grey::from_fn(2048, 2048, level)));
    }
}
