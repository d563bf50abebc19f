use std::ops::RangeInclusive;
use std::str::FromStr;

/// Which pages of each file to read, as in `1-3,7,10-`. The default is all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PageRange(Vec<RangeInclusive<usize>>);

impl Default for PageRange {
    fn default() -> Self {
        Self(vec![1..=usize::MAX])
    }
}

impl PageRange {
    /// Those that a file of `page_count` pages has, from 0, in the file's order.
    pub(super) fn indices(&self, page_count: usize) -> Vec<usize> {
        (0..page_count).filter(|index| self.0.iter().any(|span| span.contains(&(index + 1)))).collect()
    }
}

impl FromStr for PageRange {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let span = |part: &str| {
            let (first, last) = part.split_once('-').unwrap_or((part, part));
            let number =
                |text: &str, open| if text.trim().is_empty() { Some(open) } else { text.trim().parse().ok() };
            let (first, last) = (number(first, 1)?, number(last, usize::MAX)?);
            (!part.trim().is_empty() && (1..=last).contains(&first)).then_some(first..=last)
        };
        let spans = text.split(',').map(span).collect::<Option<_>>();
        spans.map(Self).ok_or_else(|| "pages are numbered from 1, and a range looks like 1-3,7,10-".into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_are_read_as_print_dialogues_read_them() {
        assert_eq!("7, -2,9-,2".parse::<PageRange>().unwrap().indices(10), [0, 1, 6, 8, 9]);
        for bad in ["", "0", "3-2", "1,,2", "a", "1-2-3"] {
            assert!(bad.parse::<PageRange>().is_err(), "{bad}");
        }
    }
}
