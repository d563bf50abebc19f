//! Says when a page was read badly or in part, with the likely cause and what to try.
//!
//! The limits lie between what real pages with under 3% errors reach, and what pages with over 20% do. Most
//! of the second kind were synthetic: blurred, shrunk, broken, crowded, or in an unknown alphabet.

use glyphwalk_model::{BLANK_CLASS, Model};
use glyphwalk_page::Layout;

use crate::rivals::NO_PITCH;
use crate::sheet::Sheet;
use crate::sift::SMALL;

/// A page gets a warning if, by their confidence, more than this share of its letters are wrong...
const MOST_WRONG: f32 = 0.065;
/// ...or if they lack more than this share of full clarity, which is known even without context...
const MOST_UNCLEAR: f32 = 0.58;
/// ...or if this share of its letters are unread.
const MOST_UNREAD: f32 = 0.15;
/// A signature or a stamp explains so few letters.
const FEW: usize = 12;
/// Under this many pixels a column, the strokes of a letter run together.
const SMALL_PITCH: f32 = 8.0;

const PROPORTIONAL: &str = "the type seems to be proportional, which is not supported: only fixed-pitch print \
                            is read well; use a general OCR tool for this page";

/// The warnings for a page whose stray marks have been dropped.
pub(crate) fn of(sheet: &Sheet, model: &Model) -> Vec<String> {
    let (mut printed, mut proportional, mut unclear, mut wrong) = (0, 0, 0.0, 0.0);
    let mut unread = sheet.unread + unread_ink(sheet.layout);
    for (line, cell, mark) in sheet.each().filter(|(_, cell, _)| cell.height >= SMALL) {
        if model.label(mark.class()) == BLANK_CLASS {
            unread += usize::from(cell.stands_as_letter());
        } else {
            printed += 1;
            proportional += usize::from(line.is_proportional(cell));
            unclear += 1.0 - mark.clarity.min(1.0);
            wrong += 1.0 - mark.confidence().min(1.0);
        }
    }
    let is_unclear = unclear > MOST_UNCLEAR * printed as f32;
    // One doubtful letter must not condemn a picture of a word or two.
    let is_doubtful = sheet.is_calibrated && wrong > (MOST_WRONG * printed as f32).max(1.0);
    let unread_share = unread as f32 / (printed + unread).max(1) as f32;
    let keeps_no_pitch = sheet.layout.regularity().is_some_and(|regularity| regularity < NO_PITCH);
    let mut warnings = Vec::new();
    if printed > FEW && (2 * proportional > printed || keeps_no_pitch && !is_unclear) {
        warnings.push(PROPORTIONAL.to_owned());
    } else if is_unclear || is_doubtful {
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
