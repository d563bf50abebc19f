//! The fields of a machine-readable zone. Places count through its rows, from 0.

use std::ops::Range;

/// What each place of a zone may hold, and the checks on it.
pub(super) struct Layout {
    /// `A` for a letter, `9` for a digit and `X` for either. The filler `<` may stand anywhere.
    pub places: Vec<u8>,
    pub checks: Vec<Check>,
}

/// A digit that is worked out from other places.
pub(super) struct Check {
    pub name: &'static str,
    fields: Vec<Range<usize>>,
    digit: usize,
}

/// The second row of a passport, a visa or a large card starts with these: the document's number,
/// the nationality, the date of birth, the sex and the date of expiry, with their check digits.
const SECOND_ROW: &str = "XXXXXXXXX9AAA9999999A9999999";
const NUMBER: &str = "the document's number";
const BIRTH: &str = "the date of birth";
const EXPIRY: &str = "the date of expiry";
const OVERALL: &str = "the zone as a whole";

impl Layout {
    /// The rows of a zone that is this wide.
    pub(super) fn rows_for(width: usize) -> Option<usize> {
        match width {
            30 => Some(3),
            36 | 44 => Some(2),
            _ => None,
        }
    }

    /// The layout of these rows, if they look like a zone.
    pub(super) fn of(text: &[char]) -> Option<Self> {
        let is_usual = |symbol: &&char| matches!(symbol, 'A'..='Z' | '0'..='9' | '<');
        // France's cards before 2021 have the size of a zone, but fields of their own.
        let is_french = text.len() == 72 && text.starts_with(&['I', 'D', 'F', 'R', 'A']);
        let is_zone = "ACIPV".contains(text[0])
            && text.windows(2).any(|pair| pair == ['<', '<'])
            && 10 * text.iter().filter(is_usual).count() >= 9 * text.len();
        (is_zone && !is_french)
            .then(|| if text.len() == 90 { Self::of_three_rows(text) } else { Self::of_two_rows(text) })
    }

    fn of_two_rows(text: &[char]) -> Self {
        let (row, last) = (text.len() / 2, text.len() - 1);
        let mut places = format!("AX{}{SECOND_ROW:X<row$}", "A".repeat(row - 2)).into_bytes();
        let mut checks =
            vec![Check::after(BIRTH, row + 13..row + 19), Check::after(EXPIRY, row + 21..row + 27)];
        checks.splice(..0, Check::of_number(text, row));
        // A visa has no checks beyond these.
        if text[0] != 'V' {
            checks.extend((row == 44).then(|| Check::after("the personal number", row + 28..row + 42)));
            let fields = vec![row..row + 10, row + 13..row + 20, row + 21..last];
            checks.push(Check { name: OVERALL, fields, digit: last });
        }
        checks.iter().for_each(|check| places[check.digit] = b'9');
        Self { places, checks }
    }

    fn of_three_rows(text: &[char]) -> Self {
        let places =
            format!("{:X<30}{:X<29}9{:A<30}", "AXAAAXXXXXXXXX9", "9999999A9999999AAA", "").into_bytes();
        let overall = Check { name: OVERALL, fields: vec![5..37, 38..45, 48..59], digit: 59 };
        let others = [Check::after(BIRTH, 30..36), Check::after(EXPIRY, 38..44), overall];
        Self { places, checks: Check::of_number(text, 5).into_iter().chain(others).collect() }
    }

    pub(super) fn allows(&self, place: usize, symbol: char) -> bool {
        matches!((self.places[place], symbol), (_, '<') | (b'A' | b'X', 'A'..='Z') | (b'9' | b'X', '0'..='9'))
    }
}

impl Check {
    /// The digit that follows its field.
    fn after(name: &'static str, field: Range<usize>) -> Self {
        Self { name, digit: field.end, fields: Vec::from([field]) }
    }

    /// A number of more than nine characters has a filler for its check digit, and goes on elsewhere.
    fn of_number(text: &[char], start: usize) -> Option<Self> {
        (text[start + 9] != '<').then(|| Self::after(NUMBER, start..start + 9))
    }

    /// Whether it guards the other checks' fields once more. It comes last.
    pub(super) fn is_overall(&self) -> bool {
        self.name == OVERALL
    }

    pub(super) fn places(&self) -> impl Iterator<Item = usize> {
        self.fields.iter().cloned().flatten().chain([self.digit])
    }

    /// Letters count from 10 and the filler as 0, under the weights 7, 3, 1 in turn.
    pub(super) fn holds(&self, text: &[char]) -> bool {
        let value = |place: usize| text[place].to_digit(36).unwrap_or(0);
        let places = self.fields.iter().cloned().flatten();
        places.zip([7, 3, 1].iter().cycle()).map(|(place, weight)| value(place) * weight).sum::<u32>() % 10
            == value(self.digit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The specimens of Doc 9303, parts 4 to 6.
    const ZONES: [&str; 3] = [
        "P<UTOERIKSSON<<ANNA<MARIA<<<<<<<<<<<<<<<<<<<L898902C36UTO7408122F1204159ZE184226B<<<<<10",
        "I<UTOD231458907<<<<<<<<<<<<<<<7408122F1204159UTO<<<<<<<<<<<6ERIKSSON<<ANNA<MARIA<<<<<<<<<<",
        "I<UTOERIKSSON<<ANNA<MARIA<<<<<<<<<<<D231458907UTO7408122F1204159<<<<<<<6",
    ];

    fn failures(zone: &str) -> Vec<&'static str> {
        let text = Vec::from_iter(zone.chars());
        let layout = Layout::of(&text).unwrap();
        assert!(layout.places.len() == text.len() && (0..text.len()).all(|at| layout.allows(at, text[at])));
        layout.checks.iter().filter(|check| !check.holds(&text)).map(|check| check.name).collect()
    }

    #[test]
    fn the_standards_specimens_pass_and_a_changed_date_fails() {
        for zone in ZONES {
            assert_eq!(failures(zone), [""; 0]);
            assert_eq!(failures(&zone.replace("740812", "740813")), [BIRTH, OVERALL]);
        }
    }
}
