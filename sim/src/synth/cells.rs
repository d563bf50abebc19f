//! Yosys's count of a design's cells.

use std::fs;
use std::path::Path;

use glyphwalk_gen::Error;

/// How many cells there are of each type.
pub(super) struct Cells(Vec<(String, usize)>);

impl Cells {
    /// The command that writes the file for [`Cells::read`].
    pub fn command(file: &str) -> String {
        format!("tee -q -o {file} stat")
    }

    pub fn read(path: &Path) -> Result<Self, Error> {
        Ok(Self::parse(&fs::read_to_string(path)?))
    }

    /// Yosys 0.23 prints a type and then its count, and later versions the other way round.
    fn parse(text: &str) -> Self {
        let row = |line: &str| match Vec::from_iter(line.split_whitespace())[..] {
            [kind, count] | [count, kind] if let Ok(count) = count.parse() => Some((kind.to_owned(), count)),
            _ => None,
        };
        Self(text.lines().filter_map(row).collect())
    }

    /// The cells whose type starts with one of these.
    pub fn count(&self, kinds: &[&str]) -> usize {
        let chosen = self.0.iter().filter(|(found, _)| kinds.iter().any(|kind| found.starts_with(kind)));
        chosen.map(|(_, count)| count).sum()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn both_layouts_are_read() {
        for text in
            ["   Number of cells:  9\n     LUT2  4\n     LUT4  5\n", "  9 cells\n  4   LUT2\n  5   LUT4\n"]
        {
            let cells = super::Cells::parse(text);
            assert_eq!([cells.count(&["LUT"]), cells.count(&["LUT4"]), cells.count(&["ALU"])], [9, 5, 0]);
        }
    }
}
