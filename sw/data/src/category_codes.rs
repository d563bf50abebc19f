//! The codes of a feature's category words.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

/// Finds the code that a model's trees compare, for each word of one feature.
///
/// CatBoost's files hold only the words that some split asks for, and mostly as hashes. Such a feature's
/// categories are spelled by [`CategoryCodes::hashed`], and end with [`CategoryCodes::ANY_OTHER`].
#[derive(Clone, Debug)]
pub struct CategoryCodes(HashMap<String, usize>);

impl CategoryCodes {
    /// The category of every word that has none of its own.
    pub const ANY_OTHER: &str = "(any other)";

    /// The category of the word whose CityHash64, of version 1.0, ends in these 32 bits.
    pub fn hashed(hash: u32) -> String {
        format!("(cityhash {hash:08x})")
    }

    /// `categories` has the word of each code, from 0.
    pub fn new(categories: &[String]) -> Self {
        let exact = categories.iter().cloned().zip(0..);
        // A table's cells come trimmed and composed.
        let tidied = categories.iter().map(|word| word.trim().nfc().collect()).zip(0..);
        Self(tidied.chain(exact).collect())
    }

    /// A word's code, or `None` if the model does not know it. A number may be spelled as `3` or `3.0`.
    pub fn code(&self, word: &str) -> Option<f64> {
        self.own_code(word).or_else(|| self.0.get(Self::ANY_OTHER).map(|&code| code as f64))
    }

    /// As [`CategoryCodes::code`], without [`CategoryCodes::ANY_OTHER`].
    pub(crate) fn own_code(&self, word: &str) -> Option<f64> {
        let find = |word: &str| {
            let by_hash = || self.0.get(&Self::hashed(naive_cityhash::cityhash64(word.as_bytes()) as u32));
            self.0.get(word).or_else(by_hash).map(|&code| code as f64)
        };
        find(word).or_else(|| find(&word.parse::<f64>().ok()?.to_string()))
    }
}
