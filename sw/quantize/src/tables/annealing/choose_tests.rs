//! Finds the best change of one of a table's tests, among all that are on offer.

use glyphwalk_infer::Instructions;

use super::sample::{BLOCK, LANES, Sample};
use crate::tables::fast_math::{greater, nearest};
use crate::tables::objective::Objective;
use crate::tables::table::{CELLS, Cut, Table};

/// A row's change of loss is rounded to a whole number of at most this size, so that `RUN` of them fit 16 bits.
const MOST_CHANGE: u32 = 1023;
const RUN: usize = 32;

/// For each test of a block.
type Sums = [i32; BLOCK];

impl Sample {
    /// `cells` are the rows' under the table, which is to add `offset` units where its bit is 0. `cost` says what a
    /// test costs in the place of an input, as a loss, over the test that is there. Returns whether any change helps.
    pub(super) fn change_test(
        &self,
        objective: &Objective,
        (table, inputs): (&mut Table, usize),
        (cells, offset): (&[u8], f32),
        cost: impl Fn(Option<Cut>, Option<Cut>) -> f32,
    ) -> bool {
        let (changes, scale) = self.changes(objective, table.shift, offset);
        let (rows, starts) = by_cell(cells, &changes);
        let of_cell = |cell: usize| &rows[starts[cell]..starts[cell + 1]];
        let whole: [i32; CELLS] =
            std::array::from_fn(|cell| of_cell(cell).iter().map(|row| i32::from(row.1)).sum());
        // A cell's bit is set if that lowers the loss.
        let now: i32 = whole.iter().map(|&sum| sum.min(0)).sum();
        let mut best = (0.0, None);
        let mut offer = |input: usize, cut: Option<Cut>, loss: i32| {
            let change = (loss - now) as f32 / scale + cost(table.tests[input], cut);
            if change < best.0 {
                best = (change, Some((input, cut)));
            }
        };
        for input in 0..inputs {
            offer(input, None, pairs(input, inputs).map(|[a, b]| (whole[a] + whole[b]).min(0)).sum());
        }
        for (cuts, outcomes) in self.cuts.chunks(BLOCK).zip(&self.outcomes) {
            let holding =
                Vec::from_iter((0..1 << inputs).map(|cell| sums_where_tests_hold(of_cell(cell), outcomes)));
            for input in 0..inputs {
                let losses = losses_in_place_of(input, inputs, &holding, &whole);
                cuts.iter().zip(losses).for_each(|(&cut, loss)| offer(input, Some(cut), loss));
            }
        }
        best.1.map(|(input, cut)| table.tests[input] = cut).is_some()
    }

    /// How each row's loss changes when the table's bit is set, and the factor that made whole numbers of those.
    fn changes(&self, objective: &Objective, shift: u32, offset: f32) -> (Vec<i16>, f32) {
        let change = objective.changes::<2>(shift);
        let rows = self.margins.iter().zip(&self.targets).zip(&self.weights);
        let changes = Vec::from_iter(
            rows.map(|((margin, &target), weight)| weight * change(margin + offset, target)[1]),
        );
        // The bits of floats without a sign rise with them.
        let largest = f32::from_bits(changes.iter().map(|own| own.abs().to_bits()).max().unwrap_or(0));
        let (scale, most) = (MOST_CHANGE as f32 / greater(largest, 1e-30), MOST_CHANGE as i16);
        let whole =
            |own: &f32| (nearest(own * scale + f32::from(most), 2 * MOST_CHANGE) as i16).wrapping_sub(most);
        (changes.iter().map(whole).collect(), scale)
    }
}

/// The rows and their changes in the order of their cells, and where each cell's begin.
fn by_cell(cells: &[u8], changes: &[i16]) -> (Vec<(u32, i16)>, [usize; CELLS + 1]) {
    let mut starts = [0; CELLS + 1];
    cells.iter().for_each(|&cell| starts[usize::from(cell) % CELLS + 1] += 1);
    (0..CELLS).for_each(|cell| starts[cell + 1] += starts[cell]);
    let (mut rows, mut next) = (vec![(0, 0); cells.len()], starts);
    for (row, (&cell, &change)) in cells.iter().zip(changes).enumerate() {
        let place = &mut next[usize::from(cell) % CELLS];
        rows[*place] = (row as u32, change);
        *place += 1;
    }
    (rows, starts)
}

/// The cells that differ in one input alone.
fn pairs(input: usize, inputs: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..1 << inputs).filter(move |cell| cell >> input & 1 == 0).map(move |cell| [cell, cell | 1 << input])
}

/// Most of a fit's time is spent here.
fn sums_where_tests_hold(rows: &[(u32, i16)], outcomes: &[[u8; LANES]]) -> Sums {
    Instructions::best().run(
        #[inline(always)]
        || {
            let mut sums = [0i32; BLOCK];
            for run in rows.chunks(RUN) {
                let mut short = [0i16; BLOCK];
                for &(row, change) in run {
                    let bytes = outcomes[row as usize].map(i16::from);
                    for (bit, short) in short.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
                        *short = std::array::from_fn(|lane| {
                            short[lane].wrapping_add(bytes[lane] << (15 - bit) >> 15 & change)
                        });
                    }
                }
                sums.iter_mut().zip(short).for_each(|(sum, part)| *sum = sum.wrapping_add(part.into()));
            }
            sums
        },
    )
}

/// For each test of a block, the loss if it takes an input's place and each cell takes its better bit.
fn losses_in_place_of(input: usize, inputs: usize, holding: &[Sums], whole: &[i32; CELLS]) -> Sums {
    Instructions::best().run(
        #[inline(always)]
        || {
            let mut losses = [0i32; BLOCK];
            for [a, b] in pairs(input, inputs) {
                let all = whole[a] + whole[b];
                for ((loss, a), b) in losses.iter_mut().zip(&holding[a]).zip(&holding[b]) {
                    let yes = a.wrapping_add(*b);
                    *loss = loss.wrapping_add(yes.min(0)).wrapping_add(all.wrapping_sub(yes).min(0));
                }
            }
            losses
        },
    )
}
