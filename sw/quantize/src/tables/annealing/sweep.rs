//! One visit of each table.

use std::ops::Range;

use rayon::prelude::*;

use super::choose_values::Curves;
use super::sample::{Sample, Window};
use super::{Annealing, Supply, Total};
use crate::tables::table::{Cut, Table};

/// The rows that are scored at a time, so that their scores stay in the cache.
const BATCH: usize = 4096;
/// So many rows are looked at that one of this importance is sure of a place in a sample, but at most so many for each
/// place. Rows of more importance are then too few, and the others cost time. Both are guesses.
const DRAWN_IMPORTANCE: f32 = 0.4;
const MOST_FOR_A_ROW: f32 = 25.0;
/// A test must earn this part of what a weak table does for each LUT. From 0.4 to 4 it mattered little on MNIST.
const PRICE_SHARE: f32 = 0.8;

impl Total {
    /// In units.
    pub(super) fn scores(&self, bins: &[Vec<u8>], rows: Range<usize>) -> Vec<f32> {
        let mut scores = vec![self.base; rows.len()];
        scores.par_chunks_mut(BATCH).enumerate().with_min_len(16).for_each(|(batch, scores)| {
            let first = rows.start + batch * BATCH;
            for table in self.tables.iter().filter(|table| !table.is_constant()) {
                table.add_to(scores, &table.cells(bins, first..first + scores.len()), 1.0, 0.0);
            }
        });
        scores
    }
}

/// The mean worth of the weaker half of some tables, which is about what another would be worth.
fn weak_worth<'a>(tables: impl IntoIterator<Item = &'a Table>) -> Option<f32> {
    let mut worths = Vec::from_iter(tables.into_iter().filter_map(|table| table.worth));
    worths.sort_by(f32::total_cmp);
    worths.truncate(worths.len().div_ceil(2));
    (!worths.is_empty()).then(|| worths.iter().map(|own| own.max(0.0)).sum::<f32>() / worths.len() as f32)
}

impl Annealing<'_> {
    /// Each total's sample has about `size` rows. No test is taken up that would bring all beyond `most_luts`.
    pub(super) fn sweep(&mut self, supply: &mut dyn Supply, size: usize, most_luts: f32) {
        let wanted = size as f32 * (DRAWN_IMPORTANCE / self.importance).clamp(1.0, MOST_FOR_A_ROW);
        let (examples, rows) = supply.draw(wanted as usize, &mut self.random);
        // Where rows are short, a larger sample would only add those that hardly matter.
        let size =
            size.min(((size * rows.len()) as f32 / wanted) as usize).max(size.min(rows.len().div_ceil(5)));
        let bins = &examples.bins[..];
        let mut scores = Vec::from_iter(self.totals.iter().map(|total| total.scores(bins, rows.clone())));
        if self.all().any(|table| !table.is_constant()) {
            self.objective.rescale(
                &scores,
                &Vec::from_iter(examples.targets.iter().map(|own| &own[rows.clone()])),
                self.shifts,
            );
        }
        let mut importances = Vec::new();
        for total in 0..self.totals.len() {
            let own = &mut self.totals[total];
            if own.tables.is_empty() {
                // It may have had bad luck, so in time it gets another try.
                own.promise = (2.0 * own.promise).clamp(self.price, f32::MAX);
                continue;
            }
            let targets = Vec::from_iter(examples.targets[total][rows.clone()].iter().map(|&own| own as f32));
            if targets.iter().all(|&own| own == targets[0]) {
                // The loss on these rows would fall without end as the total moved one way.
                continue;
            }
            let cuts = self.tests.offer(&own.tables, &mut self.random);
            let window = Window { bins, rows: rows.clone(), margins: self.margins(&scores, total), targets };
            let importance = self.objective.importance(&window.margins, &window.targets);
            importances.push(importance.iter().sum::<f32>() / rows.len() as f32);
            let mut sample = window.sample(&importance, size, cuts, &mut self.random);
            self.visit_all(total, &mut sample, most_luts);
            scores[total] = self.totals[total].scores(bins, rows.clone());
        }
        if let Some(weak) = weak_worth(self.all()) {
            self.price = PRICE_SHARE * weak / self.table_luts();
        }
        if !importances.is_empty() {
            self.importance = importances.iter().sum::<f32>() / importances.len() as f32;
        }
    }

    /// For each row, a total less what it competes with.
    fn margins(&self, scores: &[Vec<f32>], total: usize) -> Vec<f32> {
        if scores.len() == 1 {
            return scores[0].clone();
        }
        let rivals = self.objective.rivals(&Vec::from_iter(scores.iter().map(Vec::as_slice)), total);
        scores[total].iter().zip(rivals).map(|(score, rival)| score - rival).collect()
    }

    /// The newest go first, so that the others adapt to them.
    fn visit_all(&mut self, total: usize, sample: &mut Sample, most_luts: f32) {
        for place in (0..self.totals[total].tables.len()).rev() {
            let mut table = self.totals[total].tables[place];
            let spare_luts = most_luts - self.luts();
            self.tests.remove(&table);
            let offset = self.visit(&mut table, sample, spare_luts);
            let own = &mut self.totals[total];
            own.base += offset;
            if table.is_constant() {
                own.base += (u32::from(table.levels[0]) << table.shift) as f32;
                own.tables.remove(place);
            } else {
                own.tables[place] = table;
                self.tests.add(&table);
            }
        }
        let own = &mut self.totals[total];
        own.promise =
            weak_worth(&own.tables).unwrap_or(if own.tables.is_empty() { 0.0 } else { own.promise });
    }

    /// Returns the units that the total's base gains.
    fn visit(&mut self, table: &mut Table, sample: &mut Sample, spare_luts: f32) -> f32 {
        let (rows, inputs) = (0..sample.margins.len(), self.shape.inputs);
        let mut cells = table.cells(&sample.bins, rows.clone());
        table.add_to(&mut sample.margins, &cells, -1.0, 0.0);
        let curves = |table: &Table, sample: &Sample, cells: &[u8], offset: f32| {
            Curves::new(&self.objective, sample, cells, (table.shift, offset))
        };
        // A blank table starts half a step down, so that its cells can go both ways.
        let half_step = |table: &Table| (1 << table.shift >> 1) as f32;
        let (mut changes, mut offset) = match table.is_constant() {
            true => (inputs, -half_step(table)),
            false => (1, curves(table, sample, &cells, 0.0).weigh(table, self.shifts)),
        };
        let luts = |cut: Option<Cut>| cut.map_or(0.0, |cut| self.tests.added_luts(cut));
        let cost = |old: Option<Cut>, new: Option<Cut>| match luts(new) - luts(old) {
            more if more > spare_luts.max(0.0) => f32::MAX,
            more => self.price * more,
        };
        while changes > 0 {
            if sample.change_test(&self.objective, (table, inputs), (&cells, offset), cost) {
                cells = table.cells(&sample.bins, rows.clone());
            }
            offset = curves(table, sample, &cells, offset).set_bits(table);
            changes -= 1;
            if table.is_constant() && table.shift > 0 {
                // Its step is too coarse for what is left to fit.
                table.shift -= 1;
                (offset, changes) = (offset + table.stand_in - half_step(table), changes + 1);
            }
        }
        table.add_to(&mut sample.margins, &cells, 1.0, offset);
        offset
    }
}
