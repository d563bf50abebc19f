//! The texts that the typewriters type.

use glyphwalk_train::{Random, UNDERLINE};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use serde::Serialize;

const COLUMNS: usize = 64;
const LINES: usize = 40;

/// `#` stands for a digit.
const SENTENCES: [&str; 20] = [
    "Thank you for your letter of June ##, 19##, about the quarterly figures.",
    "The warehouse in Quebec expects ### crates by Friday; please confirm the exact weight.",
    "Mr. Vaughn will join us at #:## in Room ###.",
    "Our records show a balance of $#,###.##, which is now ## days overdue.",
    "Could you send two copies of the revised budget (Form K-##) to Zurich?",
    "Sales rose by ##% over the last six months, and costs fell.",
    "We regret that part ####/B is no longer made.",
    "\"Handle with care\" must appear on every box that leaves the yard.",
    "Dr. Ulrich's report on the new glazing is enclosed for your review.",
    "Young & Hewitt have agreed to extend the lease until October.",
    "If the parcel has not arrived by Wednesday, telephone ###-#### at once!",
    "All staff are reminded that the east gate is locked after six.",
    "Next week's agenda has three items: hiring, travel and office space.",
    "Please file the original, and return the yellow copy to Accounts.",
    "Expenses over $### require a signature from the head of the division.",
    "Because the jury requested further exhibits, the hearing was put off.",
    "Give my best wishes to everyone in the Phoenix branch.",
    "Lunch will be served in the lobby; visitors are welcome.",
    "Xavier has checked the totals twice and found no mistake.",
    "For further details, see pages ## to ## of the handbook.",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Document {
    RandomStrings,
    OfficeText,
    Underscores,
}

impl Document {
    /// Each with its characters in the paper's test.
    pub(super) const ALL: [(Self, usize); 3] =
        [(Self::RandomStrings, 88_770), (Self::OfficeText, 113_460), (Self::Underscores, 6_220)];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::RandomStrings => "random strings",
            Self::OfficeText => "office text",
            Self::Underscores => "underscores",
        }
    }

    /// Pages that hold `characters` characters or a word more, blanks not counted.
    pub(super) fn pages(self, symbols: &[char], characters: usize, random: &mut Random) -> Vec<String> {
        let (mut words, mut left) = (Vec::new(), characters);
        while left > 0 {
            for word in self.phrase(symbols, random).split_whitespace() {
                if left > 0 {
                    left = left.saturating_sub(width(word));
                    words.push(word.to_owned());
                }
            }
        }
        paginate(words)
    }

    fn phrase(self, symbols: &[char], random: &mut Random) -> String {
        let any = |random: &mut Random| symbols[random.random_range(0..symbols.len())];
        if self == Self::RandomStrings {
            return (0..random.random_range(3..12)).map(|_| any(random)).collect();
        }
        let mut phrase = String::new();
        for word in SENTENCES.choose(random).copied().unwrap_or_default().split(' ') {
            let is_underlined = self == Self::Underscores && random.random_bool(0.4);
            for symbol in word.chars() {
                let symbol =
                    if symbol == '#' { char::from(random.random_range(b'0'..=b'9')) } else { symbol };
                phrase.push(if symbols.contains(&symbol) { symbol } else { any(random) });
                phrase.extend(is_underlined.then_some(UNDERLINE));
            }
            phrase.push(' ');
        }
        phrase
    }
}

/// Each symbol so many times, shuffled, with blanks between.
pub(super) fn alphabets(symbols: &[char], copies: usize, random: &mut Random) -> Vec<String> {
    let mut all = symbols.repeat(copies);
    all.shuffle(random);
    paginate(all.iter().map(char::to_string).collect())
}

pub(super) fn width(text: &str) -> usize {
    text.chars().filter(|&symbol| symbol != UNDERLINE).count()
}

/// Pages of about equal length.
fn paginate(words: Vec<String>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut().filter(|line| width(line) + 1 + width(&word) <= COLUMNS) {
            Some(line) => line.extend([" ", &word]),
            None => lines.push(word),
        }
    }
    let pages = lines.len().div_ceil(LINES).max(1);
    lines.chunks(lines.len().div_ceil(pages).max(1)).map(|page| page.join("\n")).collect()
}
