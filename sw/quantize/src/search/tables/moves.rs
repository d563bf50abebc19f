//! The two moves that improve one table while the others are held: a new test, and new values.

use rand::Rng;

use super::objective::{GRID, Objective};
use super::proposals::Proposal;
use super::table::{CELLS, Cut, LEVELS, MOST_BITS, Table};
use crate::cost::LUT_INPUTS;
use crate::search::Random;

type Losses = [f32; LEVELS];

#[inline(always)]
fn add<const N: usize>(sum: &mut [f32; N], part: &[f32; N]) {
    *sum = std::array::from_fn(|i| sum[i] + part[i]);
}

/// `f32::min` heeds NaN, which keeps it from being one instruction.
#[inline(always)]
fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// The rows as one table sees them.
pub(super) struct Context<'a> {
    pub(super) objective: &'a Objective,
    /// For each column, for each row.
    pub(super) bins: &'a [Vec<u8>],
    /// For each column, for each test: what using it costs, in loss. A test that another table uses is free.
    pub(super) test_costs: &'a [Vec<f32>],
    /// Without the table.
    pub(super) margins: &'a [f32],
    pub(super) targets: &'a [f32],
    /// The loss that one LUT is worth.
    pub(super) price: f32,
    /// A table's shift is less than this.
    pub(super) shifts: u32,
}

/// Rows that are drawn by how much the table matters to them, with their weighted loss at each level.
pub(super) struct Sample {
    rows: Vec<u32>,
    losses: Vec<Losses>,
}

