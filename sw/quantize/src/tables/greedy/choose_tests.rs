//! Chooses a table's tests, on a sample of the rows.

use glyphwalk_infer::Instructions;
use rand::Rng;

use super::context::Context;
use crate::Random;
use crate::tables::fast_math::{add, lesser, nearest};
use crate::tables::table::{Cut, LEVELS, MOST_INPUTS, Table};

type Losses = [f32; LEVELS];

/// So many of a column's tests are scored at once, each in a lane of a vector.
const LANES: usize = 8;
type Lanes = [f32; LANES];

/// Rows that are drawn by how much the table matters to them, with their weighted loss at each level.
pub(super) struct Sample {
    rows: Vec<u32>,
    losses: Vec<Losses>,
}

impl Context<'_> {
    /// About `size` rows, for a table whose lowest level adds `offset` units.
    pub(super) fn sample(&self, table: &Table, offset: f32, size: usize, random: &mut Random) -> Sample {
        /// Chances are whole numbers of one part in this many.
        const CERTAIN: u32 = 1 << 16;
        let (changes, top) = (self.objective.changes::<LEVELS>(table.shift), (1 << table.bits) - 1);
        let mut spreads = vec![0.0; self.margins.len()];
        for ((spread, margin), target) in spreads.iter_mut().zip(self.margins).zip(self.targets) {
            let own = changes(margin + offset, *target);
            *spread = if top == 1 { own[1].abs() } else { own[1].abs() + (own[LEVELS - 1] - own[1]).abs() };
        }
        let all = 7.0 * spreads.iter().step_by(7).sum::<f32>().max(1e-20);
        let rate = CERTAIN as f32 * size as f32 / all;
        let chances = Vec::from_iter(spreads.iter().map(|spread| nearest(spread * rate, CERTAIN)));
        let (mut rows, mut due) = (vec![0; chances.len()], random.random_range(0..CERTAIN) as usize);
        for (row, &chance) in chances.iter().enumerate() {
            rows[due / CERTAIN as usize] = row as u32;
            due += chance as usize;
        }
        rows.truncate(due / CERTAIN as usize);
        let weigh = |&row: &u32| {
            let row = row as usize;
            let (own, weight) = (
                changes(self.margins[row] + offset, self.targets[row]),
                CERTAIN as f32 / chances[row] as f32,
            );
            std::array::from_fn(|level| weight * if level < top { own[level] } else { own[top] })
        };
        Sample { losses: rows.iter().map(weigh).collect(), rows }
    }

    /// Puts in the place of one of the table's tests the one of `columns` that helps most, if any does.
    pub(super) fn change_test(&self, table: &mut Table, sample: &Sample, columns: &[usize]) -> bool {
        // A number of cells that is known to the compiler keeps the loops in vectors.
        match self.inputs {
            ..=4 => self.change_test_of::<16>(table, sample, columns),
            _ => self.change_test_of::<{ 1 << MOST_INPUTS }>(table, sample, columns),
        }
    }

    fn change_test_of<const CELLS: usize>(
        &self,
        table: &mut Table,
        sample: &Sample,
        columns: &[usize],
    ) -> bool {
        let mut cells = vec![0u8; sample.rows.len()];
        for (input, cut) in table.tests.iter().enumerate() {
            let Some(Cut { column, place }) = *cut else { continue };
            let bins = &self.bins[column];
            for (cell, &row) in cells.iter_mut().zip(&sample.rows) {
                *cell |= u8::from(bins[row as usize] > place) << input;
            }
        }
        let mut whole = [[0.0; LEVELS]; CELLS];
        for (&cell, losses) in cells.iter().zip(&sample.losses) {
            add(&mut whole[usize::from(cell) % CELLS], losses);
        }
        let cost = |cut: Option<Cut>| cut.map_or(0.0, |cut| self.test_cost(cut));
        let saved = table.tests.map(cost);
        let now: f32 = whole.iter().map(|losses| losses.iter().copied().fold(f32::MAX, lesser)).sum();
        let mut best = (now - self.price / 100.0, None);
        let mut offer = |input: usize, cut: Option<Cut>, loss: f32| {
            if loss + cost(cut) - saved[input] < best.0 && table.tests[input] != cut {
                best = (loss + cost(cut) - saved[input], Some((input, cut)));
            }
        };
        let (mut failing, mut histogram) = ([[[0.0; LANES]; LEVELS]; CELLS], Vec::new());
        for (input, losses) in least_losses(&failing, &whole)[..self.inputs].iter().enumerate() {
            offer(input, None, losses[0]);
        }
        for &column in columns {
            let (bins, tests) = (&self.bins[column], self.tests.count_of(column));
            histogram.clear();
            histogram.resize(tests + 1, [[0.0; LEVELS]; CELLS]);
            for ((&row, &cell), losses) in sample.rows.iter().zip(&cells).zip(&sample.losses) {
                add(&mut histogram[usize::from(bins[row as usize])][usize::from(cell) % CELLS], losses);
            }
            let mut below = [[0.0; LEVELS]; CELLS];
            for (first, bins) in (0..).step_by(LANES).zip(histogram[..tests].chunks(LANES)) {
                for (lane, bin) in (0..LANES).zip(bins) {
                    for cell in 0..CELLS {
                        add(&mut below[cell], &bin[cell]);
                        (0..LEVELS).for_each(|level| failing[cell][level][lane] = below[cell][level]);
                    }
                }
                for (input, losses) in least_losses(&failing, &whole)[..self.inputs].iter().enumerate() {
                    for (place, &loss) in (first..).zip(&losses[..bins.len()]) {
                        offer(input, Some(Cut { column, place: place as u8 }), loss);
                    }
                }
            }
        }
        best.1.map(|(input, cut)| table.tests[input] = cut).is_some()
    }
}

/// For each input, the loss if a new test takes its place and each cell takes its best level.
/// `failing` has the losses of the rows that fail each lane's test, and `whole` those of all rows.
fn least_losses<const CELLS: usize>(
    failing: &[[Lanes; LEVELS]; CELLS],
    whole: &[Losses; CELLS],
) -> [Lanes; MOST_INPUTS] {
    Instructions::best().run(
        #[inline(always)]
        || {
            let mut sums = [[0.0; LANES]; MOST_INPUTS];
            for (input, sum) in sums.iter_mut().enumerate().take(CELLS.ilog2() as usize) {
                for cell in (0..CELLS).filter(|cell| cell >> input & 1 == 0) {
                    let other = (cell | 1 << input) % CELLS;
                    let (mut no, mut yes) = ([f32::MAX; LANES], [f32::MAX; LANES]);
                    for level in 0..LEVELS {
                        let all = whole[cell][level] + whole[other][level];
                        for lane in 0..LANES {
                            let low = failing[cell][level][lane] + failing[other][level][lane];
                            (no[lane], yes[lane]) = (lesser(no[lane], low), lesser(yes[lane], all - low));
                        }
                    }
                    add(sum, &no);
                    add(sum, &yes);
                }
            }
            sums
        },
    )
}
