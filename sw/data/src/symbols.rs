use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;

/// The characters of `text`, composed, sorted and each once, less white space.
pub fn symbols_of(text: &str) -> Vec<char> {
    let symbols: BTreeSet<char> = text.nfc().filter(|symbol| !symbol.is_whitespace()).collect();
    symbols.into_iter().collect()
}
