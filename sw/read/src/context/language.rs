//! Letter statistics of the languages that the built-in model covers. `languages/count.py` makes the tables.

use super::Alphabet;

/// The bits of one letter in a sequence, which reach beyond Cyrillic.
const LETTER_BITS: u32 = 11;
/// The letters before that a context holds.
const CONTEXT: u32 = 4;
/// The cost of a letter that the language lacks: 16 bits, about that of its rarest one.
const UNKNOWN_LETTER: u32 = 8 * 16;

macro_rules! languages {
    ($($name:literal),*) => { &[$(Language(include_bytes!(concat!("../../languages/", $name, ".bin")))),*] };
}
static LATIN: &[Language] = languages![
    "en", "fr", "de", "es", "it", "nl", "pt", "cs", "sk", "pl", "hu", "ro", "hr", "sl", "da", "nb", "sv",
    "fi", "is", "et", "lv", "lt", "tr"
];
static CYRILLIC: &[Language] = languages!["ru", "uk", "bg", "sr"];

/// The latest letters of a word, in lower case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Stem(u64);

impl Stem {
    pub(super) const START: Self = Self(' ' as u64);

    pub(super) fn then(self, letter: char) -> Self {
        Self((self.0 << LETTER_BITS | code(letter)) & ((1 << (CONTEXT * LETTER_BITS)) - 1))
    }

    /// That of its last letter.
    pub(super) fn alphabet(self) -> Alphabet {
        if self.0 & ((1 << LETTER_BITS) - 1) >= code('\u{400}') {
            Alphabet::Cyrillic
        } else {
            Alphabet::Latin
        }
    }
}

fn code(letter: char) -> u64 {
    u64::from(letter).min((1 << LETTER_BITS) - 1)
}

/// A hash table of letter sequences, whose size is a power of two. A slot has a 16-bit fingerprint, 0 if
/// it is free; the cost of its sequence's last letter; and the cost of falling back from that sequence
/// as a context. Costs are in eighths of a bit.
#[derive(Clone, Copy)]
pub(super) struct Language(&'static [u8]);

impl Language {
    pub(super) fn written_in(alphabet: Alphabet) -> &'static [Self] {
        match alphabet {
            Alphabet::Latin => LATIN,
            Alphabet::Cyrillic => CYRILLIC,
        }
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
        let mut at = (hash >> (64 - slots.len().ilog2())) as usize;
        loop {
            let [low, high, own, fallback] = slots[at];
            match u16::from_le_bytes([low, high]) {
                0 => return None,
                found if found == fingerprint => return Some([own, fallback]),
                _ => at = (at + 1) & (slots.len() - 1),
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
        let total = |language: &Language, letters: &str| -> f32 {
            let all = ('a'..='z').chain('ß'..='ț').chain('а'..='ґ').filter(|letter| letter.is_lowercase());
            all.chain([' ']).map(|next| language.chance(stem(letters), next)).sum()
        };
        let latin = LATIN
            .iter()
            .flat_map(|language| ["", "t", "an", "tion", "zxqj"].map(|stem| total(language, stem)));
        let cyrillic =
            CYRILLIC.iter().flat_map(|language| ["", "ст", "ъъъ"].map(|stem| total(language, stem)));
        // About one look-up in ten thousand meets another sequence's fingerprint, and a total takes a thousand.
        let off: Vec<f32> = latin.chain(cyrillic).filter(|total| !(0.7..1.1).contains(total)).collect();
        assert!(off.len() <= 6, "{off:?}");
    }

    #[test]
    fn languages_expect_their_own_words_and_where_they_end() {
        let [english, russian] = [LATIN[0], CYRILLIC[0]];
        assert!(english.chance(stem("whi"), 'c') > 50.0 * english.chance(stem("whi"), 'o'));
        assert!(english.chance(stem("the"), ' ') > 0.4 && english.chance(stem("th"), ' ') < 0.05);
        assert!(russian.chance(stem("чт"), 'о') > 0.8);
    }
}
