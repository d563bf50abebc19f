//! Fits many tables of one bit together, to labels.
//!
//! A *sweep* visits each table, changes the one test that helps most, and sets its bits anew, all on a sample of the
//! rows. The chance in a small sample shakes the tables out of a poor fit, so samples that grow from sweep to sweep
//! anneal them.

mod choose_tests;
mod choose_values;
mod offer;
mod sample;
mod sweep;
mod weighing;

use std::ops::Range;

use glyphwalk_model::ensemble::IntegerRule;
use rand::Rng;

use super::asked::Asked;
use super::objective::Objective;
use super::table::Table;
use super::{Examples, HIGHEST_UNIT, SHIFTS, SIGN_UNIT, Shape};
use crate::Random;
use crate::cost::sum_luts;
use crate::ensemble::Ensemble;

/// Each sweep starts with this share more tables than may stay, until this part of the sweeps is done. From then on no
/// change may pass the LUTs, so the last sweeps drop nothing. Both are guesses.
const SURPLUS: f32 = 0.03;
const SETTLING: f64 = 0.8;
/// Before that, dear tests may bring a sweep to this many times the LUTs. Far beyond, too few tables would stay.
const MOST_OVERSHOOT: f32 = 1.25;

/// Where each sweep gets its rows.
pub(crate) trait Supply {
    /// So many rows, or as many as there are.
    fn draw(&mut self, rows: usize, random: &mut Random) -> (&Examples, Range<usize>);
}

impl Supply for Examples {
    fn draw(&mut self, rows: usize, random: &mut Random) -> (&Examples, Range<usize>) {
        let all = self.targets[0].len();
        let first = random.random_range(0..=all.saturating_sub(rows));
        (self, first..all.min(first + rows))
    }
}

/// The sweeps of one fit, and the rows in a sample of the first and of the last.
#[derive(Clone, Copy)]
pub(crate) struct Schedule {
    pub(crate) sweeps: usize,
    pub(crate) rows: [usize; 2],
}

pub(crate) struct Annealing<'a> {
    shape: Shape<'a>,
    tests: Asked,
    objective: Objective,
    /// A table's shift is less than this.
    shifts: u32,
    totals: Vec<Total>,
    /// The loss on a row that one LUT is worth.
    price: f32,
    /// The mean importance of a row in the last sweep.
    importance: f32,
    random: Random,
}

#[derive(Clone, Default)]
struct Total {
    tables: Vec<Table>,
    /// In units.
    base: f32,
    /// About what another table would be worth.
    promise: f32,
}

impl<'a> Annealing<'a> {
    /// With `has_one_step`, all tables weigh the same.
    pub(crate) fn new(shape: Shape<'a>, totals: usize, has_one_step: bool, random: Random) -> Self {
        let shifts = if has_one_step { 1 } else { SHIFTS };
        let unit = if shape.rule == IntegerRule::Sign && !has_one_step { SIGN_UNIT } else { HIGHEST_UNIT };
        let (objective, tests) = (Objective::cross_entropy(unit, shifts), Asked::new(shape));
        let totals = vec![Total { promise: f32::MAX, ..Total::default() }; totals];
        Self { shape, tests, totals, objective, shifts, price: 0.0, importance: 1.0, random }
    }

    fn all(&self) -> impl Iterator<Item = &Table> {
        self.totals.iter().flat_map(|total| &total.tables)
    }

    /// Of a table and its part of the sum, without its tests.
    fn table_luts(&self) -> f32 {
        1.0 + sum_luts(self.shape.inputs) as f32
    }

    /// The LUTs of the tests, the tables and their sums.
    pub(crate) fn luts(&self) -> f32 {
        let tables: usize = self.totals.iter().map(|total| total.tables.len()).sum();
        self.tests.luts() + tables as f32 * self.table_luts()
    }

    /// Fits tables, starting from those that there are. Before each sweep, `allowed` says how many LUTs they may take.
    pub(crate) fn anneal(
        &mut self,
        supply: &mut dyn Supply,
        schedule: Schedule,
        allowed: &mut dyn FnMut(&Self, usize) -> f32,
    ) {
        let [first, last] = schedule.rows.map(|rows| rows as f64);
        for sweep in 0..schedule.sweeps {
            let luts = allowed(self, sweep);
            let part = sweep as f64 / (schedule.sweeps - 1).max(1) as f64;
            let is_settling = part > SETTLING;
            // New tables compete with the weakest for their places.
            let surplus = (SURPLUS * luts).max(self.table_luts());
            if sweep + 1 < schedule.sweeps {
                self.fill(if is_settling { luts } else { luts + surplus });
            }
            let rows = (first * (last / first).powf(part)).round() as usize;
            self.sweep(supply, rows, if is_settling { luts } else { MOST_OVERSHOOT * luts + surplus });
            self.trim(luts);
        }
    }

    /// Adds blank tables, each to the total where it promises most, until all are likely to take `luts`.
    fn fill(&mut self, luts: f32) {
        let count = self.all().count();
        let each = self.table_luts() + self.tests.luts() / count.max(1) as f32 / 2.0;
        let old = Vec::from_iter(self.totals.iter().map(|total| total.tables.len()));
        for _ in 0..((luts - self.luts()) / each) as usize {
            let promise = |(own, old): &(&mut Total, &usize)| {
                own.promise * ((*old + 1) as f32 / (own.tables.len() + 1) as f32).powi(2)
            };
            let best = self.totals.iter_mut().zip(&old).max_by(|a, b| promise(a).total_cmp(&promise(b)));
            let (total, _) = best.expect("there is a total");
            total.tables.push(Table::empty(0));
        }
        // A step of 2 logits suits a total's only table.
        let lone = ((2.0 / self.objective.unit).log2() as u32).min(self.shifts - 1);
        for (total, old) in self.totals.iter_mut().zip(old) {
            // Steps add up like chance, so a sum of many needs them finer by the root of their number.
            let usual = lone.saturating_sub(total.tables.len().max(1).next_power_of_two().ilog2() / 2);
            // One that starts too coarse finds its way down, where one too fine could not pay for a new test.
            let mut shifts = Vec::from_iter(total.tables[..old].iter().map(|table| table.shift));
            shifts.sort_unstable();
            total.tables[old..].fill(Table::empty(shifts.get(old / 2).copied().unwrap_or(usual)));
        }
    }

    /// Drops the tables that are worth least for their LUTs, until all take at most `luts`.
    pub(crate) fn trim(&mut self, luts: f32) {
        while self.luts() > luts {
            let yields = self.totals.iter().enumerate().flat_map(|(total, own)| {
                let of_table = |table: &Table| {
                    table.worth.unwrap_or(f32::MAX) / (self.table_luts() + self.tests.own_luts(table))
                };
                own.tables.iter().map(of_table).enumerate().map(move |(place, own)| (own, total, place))
            });
            let Some((_, total, place)) = yields.min_by(|a, b| a.0.total_cmp(&b.0)) else { return };
            let table = self.totals[total].tables.remove(place);
            self.totals[total].base += table.stand_in;
            self.tests.remove(&table);
        }
    }

    pub(crate) fn ensemble(&self) -> Ensemble {
        let totals = self.totals.iter().map(|own| (&own.tables[..], f64::from(own.base).round()));
        self.shape.ensemble(&Vec::from_iter(totals), self.objective.unit)
    }
}
