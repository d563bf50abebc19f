//! Says when a page was read badly or in part, with the likely cause and what to try.
//!
//! The limits lie between what real pages with under 3% errors reach, and what pages with over 10% do.

use crate::sheet::Sheet;
use crate::spacing::column_width;

/// A page gets a warning if more than this share of its letters are wrong by their confidence, or were left out...
const MOST_LOST: f32 = 0.05;
/// ...or, where no context has calibrated that confidence, if they lack more than this share of full clarity...
const MOST_UNCLEAR: f32 = 0.6;
/// ...or if so many that were left out read clearly.
const LEAST_CLEAR: usize = 8;

pub(crate) fn of(sheet: &Sheet) -> Vec<String> {
    let layout = sheet.layout;
    let letters = || sheet.lines.iter().flatten().filter(|letter| letter.edge.is_letter_sized());
    let (mut printed, mut unclear, mut wrong) = (0.0, 0.0, 0.0);
    for mark in letters().filter_map(|letter| letter.printed()) {
        (printed, unclear, wrong) =
            (printed + 1.0, unclear + 1.0 - mark.clarity, wrong + 1.0 - mark.confidence().min(1.0));
    }
    // What shows through from the back is far fainter than the print, and borders lie at the picture's edge.
    let dirt = letters().filter(|letter| letter.is_dirt && letter.edge.stands_as_letter());
    let dirt = dirt
        .filter(|dirt| dirt.edge.contrast > 0.3 * layout.contrast() && !layout.is_at_edge(dirt.edge.bounds));
    let clear = dirt.clone().filter(|dirt| dirt.mark.as_ref().is_some_and(|mark| mark.clarity > 0.8)).count();
    let unread = dirt.count() + layout.fine_print;
    // One doubtful letter must not condemn a picture of a word or two.
    let wrong = if sheet.is_calibrated && wrong > 1.0 { wrong } else { 0.0 };
    let [wrong_share, share] = [wrong, unread as f32].map(|lost| lost / (printed + unread as f32).max(1.0));
    let is_cause = |own: f32| wrong_share + share > MOST_LOST && own > MOST_LOST / 2.5;
    let mut warnings = Vec::new();
    if !sheet.is_calibrated && unclear > MOST_UNCLEAR * printed || is_cause(wrong_share) {
        let pitch = column_width(layout) / layout.enlargement();
        // Under eight pixels a column, the strokes of a letter run together.
        let advice = if pitch < 8.0 {
            format!("the type is only {pitch:.0} pixels wide, so scan or capture it at a higher resolution")
        } else {
            "it may be blurred, faint or handwritten, or in a face or an alphabet that the model does not know; try \
             --adapt, or train --pages on a page that you have corrected"
                .into()
        };
        warnings.push(format!("much of the print was read with low confidence; {advice}"));
    }
    if unread > 3 && is_cause(share) || clear >= LEAST_CLEAR {
        warnings.push(format!(
            "{unread} marks of a letter's size, about {:.0}% of the print, were left out; they may be handwriting, a \
             picture, struck-out words, or print that is too small or broken; --debug shows them, and a finer scan may help",
            100.0 * share
        ));
    }
    warnings
}
