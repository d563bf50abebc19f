//! Many typewriters have no key for one or zero, so to the trees an `l` or an `O` may always be a digit.

use glyphwalk_model::{ClassId, Model};

use crate::sheet::Mark;

const TWINS: [[&str; 2]; 2] = [["l", "1"], ["O", "0"]];
/// In sixteenths of a bit: the lead that shows a digit of its own shape, and what the letter gains by it.
const DISTINCT: u32 = 4 * 16;

/// On a page whose digit has a shape of its own, the letter's shape is much less likely to be that digit.
pub(super) fn part(words: &mut [&mut [Mark]], model: &Model) {
    let class_of =
        |label: &str| model.classes().iter().position(|class| class == label).map(|class| class as ClassId);
    let is_plain_digit = |mark: &Mark| matches!(model.label(mark.class()).as_bytes(), [b'2'..=b'9']);
    for [letter, digit] in TWINS.map(|twins| twins.map(class_of)) {
        let (Some(letter), Some(digit)) = (letter, digit) else { continue };
        let is_distinct = |mark: &&Mark| {
            mark.class() == digit
                && !mark.candidates.iter().any(|other| other.class == letter && other.behind < DISTINCT)
        };
        let marks = || words.iter().flat_map(|word| word.iter());
        let in_numbers =
            words.iter().filter(|word| word.iter().any(is_plain_digit)).flat_map(|word| word.iter());
        let [letters, letters_in_numbers] = [
            marks().filter(|mark| mark.class() == letter).count(),
            in_numbers.filter(|mark| mark.class() == letter).count(),
        ];
        // A few of the letters are misread as the digit on any page.
        if marks().filter(is_distinct).count() > letters_in_numbers + letters / 30 {
            for mark in
                words.iter_mut().flat_map(|word| word.iter_mut()).filter(|mark| mark.class() == letter)
            {
                mark.candidates
                    .iter_mut()
                    .filter(|other| other.class == digit)
                    .for_each(|other| other.behind += DISTINCT);
                mark.candidates.sort_by_key(|candidate| candidate.behind);
            }
        }
    }
}
