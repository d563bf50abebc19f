//! Accented letters are rare in training, so the trees may see the accent and mistake the letter, or take a speck for an accent.

use super::symbol::Symbols;
use super::{BIT, offer, rank_again};
use crate::sheet::Mark;

/// The most that such a relative trails. Of 2, 4 and no limit, 4 bits did best on the training pages of docs/accuracy.md.
const RELATIVE: u32 = 4 * BIT;

/// Offers each accented letter's plain form, and the other letters that take the same accent.
pub(super) fn offer_relatives(mark: &mut Mark, symbols: &Symbols) {
    let Some((base, accent)) = symbols.get(mark.class()).parts else { return };
    let alphabet = symbols.get(mark.class()).alphabet;
    for (class, symbol) in symbols.allowed().filter(|(_, symbol)| symbol.alphabet == alphabet) {
        let is_sibling = symbol
            .parts
            .is_some_and(|(other, own)| own == accent && other.is_lowercase() == base.is_lowercase());
        if is_sibling || symbol.character == base {
            offer(mark, class, RELATIVE);
        }
    }
    rank_again(mark);
}
