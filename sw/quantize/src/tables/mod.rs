//! A sum of small lookup tables that grows to fit some targets.
//!
//! Four tests feed a LUT whether they form a tree of five leaves or a table of sixteen, so tables give the most
//! for their LUTs. Values are whole from the start, so there is no rounding to make up for.

mod choose_levels;
mod choose_tests;
mod context;
mod fast_math;
mod objective;
mod proposals;
mod table;

use glyphwalk_infer::Instructions;
use glyphwalk_model::ensemble::{InputType, IntegerRule};

use crate::Random;
use crate::columns::Column;
use crate::cost::test_luts;
use crate::ensemble::Ensemble;
use crate::matrix::{Matrix, mean, variance};
use context::Context;
use fast_math::{exp2, greater, log2};
use objective::Objective;
use table::{Cut, Table};

/// A unit in logits, with one total and with several. A finer one makes the comparison of the totals wider, and
/// one twice as coarse lost 0.25 point on seven public sets.
const SIGN_UNIT: f32 = 0.125;
const HIGHEST_UNIT: f32 = 0.5;
/// A classifier's steps go up to 4 logits or more, and a regressor's from 1/256 of a deviation to 2.
const SHIFTS: u32 = 6;
const VALUE_SHIFTS: u32 = 10;
/// An old table must earn this part of what a new one does for each LUT. From 0.3 to 1 it matters little.
const PRICE_SHARE: f32 = 0.7;
/// While there are too many tables, the price rises by this factor at each visit.
const PRICE_RISE: f32 = 1.15;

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

pub(crate) struct Tables<'a> {
    shape: Shape<'a>,
    bins: Vec<Vec<u8>>,
    /// For each column, for each test: its LUTs, and the tables that use it.
    tests: Vec<Vec<(f32, u32)>>,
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
        let luts = |column: &Column| {
            let of_test = |test| (test_luts(test, shape.types[column.0[0].feature], shape.inputs) as f32, 0);
            column.0.iter().map(of_test).collect()
        };
        let (tests, totals) =
            (shape.columns.iter().map(luts).collect(), examples.targets.iter().map(total).collect());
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
                table.add_to(&mut total.scores, &table.cells(&examples.bins, targets.len()), 1.0, 0.0);
            }
        }
        self.bins = examples.bins;
    }

    pub(crate) fn work(&self) -> usize {
        self.work
    }

    /// The LUTs of the tests, the tables and their sums.
    fn luts(&self) -> f32 {
        let tests: f32 = self.tests.iter().flatten().filter(|test| test.1 > 0).map(|test| test.0).sum();
        tests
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

    /// For each row, what a total competes with, in units: the logarithm of the sum of the others' exponentials.
    fn rivals(&self, total: usize) -> Vec<f32> {
        let (rows, unit) = (self.totals[total].scores.len(), self.objective.unit);
        if self.shape.rule != IntegerRule::Highest || self.totals.len() == 1 {
            return vec![0.0; rows];
        }
        let others = || self.totals.iter().enumerate().filter(|own| own.0 != total).map(|own| &own.1.scores);
        let (mut best, mut sums) = (vec![f32::MIN; rows], vec![0.0f32; rows]);
        let bits = unit * std::f32::consts::LOG2_E;
        Instructions::best().run(
            #[inline(always)]
            || {
                for scores in others() {
                    for (best, &score) in best.iter_mut().zip(scores) {
                        *best = greater(score, *best);
                    }
                }
                for scores in others() {
                    for ((sum, best), score) in sums.iter_mut().zip(&best).zip(scores) {
                        *sum += exp2((score - best) * bits);
                    }
                }
                for (best, &sum) in best.iter_mut().zip(&sums) {
                    *best += log2(sum) / bits;
                }
            },
        );
        best
    }

    /// Puts back a table that was taken from a total's list, or a better one, or none. Returns the net gain.
    fn improve(&mut self, total: usize, rivals: &[f32], old: Table) -> f32 {
        old.cuts().for_each(|cut| self.tests[cut.column][usize::from(cut.place)].1 -= 1);
        self.work += rivals.len() * if old.bits > 0 { 1 } else { 2 * self.shape.inputs };
        let (own, random) = (&mut self.totals[total], &mut self.random);
        let old_cells = old.cells(&self.bins, rivals.len());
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
        let cells = if new.tests == old.tests { old_cells } else { new.cells(bins, rivals.len()) };
        new.add_to(&mut own.scores, &cells, 1.0, offset);
        own.base += offset;
        own.tables.extend((new.bits > 0).then_some(new));
        new.cuts().for_each(|cut| self.tests[cut.column][usize::from(cut.place)].1 += 1);
        gain
    }

    pub(crate) fn ensemble(&self) -> Ensemble {
        let mut cuts =
            Vec::from_iter(self.totals.iter().flat_map(|total| &total.tables).flat_map(Table::cuts));
        cuts.sort_unstable();
        cuts.dedup();
        let number = |cut: Cut| cuts.partition_point(|&other| other < cut);
        let trees = self
            .totals
            .iter()
            .enumerate()
            .flat_map(|(total, own)| own.tables.iter().map(move |table| table.tree(total, number)));
        let mut ensemble = Ensemble {
            types: self.shape.types.to_vec(),
            tests: cuts
                .iter()
                .map(|cut| self.shape.columns[cut.column].0[usize::from(cut.place)].clone())
                .collect(),
            trees: trees.collect(),
            base: self.totals.iter().map(|total| f64::from(total.base) + total.centre).collect(),
            rule: self.shape.rule,
            unit: self.objective.unit.into(),
        };
        ensemble.simplify();
        ensemble.lift();
        ensemble
    }
}
