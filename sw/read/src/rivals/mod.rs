//! Where geometry leaves a doubt, reads the rival cuts of a page and lets the trees' clarity choose:
//! first among plans for the whole page, and then phrase by phrase wherever the print still reads badly.
//!
//! A glyph's *clarity*, from 0 to 1, is how sure the trees are that it is a character at all. The limits on it
//! come from no theory. They were set by hand on real and synthetic pages. The margins by which a rival must
//! win were then varied one at a time, on the training pages of dots and listings and on the mixed receipts.

mod choice;
mod faded;
mod framing;
mod pieces;
mod plans;
mod regions;

use glyphwalk_infer::{EngineError, Verdict};
use glyphwalk_model::Grey;
use glyphwalk_page::Layout;

use crate::recognise::Recogniser;
pub(crate) use plans::{NO_PITCH, REGULAR};

/// The best layout of a page, and a verdict for each cell of each line.
pub(crate) fn search(
    recogniser: &mut Recogniser,
    page: &Grey,
) -> Result<(Layout, Vec<Vec<Verdict>>), EngineError> {
    match plans::best(recogniser, page)? {
        Some(attempt) => regions::improve(recogniser, attempt),
        None => Ok((Layout::blank(page), Vec::new())),
    }
}
