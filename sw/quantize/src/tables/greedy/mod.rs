//! Adds one table at a time, of one or two bits, and keeps a change only if it earns its price on all the rows.

mod choose_levels;
mod choose_tests;
mod context;
mod proposals;

use glyphwalk_model::ensemble::IntegerRule;

use super::asked::Asked;
use super::objective::Objective;
use super::table::Table;
use super::{Examples, HIGHEST_UNIT, SHIFTS, SIGN_UNIT, Shape, VALUE_SHIFTS};
use crate::Random;
use crate::ensemble::Ensemble;
use crate::matrix::{Matrix, mean, variance};
use context::Context;

/// An old table must earn this part of what a new one does for each LUT. From 0.3 to 1 it matters little.
const PRICE_SHARE: f32 = 0.7;
/// While there are too many tables, the price rises by this factor at each visit.
const PRICE_RISE: f32 = 1.15;

pub(crate) struct Tables<'a> {
    shape: Shape<'a>,
    bins: Vec<Vec<u8>>,
    tests: Asked,
    objective: Objective,
    shifts: u32,
    totals: Vec<Total>,
    /// The loss that one LUT is worth: what the latest tables gained for theirs.
    price: f32,
    /// The times that a table has visited a row.
    work: usize,
    random: Random,
}

#[derive(Default)]
struct Total {
    targets: Vec<f32>,
    tables: Vec<Table>,
    /// In units.
    base: f32,
    /// For each row, in units, with the base.
    scores: Vec<f32>,
    /// What a regressor's targets were lessened by, so that `f32` holds them well.
    centre: f64,
    /// What the last new table gained for each LUT.
    promise: f32,
}

impl<'a> Tables<'a> {
    pub(crate) fn new(shape: Shape<'a>, examples: Examples, random: Random) -> Self {
        let (objective, shifts) = match shape.rule {
            IntegerRule::Values => {
                let spread = examples.targets.iter().map(|own| variance(own)).fold(1e-30, f64::max).sqrt();
                let unit = spread.log2().round().exp2() as f32 / (1 << (VALUE_SHIFTS - 2)) as f32;
                (Objective::squared_error(unit), VALUE_SHIFTS)
            }
            IntegerRule::Sign => (Objective::cross_entropy(SIGN_UNIT, SHIFTS), SHIFTS),
            IntegerRule::Highest => (Objective::cross_entropy(HIGHEST_UNIT, SHIFTS), SHIFTS),
        };
        let total = |targets: &Vec<f64>| {
            let unit = f64::from(objective.unit);
            let centre = if shape.rule == IntegerRule::Values { (mean(targets) / unit).round() } else { 0.0 };
            Total { centre, promise: f32::MAX, ..Total::default() }
        };
        let (tests, totals) = (Asked::new(shape), examples.targets.iter().map(total).collect());
        let mut tables =
            Self { shape, bins: Vec::new(), tests, totals, objective, shifts, price: 0.0, work: 0, random };
        tables.carry_to(examples);
        tables
    }

    /// Keeps the tables as they are, and fits them to other examples from now on.
    pub(crate) fn carry_to(&mut self, examples: Examples) {
        for (total, targets) in self.totals.iter_mut().zip(examples.targets) {
            let centre = total.centre * f64::from(self.objective.unit);
            total.targets = targets.iter().map(|target| (target - centre) as f32).collect();
            total.scores = vec![total.base; targets.len()];
            for table in &total.tables {
                table.add_to(&mut total.scores, &table.cells(&examples.bins, 0..targets.len()), 1.0, 0.0);
            }
        }
        self.bins = examples.bins;
    }

    pub(crate) fn work(&self) -> usize {
        self.work
    }

    /// The LUTs of the tests, the tables and their sums.
    fn luts(&self) -> f32 {
        self.tests.luts()
            + self
                .totals
                .iter()
                .flat_map(|total| &total.tables)
                .map(|table| Table::luts(table.bits))
                .sum::<f32>()
    }

    /// Adds tables until they take `luts`, and improves the old ones. Returns whether any table still helps.
    pub(crate) fn grow(&mut self, luts: f32, sweeps: usize) -> bool {
        let mut is_growing = true;
        for _ in 0..sweeps {
            is_growing = self.fill(luts);
            self.sweep();
        }
        is_growing
    }

