//! Words that are codes, such as hexadecimal, serial numbers and base64. Their characters owe nothing
//! to their neighbours, so context must leave the trees' choice alone.

use super::BIT;

/// A kind of code. Each cost is about the logarithm of the number of characters that it draws from.
#[derive(Clone, Copy)]
pub(super) enum Code {
    /// Amounts, dates and times.
    Number,
    /// Abbreviations and names in capitals.
    Capitals,
    UpperHex,
    LowerHex,
    /// Digits and capitals, about half of each.
    Serial,
    Base64,
}

impl Code {
    pub(super) const ALL: [Self; 6] =
        [Self::Number, Self::Capitals, Self::UpperHex, Self::LowerHex, Self::Serial, Self::Base64];

    /// The surprise that a word is such a code. Set by hand: about one word in 16 is a number, and one in four thousand is hexadecimal.
    pub(super) fn entry_cost(self) -> u32 {
        BIT * match self {
            Self::UpperHex | Self::Serial => 12,
            Self::Number => 4,
            Self::Capitals => 9,
            Self::LowerHex => 13,
            Self::Base64 => 14,
        }
    }

    pub(super) fn cost(self, symbol: char) -> u32 {
        BIT * match (self, symbol) {
            (Self::UpperHex, '0'..='9' | 'A'..='F') | (Self::LowerHex, '0'..='9' | 'a'..='f') => 4,
            (Self::Number, '0'..='9' | '.') => 3,
            (Self::Number, ',' | ':' | '-' | '/' | '%') => 5,
            (Self::Capitals, 'A'..='Z') => 5,
            (Self::Serial, '0'..='9') => 4,
            (Self::Serial, 'A'..='Z') => 6,
            (Self::Base64, '0'..='9' | 'A'..='Z' | 'a'..='z' | '+' | '/') => 6,
            (_, '-' | '/' | ':' | '.' | ',' | '=' | '_' | '(' | ')' | '"' | '#') => 8,
            _ => 15,
        }
    }
}
