//! Words that are codes, such as hexadecimal, serial numbers and base64. Their characters owe nothing
//! to their neighbours, so context must leave the trees' choice alone.

/// A kind of code. Each cost, in bits, is about the logarithm of the number of characters that it draws from.
#[derive(Clone, Copy)]
pub(crate) enum Code {
    /// Amounts, dates and times.
    Number,
    /// Abbreviations and names in capitals.
    Capitals,
    UpperHex,
    LowerHex,
    /// Digits and capitals, about half of each.
    Serial,
    Base64,
    /// Any printable ASCII, as a dump shows it.
    Bytes,
}

impl Code {
    pub(crate) const ALL: [Self; 7] = [
        Self::Number,
        Self::Capitals,
        Self::UpperHex,
        Self::LowerHex,
        Self::Serial,
        Self::Base64,
        Self::Bytes,
    ];

    /// The surprise that a word is such a code. Set by hand: about one word in 16 is a number, and one in four thousand is hexadecimal.
    pub(crate) fn entry_cost(self) -> f32 {
        f32::from(match self {
            Self::UpperHex | Self::Serial => 12,
            Self::Number => 4,
            Self::Capitals => 9,
            Self::LowerHex => 13,
            Self::Base64 | Self::Bytes => 14u8,
        })
    }

    pub(crate) fn cost(self, symbol: char) -> f32 {
        f32::from(match (self, symbol) {
            (Self::UpperHex, '0'..='9' | 'A'..='F') | (Self::LowerHex, '0'..='9' | 'a'..='f') => 4,
            (Self::Number, '0'..='9' | '.') => 3,
            (Self::Number, ',' | ':' | '-' | '/' | '%') => 5,
            (Self::Capitals, 'A'..='Z') => 5,
            (Self::Serial, '0'..='9' | '<') => 4,
            (Self::Serial, 'A'..='Z') => 6,
            (Self::Base64, '0'..='9' | 'A'..='Z' | 'a'..='z' | '+' | '/') => 6,
            (Self::Bytes, '.') => 2,
            (Self::Bytes, '!'..='~') => 7,
            (_, '-' | '/' | ':' | '.' | ',' | '=' | '_' | '(' | ')' | '"' | '#') => 8,
            _ => 15u8,
        })
    }
}
