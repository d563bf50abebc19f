//! Letter statistics of the languages that the built-in model covers. `languages/count.py` makes the tables.

/// A slot has a 16-bit fingerprint, 0 if it is free; the cost of its sequence's last letter; and the
/// cost of falling back from that sequence as a context. Costs are in eighths of a bit.
type Table = [u8; 4 << SLOT_BITS];

const SLOT_BITS: u32 = 15;
const LETTER_BITS: u32 = 9;
/// The letters before that a context holds.
const CONTEXT: u32 = 4;
const UNKNOWN_LETTER: u32 = 8 * 16;

macro_rules! tables {
    ($($name:literal),*) => { [$(include_bytes!(concat!("../../languages/", $name, ".bin"))),*] };
}
static TABLES: [&Table; 7] = tables!["en", "fr", "de", "es", "it", "nl", "pt"];

/// The latest letters of a word, in lower case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Stem(u64);

impl Stem {
    pub(super) const START: Self = Self(' ' as u64);

    pub(super) fn then(self, letter: char) -> Self {
        Self((self.0 << LETTER_BITS | code(letter)) & ((1 << (CONTEXT * LETTER_BITS)) - 1))
    }
}

fn code(letter: char) -> u64 {
    u64::from(letter).min((1 << LETTER_BITS) - 1)
}

#[derive(Clone, Copy)]
pub(super) struct Language(&'static Table);

impl Language {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        TABLES.into_iter().map(Self)
    }

    /// The chance of a lower-case letter after the stem. A blank ends the word.
    pub(super) fn chance(self, stem: Stem, letter: char) -> f32 {
        let mut cost = 0;
        for length in (0..=stem.0.ilog2() / LETTER_BITS + 1).rev() {
            let context = stem.0 & ((1 << (length * LETTER_BITS)) - 1);
            if let Some([own, _]) = self.costs(context << LETTER_BITS | code(letter)) {
                return ((cost + u32::from(own)) as f32 / -8.0).exp2();
            }
            cost += self.costs(context).map_or(0, |[_, fallback]| u32::from(fallback));
        }
        ((cost + UNKNOWN_LETTER) as f32 / -8.0).exp2()
    }

    fn costs(self, sequence: u64) -> Option<[u8; 2]> {
        let hash = sequence.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let fingerprint = (hash >> 32) as u16 | 1;
        let slots = self.0.as_chunks::<4>().0;
        let mut at = (hash >> (64 - SLOT_BITS)) as usize;
        loop {
            let [low, high, own, fallback] = slots[at];
            match u16::from_le_bytes([low, high]) {
                0 => return None,
                found if found == fingerprint => return Some([own, fallback]),
                _ => at = (at + 1) % slots.len(),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stem(letters: &str) -> Stem {
        letters.chars().fold(Stem::START, Stem::then)
    }

    #[test]
    fn the_chances_after_a_stem_add_up_to_about_one() {
        let total = |language: Language, letters: &str| -> f32 {
            ('a'..='z').chain('ß'..='ÿ').chain([' ']).map(|next| language.chance(stem(letters), next)).sum()
        };
        let totals = Language::all()
            .flat_map(|language| ["", "t", "qu", "ation", "zxqj"].map(|letters| total(language, letters)));
        // About one look-up in a thousand meets another sequence's fingerprint, and a total takes sixty.
        let off: Vec<f32> = totals.filter(|total| !(0.7..1.1).contains(total)).collect();
        assert!(off.len() <= 3, "{off:?}");
    }

    #[test]
    fn english_expects_english() {
        let english = Language::all().next().unwrap();
        assert!(english.chance(stem("whi"), 'c') > 50.0 * english.chance(stem("whi"), 'o'));
    }
}
