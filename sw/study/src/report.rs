use std::fmt;

/// What a study found. Serialized, it is the object that `--json` prints, with rates as shares of 1.
pub trait Report: serde::Serialize {
    fn tables(&self) -> Vec<Table>;
    /// Each plot's name for a file, and its SVG.
    fn plots(&self) -> Vec<(&'static str, String)>;
}

/// Displays as aligned columns under its title.
#[derive(Clone, Debug)]
pub struct Table {
    name: &'static str,
    title: String,
    /// The headings come first.
    rows: Vec<Vec<String>>,
}

impl Table {
    pub(crate) fn new(
        name: &'static str,
        title: impl Into<String>,
        headings: impl IntoIterator<Item: ToString>,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Self {
        let headings = headings.into_iter().map(|heading| heading.to_string()).collect();
        Self { name, title: title.into(), rows: [headings].into_iter().chain(rows).collect() }
    }

    /// A name for its file.
    pub fn name(&self) -> &'static str {
        self.name
    }

    pub fn to_csv(&self) -> Vec<u8> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in &self.rows {
            writer.write_record(row).expect("a table's rows are of one length");
        }
        writer.into_inner().expect("writing to memory cannot fail")
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width =
            |column: usize| self.rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..self.rows[0].len()).map(width).collect();
        writeln!(f, "{}", self.title)?;
        for row in &self.rows {
            row.iter().zip(&widths).try_for_each(|(cell, &width)| write!(f, "  {cell:>width$}"))?;
            writeln!(f)?;
        }
        Ok(())
    }
}
