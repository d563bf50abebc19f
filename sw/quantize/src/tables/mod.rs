//! Sums of small lookup tables, fitted to some targets.
//!
//! Four tests feed a LUT whether they form a tree of five leaves or a table of sixteen, so tables give the most
//! for their LUTs. Values are whole from the start, so there is no rounding to make up for.
//!
//! There are two ways to fit them. A search passes through every size, and needs the few tables of its first steps to be
//! good, so it adds them greedily. Training knows its size, and anneals hundreds of them together. Annealing alone took a
//! sixth more LUTs for models of under 150.

mod annealing;
mod asked;
mod fast_math;
mod greedy;
mod objective;
mod table;

use glyphwalk_model::ensemble::{InputType, IntegerRule};

use crate::columns::Column;
use crate::ensemble::Ensemble;
pub(crate) use annealing::{Annealing, Schedule, Supply};
pub(crate) use greedy::Tables;
use table::{Cut, Table, distinct_cuts};

/// A unit in logits, with one total and with several. A finer one makes the comparison of the totals wider, and
/// one twice as coarse lost 0.25 point on seven public sets.
const SIGN_UNIT: f32 = 0.125;
const HIGHEST_UNIT: f32 = 0.5;
/// A classifier's steps go up to 4 logits or more, and a regressor's from 1/256 of a deviation to 2.
const SHIFTS: u32 = 6;
const VALUE_SHIFTS: u32 = 10;

/// What the tables may ask, and what they give.
#[derive(Clone, Copy)]
pub(crate) struct Shape<'a> {
    pub(crate) types: &'a [InputType],
    pub(crate) columns: &'a [Column],
    pub(crate) rule: IntegerRule,
    /// The most tests of a table, up to six.
    pub(crate) inputs: usize,
}

/// The rows that tables are fitted to.
pub(crate) struct Examples {
    /// For each column, for each row: see [`Column::bins`].
    pub(crate) bins: Vec<Vec<u8>>,
    /// For each total, for each row: the chance of that class, or the value of that output.
    pub(crate) targets: Vec<Vec<f64>>,
}

impl Shape<'_> {
    /// Of each total's tables and base, in units.
    fn ensemble(&self, totals: &[(&[Table], f64)], unit: f32) -> Ensemble {
        let cuts = distinct_cuts(totals.iter().flat_map(|total| total.0));
        let number = |cut: Cut| cuts.partition_point(|&other| other < cut);
        let trees = totals
            .iter()
            .enumerate()
            .flat_map(|(total, own)| own.0.iter().map(move |table| table.tree(total, number)));
        let mut ensemble = Ensemble {
            types: self.types.to_vec(),
            tests: cuts
                .iter()
                .map(|cut| self.columns[cut.column].0[usize::from(cut.place)].clone())
                .collect(),
            trees: trees.collect(),
            base: totals.iter().map(|total| total.1).collect(),
            rule: self.rule,
            unit: unit.into(),
        };
        ensemble.simplify();
        ensemble.lift();
        ensemble
    }
}
