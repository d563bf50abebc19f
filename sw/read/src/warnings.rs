//! Says when a page was read badly or in part, with the likely cause and what to try.
//!
//! The limits lie between what real pages with under 3% errors reach, and what pages with over 10% do.

use crate::sheet::Sheet;
use crate::spacing::column_width;

/// A page gets a warning if, by their confidence, more than this share of its letters are wrong...
const MOST_WRONG: f32 = 0.065;
/// ...or if they lack more than this share of full clarity, which is known even without context...
const MOST_UNCLEAR: f32 = 0.5;
/// ...or if this share of what stands like letters was left out.
const MOST_UNREAD: f32 = 0.04;

pub(crate) fn of(sheet: &Sheet) -> Vec<String> {
    let layout = sheet.layout;
    let letters = || sheet.lines.iter().flatten().filter(|letter| letter.edge.is_letter_sized());
    let (mut printed, mut unclear, mut wrong) = (0.0, 0.0, 0.0);
    for mark in letters().filter_map(|letter| letter.printed()) {
        (printed, unclear, wrong) =
            (printed + 1.0, unclear + 1.0 - mark.clarity, wrong + 1.0 - mark.confidence().min(1.0));
    }
    // What shows through from the back is far fainter than the print, and borders lie at the picture's edge.
    let may_be_print = |edge: &glyphwalk_page::Edge| {
        edge.stands_as_letter() && edge.contrast > 0.3 * layout.contrast() && !layout.is_at_edge(edge.bounds)
    };
    let unread =
        letters().filter(|letter| letter.is_dirt && may_be_print(&letter.edge)).count() + layout.fine_print;
    let mut warnings = Vec::new();
    // One doubtful letter must not condemn a picture of a word or two.
    if unclear > MOST_UNCLEAR * printed || sheet.is_calibrated && wrong > (MOST_WRONG * printed).max(1.0) {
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
    let share = unread as f32 / (printed + unread as f32).max(1.0);
    if unread > 3 && share > MOST_UNREAD {
        warnings.push(format!(
            "{unread} marks of a letter's size, about {:.0}% of the print, were left out; they may be handwriting, a \
             picture, struck-out words, or print that is too small or broken; --debug shows them, and a finer scan may help",
            100.0 * share
        ));
    }
    warnings
}
