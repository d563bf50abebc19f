//! A table's weight and bits, for its tests.

use glyphwalk_infer::Instructions;

use super::sample::Sample;
use crate::tables::fast_math::{add, lesser};
use crate::tables::objective::Objective;
use crate::tables::table::{CELLS, MOST_INPUTS, Table};

/// The places at which a loss is worked out.
const GRID: usize = 8;

/// For each cell of a table, its rows' loss at each place of a grid.
pub(super) struct Curves {
    losses: [[f32; GRID]; CELLS],
    /// The grid's first place in units, and the shift of its step.
    start: f32,
    shift: u32,
}

impl Curves {
    /// `cells` are the rows' under a table of this shift, which adds `offset` units where its bit is 0. The grid is twice
    /// as fine as the table's step, and has its two values in the middle.
    pub(super) fn new(
        objective: &Objective,
        sample: &Sample,
        cells: &[u8],
        (shift, offset): (u32, f32),
    ) -> Self {
        let shift = shift.saturating_sub(1);
        let (start, changes) = (offset - ((GRID / 2 - 1) << shift) as f32, objective.changes::<GRID>(shift));
        let losses = Instructions::best().run(
            #[inline(always)]
            || {
                let mut losses = [[0.0; GRID]; CELLS];
                let rows = sample.margins.iter().zip(&sample.targets).zip(&sample.weights);
                for (((margin, &target), weight), &cell) in rows.zip(cells) {
                    let own = changes(margin + start, target);
                    add(
                        &mut losses[usize::from(cell) % CELLS],
                        &std::array::from_fn(|place| weight * own[place]),
                    );
                }
                losses
            },
        );
        Self { losses, start, shift }
    }

    fn units(&self, place: usize) -> f32 {
        self.start + (place << self.shift) as f32
    }

    /// Sets a table's shift and worth by its bits as they are, and returns its best offset. Bits that had been fitted to
    /// this sample would seem better than they are, and the steps would run away.
    pub(super) fn weigh(&self, table: &mut Table, shifts: u32) -> f32 {
        let mut sides = [[0.0; GRID]; 2];
        for (cell, losses) in self.losses.iter().enumerate() {
            add(&mut sides[usize::from(table.levels[cell])], losses);
        }
        let loss = |low: usize, high: usize| sides[0][low] + sides[1][high];
        let steps = (0..3).filter(|step| self.shift + step < shifts);
        let choices = steps.flat_map(|step| (0..GRID - (1 << step)).map(move |low| (low, step)));
        let (low, step) = least(choices, |(low, step)| loss(low, low + (1 << step)));
        let constant = least(0..GRID, |place| loss(place, place));
        table.shift = self.shift + step;
        table.worth = Some(loss(constant, constant) - loss(low, low + (1 << step)));
        self.units(low)
    }

    /// Gives a table the best bits for its shift, and returns its offset.
    pub(super) fn set_bits(&self, table: &mut Table) -> f32 {
        let step = 1 << (table.shift - self.shift);
        let low = least(0..GRID - step, |low| {
            self.losses.iter().map(|own| lesser(own[low], own[low + step])).sum()
        });
        let used: usize =
            (0..MOST_INPUTS).map(|input| usize::from(table.tests[input].is_some()) << input).sum();
        let rise = |cell: usize| self.losses[cell & used][low + step] - self.losses[cell & used][low];
        let is_set = |cell: usize| match rise(cell) {
            // A cell that no row reaches follows the cells that differ from it in one test.
            0.0 => (0..MOST_INPUTS).map(|input| rise(cell ^ 1 << input)).sum::<f32>() < 0.0,
            rise => rise < 0.0,
        };
        (table.levels, table.bits) = (std::array::from_fn(|cell| u8::from(is_set(cell))), 1);
        let constant = least(0..GRID, |place| self.losses.iter().map(|own| own[place]).sum());
        table.stand_in = self.units(constant) - self.units(low);
        self.units(low)
    }
}

fn least<T: Copy>(choices: impl Iterator<Item = T>, loss: impl Fn(T) -> f32) -> T {
    choices.map(|own| (loss(own), own)).min_by(|a, b| a.0.total_cmp(&b.0)).expect("the grid has places").1
}
