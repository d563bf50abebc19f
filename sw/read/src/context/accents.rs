//! Accented letters are rare in training, so the trees may see the accent and mistake the letter, or take a speck for an accent.

use glyphwalk_model::ClassId;

use super::symbol::Symbols;
use crate::mark::{BIT, Mark};

/// The most that such a relative trails. Of 2, 4 and no limit, 4 bits did best on the training pages.
const RELATIVE: u32 = 4 * BIT;
/// A clear accent on a foreign name should stand, and an unknown language's is worth about this much to context.
const PLAIN_OF_CLEAR: u32 = 7 * BIT;
/// The plain letter may trail by this much more on a page that has no specks. Set by hand, on synthetic pages.
const ON_CLEAN_PAGE: u32 = 6 * BIT;
/// A speck or a tail from the next line makes a perfect accent of these kinds, so theirs is never clear.
const LIKE_SPECKS: &str = "ďľťģķļņėż";

/// Offers an accented letter's plain form and, if it is in doubt, the other letters that take the same accent.
/// `cleanness` is the page's.
pub(crate) fn offer_relatives(mark: &mut Mark, symbols: &Symbols, cleanness: f32) {
    let Some((base, accent)) = symbols.get(mark.class()).parts else { return };
    let is_clear = mark.lead() > RELATIVE;
    let may_be_speck = without_speck(mark.class(), symbols).is_some();
    let no_specks = (ON_CLEAN_PAGE as f32 * cleanness.powi(4)) as u32;
    let alphabet = symbols.get(mark.class()).alphabet;
    for (class, symbol) in symbols.allowed().filter(|(_, symbol)| symbol.alphabet == alphabet) {
        let is_sibling = symbol
            .parts
            .is_some_and(|(other, own)| own == accent && other.is_lowercase() == base.is_lowercase());
        if symbol.character == base {
            mark.offer(class, no_specks + if is_clear && !may_be_speck { PLAIN_OF_CLEAR } else { RELATIVE });
        } else if is_sibling && !is_clear {
            mark.offer(class, RELATIVE);
        }
    }
    mark.rank_again();
}

/// The plain letter that a speck would turn into this class, if there is one.
pub(super) fn without_speck(class: ClassId, symbols: &Symbols) -> Option<ClassId> {
    let symbol = symbols.get(class);
    symbols.class_of(symbol.parts.filter(|_| LIKE_SPECKS.contains(symbol.lower))?.0)
}
