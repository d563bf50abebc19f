//! The tests that tables ask, and what each more would cost.

use super::Shape;
use super::table::{Cut, Table};
use crate::columns::Column;
use crate::cost::test_luts;

/// For each column, for each test: its LUTs, and the tables that ask it.
pub(super) struct Asked {
    all: Vec<Vec<(f32, u32)>>,
    /// Of those that some table asks.
    luts: f64,
}

impl Asked {
    pub(super) fn new(shape: Shape) -> Self {
        let of_column = |column: &Column| {
            let of_test = |test| (test_luts(test, shape.types[column.0[0].feature], shape.inputs) as f32, 0);
            column.0.iter().map(of_test).collect()
        };
        Self { all: shape.columns.iter().map(of_column).collect(), luts: 0.0 }
    }

    pub(super) fn luts(&self) -> f32 {
        self.luts as f32
    }

    pub(super) fn count_of(&self, column: usize) -> usize {
        self.all[column].len()
    }

    pub(super) fn all(&self) -> impl Iterator<Item = Cut> {
        let of_column =
            |column| (0..self.count_of(column)).map(move |place| Cut { column, place: place as u8 });
        (0..self.all.len()).flat_map(of_column)
    }

    /// What one more table would add by asking a test.
    pub(super) fn added_luts(&self, cut: Cut) -> f32 {
        let (luts, users) = self.all[cut.column][usize::from(cut.place)];
        if users == 0 { luts } else { 0.0 }
    }

    /// What would go with a table.
    pub(super) fn own_luts(&self, table: &Table) -> f32 {
        let tests = table.cuts().map(|cut| self.all[cut.column][usize::from(cut.place)]);
        tests.filter(|test| test.1 == 1).map(|test| test.0).sum()
    }

    pub(super) fn add(&mut self, table: &Table) {
        for cut in table.cuts() {
            self.luts += f64::from(self.added_luts(cut));
            self.all[cut.column][usize::from(cut.place)].1 += 1;
        }
    }

    pub(super) fn remove(&mut self, table: &Table) {
        for cut in table.cuts() {
            self.all[cut.column][usize::from(cut.place)].1 -= 1;
            self.luts -= f64::from(self.added_luts(cut));
        }
    }
}
