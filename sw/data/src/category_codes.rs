//! The codes of a feature's categories.
//!
//! A category is the exact text of its library's value: a word with its blanks and accents as they were, or a number
//! with all its digits. A cell that is only *like* one is taken for it where nothing speaks against that, and never
//! in silence.

use std::collections::HashMap;

use glyphwalk_model::ensemble::FeatureTests;
use unicode_normalization::UnicodeNormalization;

use crate::spreadsheet::Cell;

/// How closely a cell must match a category.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// Byte for byte, as the libraries compare them.
    Exact,
    /// A cell that is no category may differ from one in its outer blanks, in the composition of its accents, or as
    /// `1`, `01`, `1.0` and `True` do.
    Loose,
}

/// Finds the code that a model's trees compare, for each word of one feature.
///
/// CatBoost's files hold only the words that some split asks for, and mostly as hashes. Such a feature's
/// categories are spelled by [`CategoryCodes::hashed`], and end with [`CategoryCodes::ANY_OTHER`].
#[derive(Clone, Debug)]
pub struct CategoryCodes {
    exact: HashMap<String, usize>,
    /// By [`loose_form`]. `None` where two categories share one.
    loose: HashMap<String, Option<usize>>,
    /// Whether the categories are all numbers, so that any spelling of one is exact.
    are_numbers: bool,
}

impl CategoryCodes {
    /// The category of every word that has none of its own.
    pub const ANY_OTHER: &str = "(any other)";

    /// The category of the word whose CityHash64, of version 1.0, ends in these 32 bits.
    pub fn hashed(hash: u32) -> String {
        format!("(cityhash {hash:08x})")
    }

    /// `categories` has the word of each code, from 0.
    pub fn new(categories: &[String]) -> Self {
        let mut loose = HashMap::new();
        for (word, code) in categories.iter().zip(0..) {
            loose.entry(loose_form(word)).and_modify(|own| *own = None).or_insert(Some(code));
        }
        let is_number = |word: &String| word.parse().is_ok_and(|number| digits_of(word, number) == *word);
        Self {
            exact: categories.iter().cloned().zip(0..).collect(),
            loose,
            are_numbers: categories.iter().all(is_number),
        }
    }

    /// A word's code, or `None` if the model does not know it.
    ///
    /// Where the model lists all its categories, the word may be spelled loosely: `3.0` is `3`. Where it ends them
    /// with [`CategoryCodes::ANY_OTHER`], another spelling may be another category, and is taken for one.
    pub fn code(&self, word: &str) -> Option<f64> {
        let cell = word.parse().map_or(Cell::Text, Cell::Number);
        self.exactly(word, cell).or(self.other()).or_else(|| self.loosely(word, cell)).map(|code| code as f64)
    }

    /// Whether a word is a category of its own, or like one.
    pub(crate) fn knows(&self, word: &str) -> bool {
        self.exactly(word, Cell::Text).or_else(|| self.loosely(word, Cell::Text)).is_some()
    }

    fn other(&self) -> Option<usize> {
        self.exact.get(Self::ANY_OTHER).copied()
    }

    fn find(&self, word: &str) -> Option<usize> {
        let by_hash = || self.exact.get(&Self::hashed(naive_cityhash::cityhash64(word.as_bytes()) as u32));
        self.exact.get(word).or_else(by_hash).copied()
    }

    fn exactly(&self, word: &str, cell: Cell) -> Option<usize> {
        match cell {
            Cell::Number(number) if self.are_numbers => self.find(&digits_of(word, number)),
            _ => self.find(word),
        }
    }

    fn loosely(&self, word: &str, cell: Cell) -> Option<usize> {
        // A hash hides its word, so the ways in which that may have been spelled are tried.
        let trimmed = word.trim();
        let mut forms = vec![trimmed.nfc().collect(), trimmed.nfd().collect(), format!(" {trimmed}")];
        let mut loose = loose_form(word);
        if let Cell::Number(number) = cell {
            forms.extend([digits_of(word, number), format!("{number:?}")]);
            loose = (number + 0.0).to_string();
        }
        forms.iter().find_map(|form| self.find(form)).or_else(|| *self.loose.get(&loose)?)
    }
}

