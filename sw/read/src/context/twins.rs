//! Characters that print alike. Many typewriters have no key for one or zero, so an `l` or an `O` may always be a digit.

use glyphwalk_model::ClassId;
use glyphwalk_page::Edge;

use super::symbol::{Kind, Symbols};
use crate::mark::{BIT, Mark};

/// A digit that leads its letter by less than this has the letter's shape, and one that leads by twice as much has
/// a shape of its own. Set by eye, from slashed and plain zeros.
const ALIKE: u32 = 3 * BIT;
/// Letters that typists strike for digits, with the most bits that the digit trails on a machine without a key for
/// it. With a key it trails twice as far. Set by hand, below what a neighbouring digit is worth where the habit is common.
const TYPED_FOR: [(char, char, u32); 3] = [('l', '1', 3), ('O', '0', 3), ('I', '1', 7)];
/// Rare characters whose shape is a common one's in many faces, with the most bits that the common one trails.
/// A slashed zero is met more often than `Ø`, and small print runs the dot of an `i` into its stem. Set by hand.
const LOOK_ALIKES: [(char, char, u32); 7] =
    [('Ø', '0', 0), ('ı', 'i', 0), ('|', 'I', 3), ('đ', 'd', 5), ('ł', 'l', 5), ('г', 'r', 4), ('Г', '[', 4)];

/// A page's habits.
pub(crate) struct Twins {
    /// Each letter, its digit, how far that trails, and whether the machine has a key for it.
    typed: Vec<(ClassId, ClassId, u32, bool)>,
    look_alikes: Vec<(ClassId, ClassId, u32)>,
    hidden_tail: Option<(ClassId, ClassId)>,
    is_screen: bool,
}

impl Twins {
    pub(crate) fn of(words: &[Vec<&Mark>], symbols: &Symbols, is_screen: bool) -> Self {
        let classes = |(one, other, bits): (char, char, u32)| {
            Some((symbols.class_of(one)?, symbols.class_of(other)?, bits * BIT))
        };
        let typed = TYPED_FOR.into_iter().filter_map(classes);
        Self {
            typed: typed
                .map(|(letter, digit, behind)| {
                    (letter, digit, behind, has_own_shape(digit, letter, words, symbols))
                })
                .collect(),
            look_alikes: LOOK_ALIKES.into_iter().filter_map(classes).collect(),
            hidden_tail: symbols.class_of('q').zip(symbols.class_of('g')),
            is_screen,
        }
    }

    /// The letter that this machine has in place of a digit, for want of a key.
    pub(super) fn typed_for(&self, class: ClassId) -> Option<ClassId> {
        self.typed
            .iter()
            .find(|&&(_, digit, _, has_key)| digit == class && !has_key && !self.is_screen)
            .map(|typed| typed.0)
    }

    /// Makes a twin a candidate wherever the other is the best one, however sure the trees are of its shape.
    pub(crate) fn weigh(&self, mark: &mut Mark, edge: &Edge) {
        // An underline can hide the whole tail of a `g`, which leaves a perfect `q`.
        let hidden = self.hidden_tail.filter(|_| edge.underlined).map(|(q, g)| (q, g, 0));
        for (rare, common, most_behind) in self.look_alikes.iter().copied().chain(hidden) {
            if mark.class() == rare {
                mark.offer(common, most_behind);
                mark.rank_again();
            }
        }
        for &(letter, digit, most_behind, has_key) in &self.typed {
            let has_key = has_key && edge.pitch.is_some();
            if mark.class() == letter || has_key && looks_like(letter, digit, ALIKE, mark) {
                // Where the digit has another shape, this one speaks for the letter.
                mark.candidates
                    .iter_mut()
                    .filter(|other| has_key && other.class == digit)
                    .for_each(|other| other.behind += ALIKE + BIT);
                let behind = match has_key || edge.pitch.is_none() {
                    true => 2 * most_behind,
                    // A terminal has the digit. If the page shows it in no other shape, this may well be it.
                    false if self.is_screen => most_behind / 3,
                    false => most_behind,
                };
                mark.offer(digit, behind);
            } else if mark.class() == digit && !has_key {
                mark.offer(letter, 2 * most_behind);
            } else {
                continue;
            }
            mark.rank_again();
        }
    }
}

/// Whether the mark is best read as the letter, or as the digit with a lead of less than `lead` over it.
fn looks_like(letter: ClassId, digit: ClassId, lead: u32, mark: &Mark) -> bool {
    [letter, digit].contains(&mark.class())
        && mark.candidates.iter().any(|other| other.class == letter && other.behind < lead)
}

/// Whether the page shows the digit in a shape of its own far more often than its numbers have the letter's shape.
/// On any page, about one letter in thirty is misread as its digit.
fn has_own_shape(digit: ClassId, letter: ClassId, words: &[Vec<&Mark>], symbols: &Symbols) -> bool {
    let marks = || words.iter().flatten();
    let distinct =
        marks().filter(|mark| mark.class() == digit && !looks_like(letter, digit, 2 * ALIKE, mark));
    let is_digit = |mark: &&Mark| symbols.get(mark.class()).kind == Kind::Digit;
    let is_other_letter = |mark: &&Mark| symbols.get(mark.class()).kind.is_letter() && mark.class() != letter;
    let numbers = words.iter().filter(|word| word.iter().any(is_digit) && !word.iter().any(is_other_letter));
    let in_numbers = numbers.flatten().filter(|mark| looks_like(letter, digit, ALIKE, mark));
    distinct.count() > 3 * in_numbers.count() + marks().filter(|mark| mark.class() == letter).count() / 30
}
