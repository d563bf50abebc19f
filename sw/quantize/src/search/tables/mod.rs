//! A sum of small lookup tables that grows to imitate the float model.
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
use glyphwalk_model::ensemble::IntegerRule;

use super::Random;
use super::columns::Column;
use super::examples::Examples;
use crate::cost::{LUT_INPUTS, test_luts};
use crate::ensemble::Ensemble;
use crate::loss::{mean, variance};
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

pub(super) struct Tables<'a> {
    float: &'a Ensemble,
    columns: &'a [Column],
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
    pub(super) fn new(
        float: &'a Ensemble,
        columns: &'a [Column],
        examples: &Examples,
        random: Random,
    ) -> Self {
        let wide = |targets: &Vec<f32>| Vec::from_iter(targets.iter().copied().map(f64::from));
        let (objective, shifts) = match float.rule {
            IntegerRule::Values => {
                let spread =
                    examples.targets.iter().map(|own| variance(&wide(own))).fold(1e-30, f64::max).sqrt();
                let unit = spread.log2().round().exp2() as f32 / (1 << (VALUE_SHIFTS - 2)) as f32;
                (Objective::squared_error(unit), VALUE_SHIFTS)
            }
            IntegerRule::Sign => (Objective::cross_entropy(SIGN_UNIT, SHIFTS), SHIFTS),
            IntegerRule::Highest => (Objective::cross_entropy(HIGHEST_UNIT, SHIFTS), SHIFTS),
        };
        let total = |targets: &Vec<f32>| {
            let unit = f64::from(objective.unit);
            let centre =
                if float.rule == IntegerRule::Values { (mean(&wide(targets)) / unit).round() } else { 0.0 };
            Total {
                targets: targets.iter().map(|target| target - (centre * unit) as f32).collect(),
                tables: Vec::new(),
                base: 0.0,
                scores: vec![0.0; targets.len()],
                centre,
                promise: f32::MAX,
            }
        };
        let luts = |column: &Column| {
            column.0.iter().map(|test| (test_luts(test, float.types[test.feature]) as f32, 0)).collect()
        };
        Self {
            float,
            columns,
            bins: columns.iter().map(|column| column.bins(&examples.rows)).collect(),
            tests: columns.iter().map(luts).collect(),
            totals: examples.targets.iter().map(total).collect(),
            objective,
            shifts,
            price: 0.0,
            work: 0,
            random,
        }
    }

    pub(super) fn work(&self) -> usize {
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
    pub(super) fn grow(&mut self, luts: f32, sweeps: usize) -> bool {
        let mut is_growing = true;
        for _ in 0..sweeps {
            is_growing = self.fill(luts);
            for total in 0..self.totals.len() {
                let rivals = self.rivals(total);
                for index in (0..self.totals[total].tables.len()).rev() {
                    let old = self.totals[total].tables.swap_remove(index);
                    self.improve(total, &rivals, old);
                }
            }
        }
        is_growing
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
        if self.float.rule != IntegerRule::Highest || self.totals.len() == 1 {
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
        self.work += rivals.len() * if old.bits > 0 { 1 } else { 2 * LUT_INPUTS };
        let (own, random) = (&mut self.totals[total], &mut self.random);
        let old_cells = old.cells(&self.bins, rivals.len());
        old.add_to(&mut own.scores, &old_cells, -1.0, 0.0);
        let margins = Vec::from_iter(own.scores.iter().zip(rivals).map(|(score, rival)| score - rival));
        let (objective, bins, targets) = (&self.objective, &self.bins[..], &own.targets[..]);
        let context = Context {
            objective,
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

    pub(super) fn ensemble(&self) -> Ensemble {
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
            types: self.float.types.clone(),
            tests: cuts
                .iter()
                .map(|cut| self.columns[cut.column].0[usize::from(cut.place)].clone())
                .collect(),
            trees: trees.collect(),
            base: self.totals.iter().map(|total| f64::from(total.base) + total.centre).collect(),
            rule: self.float.rule,
            unit: self.objective.unit.into(),
        };
        ensemble.simplify();
        ensemble.lift();
        ensemble
    }
}