/// The usual spelling of `number`, which was read from `word`. A whole one keeps the digits that a double loses.
fn digits_of(word: &str, number: f64) -> String {
    let whole = word.trim().trim_end_matches(".0").parse::<i128>();
    whole.map_or_else(|_| (number + 0.0).to_string(), |whole| whole.to_string())
}

fn as_number(word: &str) -> Option<f64> {
    word.trim().parse().ok().or_else(|| word.trim().to_lowercase().parse::<bool>().ok().map(f64::from))
}

fn loose_form(word: &str) -> String {
    as_number(word).map_or_else(|| word.trim().nfc().collect(), |number| (number + 0.0).to_string())
}

/// The codes for one column of a table or a data frame.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ColumnCodes {
    /// For each cell that was given. NaN is missing.
    pub codes: Vec<f64>,
    /// What was assumed, or is not known.
    pub warnings: Vec<String>,
}

impl ColumnCodes {
    /// `cells` has each distinct cell of the feature's column: its text, and what that holds if it is no category.
    /// Without a `spelling` it is loose, unless the model takes any word and some cells are exact.
    pub fn new(
        tests: &FeatureTests,
        feature: usize,
        cells: &[(&str, Cell)],
        spelling: Option<Spelling>,
    ) -> Self {
        let categories = tests.categories(feature);
        let known = CategoryCodes::new(categories);
        let exact = Vec::from_iter(cells.iter().map(|&(word, cell)| known.exactly(word, cell)));
        let (other, has_exact) = (known.other(), exact.iter().any(Option::is_some));
        let is_loose = spelling.map_or(other.is_none() || !has_exact, |own| own == Spelling::Loose);
        let is_whole = |cell| matches!(cell, Cell::Number(number) if number.fract() == 0.0);
        let are_codes = other.is_none()
            && categories.iter().all(|word| as_number(word).is_none_or(f64::is_nan))
            && cells.iter().all(|&(_, cell)| cell == Cell::Missing || is_whole(cell));
        // A quantized model's type may hold no NaN.
        let is_like_missing = |&code: &usize| {
            let mut own = tests.tests().iter().filter(|test| test.feature as usize == feature);
            own.all(|test| test.holds(code as f64) == test.if_missing)
        };
        let missing = other.filter(is_like_missing);

        let (mut respelled, mut unknown) = (Vec::new(), Vec::new());
        let code = |(&(word, cell), exact): (&(&str, Cell), Option<usize>)| {
            let like = || known.loosely(word, cell).inspect(|_| respelled.push(format!("{word:?}")));
            let found = exact.or_else(|| (!word.is_empty()).then(like)?.filter(|_| is_loose));
            let found = match cell {
                _ if found.is_some() => found,
                Cell::Missing => missing,
                Cell::Number(code) if are_codes && (0.0..categories.len() as f64).contains(&code) => {
                    Some(code as usize)
                }
                _ => {
                    unknown.push(format!("{word:?}"));
                    other
                }
            };
            found.map_or(f64::NAN, |code| code as f64)
        };
        let codes = cells.iter().zip(exact).map(code).collect();

        let mut warnings = Vec::new();
        if let (None, Some(words)) = (spelling, first_of(&respelled)) {
            warnings.push(match is_loose {
                true => format!(
                    "took {words} for a category that is spelled otherwise; --spelling exact does not"
                ),
                false => {
                    format!("kept {words} apart from a category that is like it; --spelling loose does not")
                }
            });
        }
        match first_of(&unknown) {
            Some(words) if other.is_none() => {
                warnings.push(format!("the model knows no category {words}, so it counts as missing"));
            }
            // One category goes without a split of its own, as the one that is none of the others.
            Some(words)
                if unknown.len() > 1
                    && !has_exact
                    && categories.len() > 1
                    && (!is_loose || respelled.is_empty()) =>
            {
                warnings.push(format!("the model knows none of its categories: {words}"));
            }
            _ => {}
        }
        let has_empty = cells.iter().any(|&(word, cell)| word.is_empty() && cell == Cell::Missing);
        if has_empty && other.is_none() && spelling.is_none() && known.exact.contains_key("") {
            warnings.push("took empty cells for the category \"\"; write nan for a missing value".into());
        }
        Self { codes, warnings }
    }
}

fn first_of(words: &[String]) -> Option<String> {
    let (first, others) = words.split_first()?;
    Some(if others.is_empty() { first.clone() } else { format!("{first} (and {} more)", others.len()) })
}
