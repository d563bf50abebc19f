//! A table to add, or to put in the place of another.

use rand::Rng;
use rand::seq::index;

use super::context::Context;
use crate::Random;
use crate::tables::table::{MOST_BITS, Table};

/// The rows that tests are chosen on, and the columns that each choice draws. They trade time for loss.
const SAMPLE_ROWS: usize = 4000;
const DRAWN_COLUMNS: usize = 16;
/// The tests that one visit may change. It lost 2% less than one test, in three public sets.
const CHANGES: usize = 2;

/// A table, the units that its lowest level adds, and the loss that it saves net of the price of its LUTs.
pub(super) type Proposal = (Table, f32, f32);

impl Context<'_> {
    /// Changes up to `times` of the tests of a table whose lowest level adds `offset`.
    fn with_better_tests(&self, mut table: Table, offset: f32, times: usize, random: &mut Random) -> Table {
        let (sample, count) = (self.sample(&table, offset, SAMPLE_ROWS, random), self.bins.len());
        for _ in 0..times {
            let mut columns = index::sample(random, count, DRAWN_COLUMNS.min(count)).into_vec();
            columns.extend(table.cuts().map(|cut| cut.column));
            columns.sort_unstable();
            columns.dedup();
            if !self.change_test(&mut table, &sample, &columns) {
                break;
            }
        }
        table
    }

    /// Never worse than `old` on all the rows. It has 0 bits if no table is worth its LUTs.
    pub(super) fn better_table(&self, old: Table, old_cells: &[u8], random: &mut Random) -> Proposal {
        let new = self.with_better_tests(old, 0.0, CHANGES, random);
        let changed =
            (new != old).then(|| self.refit(&old, old_cells, new, &new.cells(self.bins, 0..old_cells.len())));
        changed
            .filter(|changed| changed.2 > 0.0)
            .unwrap_or_else(|| self.refit(&old, old_cells, old, old_cells))
    }

    /// Its steps are about as fine as `finest`, the shift of the total's finest table.
    pub(super) fn new_table(&self, finest: u32, random: &mut Random) -> Proposal {
        let no_cells = vec![0; self.margins.len()];
        let propose = |shift: u32| {
            // One of the inner levels adds nothing, so that cells can go both ways.
            let offset = -((random.random_range(1..(1 << MOST_BITS) - 1) << shift) as f32);
            let blank = Table { bits: MOST_BITS, ..Table::empty(shift) };
            let new = self.with_better_tests(blank, offset, self.inputs + 1, random);
            self.refit(&Table::empty(shift), &no_cells, new, &new.cells(self.bins, 0..no_cells.len()))
        };
        let [finer, coarser] = [finest.saturating_sub(1), finest.max(1)].map(propose);
        if finer.2 > coarser.2 { finer } else { coarser }
    }
}