    /// Raises the price of a LUT until the tables take at most `luts`.
    pub(crate) fn shrink(&mut self, luts: f32) {
        while self.luts() > luts {
            self.price = (PRICE_RISE * self.price).max(1e-9);
            self.sweep();
        }
    }

    /// Visits each table once.
    fn sweep(&mut self) {
        for total in 0..self.totals.len() {
            let rivals = self.rivals(total);
            for index in (0..self.totals[total].tables.len()).rev() {
                let old = self.totals[total].tables.swap_remove(index);
                self.improve(total, &rivals, old);
            }
        }
    }

    /// Of the examples, in logits or about a regressor's centre.
    pub(crate) fn totals(&self) -> Matrix {
        let of_row =
            |row: usize| self.totals.iter().map(move |own| f64::from(own.scores[row] * self.objective.unit));
        Matrix {
            values: (0..self.totals[0].scores.len()).flat_map(of_row).collect(),
            width: self.totals.len(),
        }
    }

    /// Gives each new table to the total where the last did the most.
    fn fill(&mut self, luts: f32) -> bool {
        let mut failures = 0;
        while self.luts() + Table::luts(1) < luts {
            let promise = |total: &usize| self.totals[*total].promise;
            let total = (0..self.totals.len()).max_by(|a, b| promise(a).total_cmp(&promise(b))).unwrap_or(0);
            let (rivals, before) = (self.rivals(total), self.luts());
            let gain = self.improve(total, &rivals, Table::empty(0));
            let added = self.luts() - before;
            if added > 0.0 {
                self.totals[total].promise = gain / added + self.price;
                let least = self.totals.iter().map(|total| total.promise).fold(0.0, f32::max);
                if least < f32::MAX {
                    let price = PRICE_SHARE * least;
                    self.price = if self.price == 0.0 { price } else { (self.price * price).sqrt() };
                }
                failures = 0;
            } else {
                self.totals[total].promise = self.totals[total].promise.min(self.price) * 0.9;
                self.price *= 0.8;
                failures += 1;
                if failures > 10 + self.totals.len() {
                    return false;
                }
            }
        }
        true
    }

    /// For each row, what a total competes with, in units.
    fn rivals(&self, total: usize) -> Vec<f32> {
        if self.shape.rule != IntegerRule::Highest || self.totals.len() == 1 {
            return vec![0.0; self.totals[total].scores.len()];
        }
        self.objective.rivals(&Vec::from_iter(self.totals.iter().map(|own| &own.scores[..])), total)
    }

    /// Puts back a table that was taken from a total's list, or a better one, or none. Returns the net gain.
    fn improve(&mut self, total: usize, rivals: &[f32], old: Table) -> f32 {
        self.tests.remove(&old);
        self.work += rivals.len() * if old.bits > 0 { 1 } else { 2 * self.shape.inputs };
        let (own, random) = (&mut self.totals[total], &mut self.random);
        let old_cells = old.cells(&self.bins, 0..rivals.len());
        old.add_to(&mut own.scores, &old_cells, -1.0, 0.0);
        let margins = Vec::from_iter(own.scores.iter().zip(rivals).map(|(score, rival)| score - rival));
        let (objective, bins, targets) = (&self.objective, &self.bins[..], &own.targets[..]);
        let context = Context {
            objective,
            inputs: self.shape.inputs,
            bins,
            tests: &self.tests,
            margins: &margins,
            targets,
            price: self.price,
            shifts: self.shifts,
        };
        let (new, offset, gain) = if old.bits > 0 {
            context.better_table(old, &old_cells, random)
        } else {
            let finest = own.tables.iter().map(|table| table.shift).min();
            context.new_table(finest.unwrap_or(self.shifts - 3), random)
        };
        let cells = if new.tests == old.tests { old_cells } else { new.cells(bins, 0..rivals.len()) };
        new.add_to(&mut own.scores, &cells, 1.0, offset);
        own.base += offset;
        own.tables.extend((new.bits > 0).then_some(new));
        self.tests.add(&new);
        gain
    }

    pub(crate) fn ensemble(&self) -> Ensemble {
        let totals = self.totals.iter().map(|own| (&own.tables[..], f64::from(own.base) + own.centre));
        self.shape.ensemble(&Vec::from_iter(totals), self.objective.unit)
    }
}