impl Context<'_> {
    /// About `size` rows, for a table whose lowest level adds `offset` units.
    pub(super) fn sample(&self, table: &Table, offset: f32, size: usize, random: &mut Random) -> Sample {
        let changes = self.objective.changes::<LEVELS>(table.shift);
        let top = (1 << table.bits) - 1;
        let all = Vec::from_iter(
            self.margins.iter().zip(self.targets).map(|(margin, target)| changes(margin + offset, *target)),
        );
        let spreads =
            Vec::from_iter(all.iter().map(|own| own[top / 2].abs() + (own[top] - own[top / 2]).abs()));
        let rate = size as f32 / spreads.iter().step_by(7).sum::<f32>().max(f32::MIN_POSITIVE) / 7.0;
        let (mut rows, mut count, mut due) = (vec![0; all.len()], 0, f64::from(random.random::<f32>()));
        for (row, spread) in spreads.iter().enumerate() {
            rows[count] = row as u32;
            due += f64::from(lesser(spread * rate, 1.0));
            count = (due as u32 as usize).min(row + 1);
        }
        rows.truncate(count);
        let weigh = |&row: &u32| {
            let weight = 1.0 / lesser(spreads[row as usize] * rate, 1.0).max(1e-6);
            std::array::from_fn(|level| all[row as usize][level.min(top)] * weight)
        };
        Sample { losses: rows.iter().map(weigh).collect(), rows }
    }

    /// Puts in the place of one of the table's tests the one of `columns` that helps most, if any does.
    pub(super) fn change_test(&self, table: &mut Table, sample: &Sample, columns: &[usize]) -> bool {
        let outcome = |cut: Option<Cut>, row: u32| {
            cut.is_some_and(|cut| self.bins[cut.column][row as usize] > cut.place)
        };
        let cell =
            |&row: &u32| table.tests.iter().rfold(0, |cell, &cut| cell << 1 | u8::from(outcome(cut, row)));
        let cells = Vec::from_iter(sample.rows.iter().map(cell));
        let mut whole = [[0.0; LEVELS]; CELLS];
        cells
            .iter()
            .zip(&sample.losses)
            .for_each(|(&cell, losses)| add(&mut whole[usize::from(cell) % CELLS], losses));
        let cost =
            |cut: Option<Cut>| cut.map_or(0.0, |cut| self.test_costs[cut.column][usize::from(cut.place)]);
        let (saved, whole_without) = (table.tests.map(cost), without_each_input(&whole));
        let now: f32 = whole.iter().map(|losses| losses.iter().copied().fold(f32::MAX, lesser)).sum();
        let mut best = (now - self.price / 100.0, None);
        let mut offer = |input: usize, cut: Option<Cut>, loss: f32| {
            if loss + cost(cut) - saved[input] < best.0 && table.tests[input] != cut {
                best = (loss + cost(cut) - saved[input], Some((input, cut)));
            }
        };
        (0..LUT_INPUTS).for_each(|input| offer(input, None, least_loss(&whole_without[input])));
        let mut histogram = vec![[[0.0; LEVELS]; CELLS]; 256].into_boxed_slice();
        let histogram: &mut [_; 256] = (&mut *histogram).try_into().expect("it was made so long");
        for &column in columns {
            let (bins, tests) = (&self.bins[column], self.test_costs[column].len());
            histogram[..=tests].fill([[0.0; LEVELS]; CELLS]);
            for ((&row, &cell), losses) in sample.rows.iter().zip(&cells).zip(&sample.losses) {
                add(&mut histogram[usize::from(bins[row as usize])][usize::from(cell) % CELLS], losses);
            }
            let mut below = [[0.0; LEVELS]; CELLS];
            for (place, bin) in histogram[..tests].iter().enumerate() {
                below.iter_mut().zip(bin).for_each(|(sum, part)| add(sum, part));
                for (input, (low, all)) in without_each_input(&below).iter().zip(&whole_without).enumerate() {
                    let high =
                        std::array::from_fn(|level| std::array::from_fn(|i| all[level][i] - low[level][i]));
                    offer(
                        input,
                        Some(Cut { column, place: place as u8 }),
                        least_loss(low) + least_loss(&high),
                    );
                }
            }
        }
        best.1.map(|(input, cut)| table.tests[input] = cut).is_some()
    }

    /// Gives `new` the best levels, width and shift for its tests, on all rows. The saving is over `old`.
    pub(super) fn refit(&self, old: &Table, old_cells: &[u8], mut new: Table, cells: &[u8]) -> Proposal {
        // The grid is twice as fine as the old levels, and they lie in its middle.
        let fine = old.shift.saturating_sub(1);
        let stride = 1 << (old.shift - fine);
        let zero = (GRID - ((1 << old.bits) - 1) * stride) / 2;
        let (start, changes) = (-((zero << fine) as f32), self.objective.changes::<GRID>(fine));
        let old_places = old.levels.map(|level| zero + usize::from(level) * stride);
        let (mut curves, mut before) = ([[0.0; GRID]; CELLS], 0.0);
        for (((margin, target), &cell), &old_cell) in
            self.margins.iter().zip(self.targets).zip(cells).zip(old_cells)
        {
            let own = changes(margin + start, *target);
            add(&mut curves[usize::from(cell) % CELLS], &own);
            before += f64::from(own[old_places[usize::from(old_cell) % CELLS] % GRID]);
        }
        let least = |curve: &[f32; GRID], first: usize, step: usize, bits: u32| {
            (0..1 << bits).map(|level| (curve[first + (level << step)], level)).fold(
                (f32::MAX, 0),
                |best, own| {
                    if own.0 < best.0 { own } else { best }
                },
            )
        };
        let cost = |table: &Table, bits: u32| match bits {
            0 => 0.0,
            _ => {
                self.price * Table::luts(bits)
                    + table.cuts().map(|cut| self.test_costs[cut.column][usize::from(cut.place)]).sum::<f32>()
            }
        };
        let mut best = (f32::MAX, 0, 0, 0);
        for (bits, step) in (0..=MOST_BITS)
            .flat_map(|bits| (0..4.min((self.shifts - fine) as usize)).map(move |step| (bits, step)))
        {
            for first in 0..GRID.saturating_sub(((1 << bits) - 1) << step) {
                let loss = curves.iter().map(|curve| least(curve, first, step, bits).0).sum::<f32>()
                    + cost(&new, bits);
                if loss < best.0 {
                    best = (loss, first, step, bits);
                }
            }
        }
        let (loss, first, step, bits) = best;
        let gain = before as f32 + cost(old, old.bits) - loss;
        let used = (0..LUT_INPUTS)
            .filter(|&input| new.tests[input].is_some())
            .fold(0, |mask, input| mask | 1 << input);
        new.levels = std::array::from_fn(|cell| {
            // A cell that no row reaches follows the cells that differ from it in one test.
            let mut curve = curves[cell & used];
            if curve == [0.0; GRID] {
                (0..LUT_INPUTS).for_each(|input| add(&mut curve, &curves[cell & used ^ 1 << input]));
            }
            least(&curve, first, step, bits).1 as u8
        });
        (new.shift, new.bits) = (fine + step as u32, bits);
        (if bits == 0 { Table::empty(0) } else { new }, start + (first << fine) as f32, gain)
    }
}

/// For each level, the loss in each cell of a table that lacks one input.
type Halved = [[f32; CELLS / 2]; LEVELS];

#[inline(always)]
fn without_each_input(cells: &[Losses; CELLS]) -> [Halved; LUT_INPUTS] {
    #[inline(always)]
    fn without<const INPUT: usize>(cells: &[Losses; CELLS]) -> Halved {
        let mut halved = [[0.0; CELLS / 2]; LEVELS];
        for rest in 0..CELLS / 2 {
            let cell = rest >> INPUT << (INPUT + 1) | rest & ((1 << INPUT) - 1);
            for (level, sums) in halved.iter_mut().enumerate() {
                sums[rest] = cells[cell][level] + cells[cell | 1 << INPUT][level];
            }
        }
        halved
    }
    [without::<0>(cells), without::<1>(cells), without::<2>(cells), without::<3>(cells)]
}

/// The loss if each cell takes its best level.
#[inline(always)]
fn least_loss(levels: &Halved) -> f32 {
    let least =
        levels[1..].iter().fold(levels[0], |least, own| std::array::from_fn(|i| lesser(least[i], own[i])));
    let pairs: [f32; 4] = std::array::from_fn(|i| least[i] + least[i + 4]);
    (pairs[0] + pairs[2]) + (pairs[1] + pairs[3])
}
