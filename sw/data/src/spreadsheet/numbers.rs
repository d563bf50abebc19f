//! Numbers as people's locales write them: with a decimal point or comma, and perhaps with thousands apart.

/// What parts thousands in any locale: blanks of three widths, and the Swiss apostrophe.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];

/// What stands between a number's whole part and its fraction. The other of the two may part thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    /// The number that a cell holds, if it can be read with this mark.
    pub(crate) fn read(self, text: &str) -> Option<f64> {
        let (mark, other) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        if let Ok(number) = fast_float2::parse(text)
            && !text.contains(other)
        {
            return Some(number);
        } else if text.is_empty() || text.starts_with(char::is_alphabetic) {
            return None;
        }
        let (sign, digits) = text.strip_prefix(['-', '\u{2212}']).map_or(("", text), |digits| ("-", digits));
        let (whole, fraction) =
            digits.split_once(mark).map_or((digits, None), |(whole, rest)| (whole, Some(rest)));
        let groups = Vec::from_iter(whole.split(|symbol| symbol == other || SPACERS.contains(&symbol)));
        let is_sound = match &groups[..] {
            // India parts all but the last three digits in twos.
            [first, middle @ .., last] => {
                (1..=3).contains(&first.len())
                    && !first.starts_with('0')
                    && middle.iter().all(|group| matches!(group.len(), 2 | 3))
                    && last.len() == 3
                    && groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
            }
            _ => true,
        };
        let fraction = fraction.map_or(String::new(), |fraction| format!(".{fraction}"));
        format!("{sign}{}{fraction}", groups.concat())
            .replace('\u{2212}', "-")
            .parse()
            .ok()
            .filter(|_| is_sound)
    }
}

/// What some cells show of their decimal mark. Each array has an entry for the point, and one for the comma.
#[derive(Clone, Default)]
pub(crate) struct MarkEvidence {
    /// A cell that can only be read with this decimal mark.
    proof: [Option<String>; 2],
    /// A cell such as `1,065`, in which this mark could be either.
    doubt: [Option<String>; 2],
    /// Whether some cell surely parts its thousands with a point or a comma.
    has_groups: bool,
}

impl MarkEvidence {
    /// As [`MarkEvidence::note`], and quick, for a number as programs print them.
    #[inline]
    pub(crate) fn note_plain(&mut self, number: &str) {
        if self.proof[0].is_none() && number.bytes().any(|byte| byte == b'.') {
            let digits = number.trim_start_matches('-').as_bytes();
            let could_be_thousands = matches!(digits, [b'1'..=b'9', .., b'.', _, _, _]) && digits.len() <= 7;
            if self.doubt[0].is_none() || !could_be_thousands {
                self.note(number);
            }
        }
    }

    pub(crate) fn note(&mut self, number: &str) {
        let has = ['.', ','].map(|mark| number.contains(mark));
        if has == [false; 2]
            || has == [true, false] && self.proof[0].is_some() && number.parse::<f64>().is_ok()
        {
            return;
        }
        let place = match [DecimalMark::Point, DecimalMark::Comma].map(|mark| mark.read(number).is_some()) {
            [true, true] => &mut self.doubt[usize::from(has[1])],
            [is_point, _] => {
                self.has_groups |= has[usize::from(is_point)];
                &mut self.proof[usize::from(!is_point)]
            }
        };
        place.get_or_insert_with(|| number.to_owned());
    }

    pub(crate) fn merged(mut self, other: &Self) -> Self {
        for (own, other) in
            self.proof.iter_mut().chain(&mut self.doubt).zip(other.proof.iter().chain(&other.doubt))
        {
            *own = own.take().or_else(|| other.clone());
        }
        Self { has_groups: self.has_groups || other.has_groups, ..self }
    }

    /// The decimal mark of a file whose cells `separator` parts, and a warning if it is a guess.
    pub(crate) fn decide(&self, separator: u8) -> Result<(DecimalMark, Option<String>), String> {
        let clash = |one, other| {
            Err(format!("{one:?} and {other:?} have different decimal marks: save numbers without grouping"))
        };
        let guess = |mark: DecimalMark, cell: &str| {
            let number = mark.read(cell).unwrap_or_default();
            Ok((
                mark,
                Some(format!("took {cell:?} for {number}; nothing in the file shows its decimal mark")),
            ))
        };
        match (&self.proof, &self.doubt) {
            ([Some(point), Some(comma)], _) | ([None, None], [Some(point), Some(comma)]) => {
                clash(point, comma)
            }
            // Semicolons go with decimal commas, and commas with points. One odd cell does not overrule that.
            ([Some(point), _], [_, Some(comma)]) if separator == b';' && !self.has_groups => {
                clash(point, comma)
            }
            ([_, Some(comma)], [Some(point), _]) if separator == b',' && !self.has_groups => {
                clash(point, comma)
            }
            ([Some(_), _], _) => Ok((DecimalMark::Point, None)),
            ([_, Some(_)], _) => Ok((DecimalMark::Comma, None)),
            (_, [_, Some(cell)]) => {
                guess(if separator == b',' { DecimalMark::Point } else { DecimalMark::Comma }, cell)
            }
            (_, [Some(cell), _]) if separator == b';' => guess(DecimalMark::Point, cell),
            _ => Ok((DecimalMark::Point, None)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_all(separator: u8, cells: &[&str]) -> Result<Vec<f64>, String> {
        let mut evidence = MarkEvidence::default();
        cells.iter().for_each(|cell| evidence.note(cell));
        let (mark, _) = evidence.decide(separator)?;
        Ok(cells.iter().map(|cell| mark.read(cell).unwrap()).collect())
    }

    #[test]
    fn thousands_are_read_in_each_locale() {
        for (separator, cells) in [
            (b',', ["1,065.0", "-1,234,567", "0.5"]),
            (b',', ["1,065", "-12,34,567", "5e-1"]),
            (b';', ["1.065,0", "-1.234.567", "0,5"]),
            (b';', ["1.065", "-1234567", "0,5"]),
            (b';', ["1 065,0", "\u{2212}1\u{202f}234\u{a0}567", ",5"]),
            (b'\t', ["1'065.00", "-1,234,567", "0.500"]),
        ] {
            assert_eq!(read_all(separator, &cells), Ok(vec![1065.0, -1_234_567.0, 0.5]), "{cells:?}");
        }
    }

    #[test]
    fn three_decimals_stay_decimals_and_a_clash_is_refused() {
        assert_eq!(read_all(b',', &["1.065", "2"]), Ok(vec![1.065, 2.0]));
        assert_eq!(read_all(b';', &["1,065", "0,25"]), Ok(vec![1.065, 0.25]));
        for (separator, cells) in
            [(b';', ["1.5", "1,5"]), (b'\t', ["1.065", "1,065"]), (b',', ["1.065", "1,5"])]
        {
            assert!(read_all(separator, &cells).is_err(), "{cells:?}");
        }
        for cell in ["1,06,5", "1 0", "24.12.2026", "1,065.0.0", "1065,000.5", "a,bcd", "--1", "-"] {
            assert_eq!([DecimalMark::Point.read(cell), DecimalMark::Comma.read(cell)], [None; 2], "{cell}");
        }
    }
}
