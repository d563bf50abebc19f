//! What is held while one table is improved.

use crate::tables::asked::Asked;
use crate::tables::objective::Objective;
use crate::tables::table::Cut;

/// A new test is charged this part of its LUTs, since later tables may share it. From 0.5 to 1 it matters little.
const TEST_PRICE_SHARE: f32 = 0.7;

/// The rows as one table sees them.
pub(super) struct Context<'a> {
    pub(super) objective: &'a Objective,
    /// The most tests of a table.
    pub(super) inputs: usize,
    /// For each column, for each row.
    pub(super) bins: &'a [Vec<u8>],
    /// By the other tables.
    pub(super) tests: &'a Asked,
    /// Without the table.
    pub(super) margins: &'a [f32],
    pub(super) targets: &'a [f32],
    /// The loss that one LUT is worth.
    pub(super) price: f32,
    /// A table's shift is less than this.
    pub(super) shifts: u32,
}

impl Context<'_> {
    /// In loss. A test that another table uses is free.
    pub(super) fn test_cost(&self, cut: Cut) -> f32 {
        TEST_PRICE_SHARE * self.price * self.tests.added_luts(cut)
    }
}
