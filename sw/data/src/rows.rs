use glyphwalk_infer::RowPacker;
use glyphwalk_model::{FrameSize, Frames};

use crate::Values;

/// A set's numbers: a row for each sample, without its label.
#[derive(Clone, Debug)]
pub struct Rows {
    pub(crate) values: Values,
    pub(crate) columns: usize,
    pub(crate) column_names: Vec<String>,
    /// The size of the picture in each row, if it was stated.
    pub(crate) shape: Option<FrameSize>,
}

impl Rows {
    /// The values in a row.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// Empty without a header.
    pub fn column_names(&self) -> &[String] {
        &self.column_names
    }

    /// Every value, row after row. A missing one is NaN.
    pub fn values(&self) -> impl Iterator<Item = f64> + Clone + '_ {
        self.values.range(0..self.values.len())
    }

    /// One row's values.
    pub fn row(&self, row: usize) -> impl Iterator<Item = f64> + '_ {
        self.values.range(row * self.columns..(row + 1) * self.columns)
    }

    /// One column's values.
    pub fn column(&self, column: usize) -> impl Iterator<Item = f64> + '_ {
        (column..self.values.len()).step_by(self.columns).map(|index| self.values.get(index))
    }

    /// Adds one row's frame.
    #[doc(hidden)]
    pub fn pack(&self, sample: usize, packer: &RowPacker<'_>, frames: &mut Frames) {
        let row = sample * self.columns..(sample + 1) * self.columns;
        match &self.values {
            Values::Bytes(bytes) => packer.push(&bytes[row], frames),
            Values::Singles(singles) => packer.push(&singles[row], frames),
            Values::Reals(reals) => packer.push(&reals[row], frames),
        }
    }

    /// Square rows of whole levels or of shares of 1, and more of them than a small table has columns.
    #[doc(hidden)]
    pub fn look_like_pictures(&self) -> bool {
        /// 5 by 5, about the smallest picture of a letter. Tables of 4, 9 or 16 features are common.
        const LEAST_PIXELS: usize = 25;
        let levels = || self.values.range(0..self.values.len());
        self.shape.is_some()
            || self.columns >= LEAST_PIXELS
                && crate::pictures::square(self.columns).is_some()
                && (levels().all(|level| f64::from(level as u8) == level)
                    || levels().all(|level| level.abs() <= 1.0))
    }
}
