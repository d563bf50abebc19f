use std::path::Path;

use crate::{Content, Rows, Set, SetError, Values};

impl Set {
    /// A set of numbers that a program holds: rows of `columns` values, one row after another.
    /// `names` are the columns', or empty. A missing value is NaN, and a category is its code.
    pub fn from_rows(
        values: Vec<f64>,
        columns: usize,
        names: Vec<String>,
        labels: Option<Vec<String>>,
    ) -> Result<Self, SetError> {
        let (name, count) = (Path::new("the given rows"), values.len().checked_div(columns).unwrap_or(0));
        let fault = if count == 0 || count * columns != values.len() {
            format!("{} values are not rows of {columns}", values.len())
        } else if ![0, columns].contains(&names.len()) {
            format!("there are {} names for {columns} columns", names.len())
        } else if let Some(labels) = labels.as_ref().filter(|labels| labels.len() != count) {
            format!("there are {} labels for {count} rows", labels.len())
        } else {
            let mut narrow = Values::Bytes(Vec::new());
            narrow.write(0, &values);
            let rows = Rows { values: narrow, columns, column_names: names, shape: None };
            return Ok(Self { labels: labels.map(Into::into), ..Self::new(name, Content::Rows(rows)) });
        };
        Err(SetError::at(name, fault))
    }
}
