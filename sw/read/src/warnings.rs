//! Says when a page was read badly or in part, with the likely cause and what to try.

use glyphwalk_model::{BLANK_CLASS, Model};
use glyphwalk_page::Layout;

use crate::rivals::NO_PITCH;
use crate::sheet::Sheet;

/// A page whose letters lack more than this share of full clarity gets a warning.
const MOST_DOUBT: f32 = 0.36;
/// So does one that has this share of its letters unread...
const MOST_UNREAD: f32 = 0.15;
/// ...unless they are so few that a signature or a stamp explains them.
const FEW: usize = 12;
/// Under this many pixels a column, the strokes of a letter run together.
const SMALL_PITCH: f32 = 8.0;

const PROPORTIONAL: &str = "the type seems to be proportional, which is not supported: only fixed-pitch print \
                            is read well; use a general OCR tool for this page";

/// The warnings for a sheet whose stray marks have been dropped.
pub(crate) fn of(sheet: &Sheet, model: &Model) -> Vec<String> {
    let (mut printed, mut proportional, mut doubt, mut unread) =
        (0, 0, 0.0, sheet.unread + unread_ink(sheet.layout));
    for (line, cell, mark) in sheet.each().filter(|(_, cell, _)| cell.height >= 0.5) {
        if model.label(mark.class()) == BLANK_CLASS {
            unread += usize::from(cell.stands_as_letter());
        } else {
            printed += 1;
            proportional += usize::from(line.is_proportional(cell));
            doubt += 1.0 - mark.clarity.min(1.0);
        }
    }
    let (doubt, unread_share) =
        (doubt / printed.max(1) as f32, unread as f32 / (printed + unread).max(1) as f32);
    let keeps_no_pitch = sheet.layout.regularity().is_some_and(|regularity| regularity < NO_PITCH);
    let mut warnings = Vec::new();
    if printed > FEW && (2 * proportional > printed || keeps_no_pitch && doubt < MOST_DOUBT) {
        warnings.push(PROPORTIONAL.to_owned());
    } else if doubt > MOST_DOUBT {
        warnings.push(format!(
            "much of the print was read with low confidence; {}",
            advice(sheet, keeps_no_pitch)
        ));
    }
    if unread > FEW && unread_share > MOST_UNREAD {
        warnings.push(format!(
            "about {:.0}% of what looks like print was left out; it may be handwriting, a picture, or print that \
             is too faint, small or broken; --debug shows what was found, and a darker or finer scan may help",
            100.0 * unread_share
        ));
    }
    warnings
}

/// About how many letters are in ink that no cell holds: print that has faded, and fine print.
fn unread_ink(layout: &Layout) -> usize {
    let faint: f32 = layout.faint_ink.iter().map(|ink| (ink[2] - ink[0]) * (ink[3] - ink[1])).sum();
    // A letter takes up its cell, and its share of the blanks and of the gap between lines.
    let letter = 2.0 * layout.gauge().pitch * layout.gauge().height;
    (faint / letter.max(1.0)) as usize + layout.fine_print
}

fn advice(sheet: &Sheet, keeps_no_pitch: bool) -> String {
    let pitch = sheet.layout.pitch();
    if pitch < SMALL_PITCH {
        format!("the type is only {pitch:.0} pixels wide, so scan or capture it at a higher resolution")
    } else if keeps_no_pitch {
        "it keeps to no pitch, so it may be proportional, handwritten, creased or badly broken; try a flatter, \
         sharper scan"
            .into()
    } else {
        "it may be blurred or faint, or in a face or an alphabet that the model does not know; try --adapt, or \
         train --pages on a page that you have corrected"
            .into()
    }
}
