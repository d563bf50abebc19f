//! Many typewriters have no key for one or zero, so an `l` or an `O` may always be a digit.

use glyphwalk_model::ClassId;

use super::symbol::{Kind, Symbols};
use super::{BIT, offer, rank_again};
use crate::sheet::Mark;

/// A digit that leads its letter by less than this has the letter's shape...
const ALIKE: u32 = 3 * BIT;
/// ...and one that leads by this much has a shape of its own. Both are set by eye, from slashed and plain zeros.
const DISTINCT: u32 = 6 * BIT;
/// What the letter's shape gains on a page where the digit has another.
const GAIN: u32 = 4 * BIT;
/// On any page, about one of this many letters is misread as its digit.
const MISREAD: usize = 30;

/// A letter that typists strike for a digit.
struct Twins {
    letter: char,
    digit: char,
    /// The most that the digit trails the letter: on a page without a key for it, and on a page with one.
    most_behind: [u32; 2],
}

/// The limits are set by hand, below what a neighbouring digit is worth (7 bits) where the habit is common.
const TWINS: [Twins; 4] = [
    Twins { letter: 'l', digit: '1', most_behind: [3 * BIT, 6 * BIT] },
    Twins { letter: 'O', digit: '0', most_behind: [3 * BIT, 6 * BIT] },
    Twins { letter: 'О', digit: '0', most_behind: [3 * BIT, 6 * BIT] },
    Twins { letter: 'I', digit: '1', most_behind: [7 * BIT, 12 * BIT] },
];

/// Rare characters whose shape is a common one's in many faces, with the most that the common one trails.
/// A slashed zero is met more often than `Ø`, and small print runs the dot of an `i` into its stem. Set by hand.
const LOOK_ALIKES: [(char, char, u32); 3] = [('Ø', '0', 0), ('ı', 'i', 0), ('|', 'I', 3 * BIT)];

/// Makes the digit a candidate wherever the letter is the best one, however sure the trees are of its shape.
pub(super) fn weigh(words: &mut [&mut [Mark]], symbols: &Symbols) {
    for (rare, common, most_behind) in LOOK_ALIKES {
        let Some((rare, common)) = symbols.class_of(rare).zip(symbols.class_of(common)) else { continue };
        for mark in words.iter_mut().flat_map(|word| word.iter_mut()).filter(|mark| mark.class() == rare) {
            offer(mark, common, most_behind);
            rank_again(mark);
        }
    }
    for twins in TWINS {
        let Some((letter, digit)) = symbols.class_of(twins.letter).zip(symbols.class_of(twins.digit)) else {
            continue;
        };
        let has_key = has_own_shape(digit, letter, words, symbols);
        for mark in words.iter_mut().flat_map(|word| word.iter_mut()) {
            if mark.class() == letter || has_key && looks_like(letter, digit, ALIKE, mark) {
                for other in mark.candidates.iter_mut().filter(|other| has_key && other.class == digit) {
                    other.behind += GAIN;
                }
                offer(mark, digit, twins.most_behind[usize::from(has_key)]);
                rank_again(mark);
            } else if mark.class() == digit && !has_key {
                offer(mark, letter, twins.most_behind[1]);
                rank_again(mark);
            }
        }
    }
}

/// Whether the mark is best read as the letter, or as the digit with a lead of less than `lead` over it.
fn looks_like(letter: ClassId, digit: ClassId, lead: u32, mark: &Mark) -> bool {
    [letter, digit].contains(&mark.class())
        && mark.candidates.iter().any(|other| other.class == letter && other.behind < lead)
}

/// Whether the page shows the digit in a shape of its own far more often than its numbers have the letter's shape.
fn has_own_shape(digit: ClassId, letter: ClassId, words: &[&mut [Mark]], symbols: &Symbols) -> bool {
    let marks = || words.iter().flat_map(|word| word.iter());
    let distinct = marks().filter(|mark| mark.class() == digit && !looks_like(letter, digit, DISTINCT, mark));
    let is_digit = |mark: &Mark| symbols.get(mark.class()).kind == Kind::Digit;
    let is_other_letter = |mark: &Mark| symbols.get(mark.class()).kind.is_letter() && mark.class() != letter;
    let numbers = words.iter().filter(|word| word.iter().any(is_digit) && !word.iter().any(is_other_letter));
    let in_numbers =
        numbers.flat_map(|word| word.iter()).filter(|mark| looks_like(letter, digit, ALIKE, mark));
    distinct.count()
        > 3 * in_numbers.count() + marks().filter(|mark| mark.class() == letter).count() / MISREAD
}
