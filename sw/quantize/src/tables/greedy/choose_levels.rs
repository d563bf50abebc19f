//! Chooses a table's values, on all the rows.

use glyphwalk_infer::Instructions;

use super::context::Context;
use super::proposals::Proposal;
use crate::tables::fast_math::add;
use crate::tables::objective::GRID;
use crate::tables::table::{MOST_BITS, Table};

impl Context<'_> {
    /// For each cell, its rows' loss at each place of a grid that begins at `start` units.
    fn curves(&self, cells: &[u16], start: f32, shift: u32) -> Vec<[f32; GRID]> {
        let (changes, mut curves) =
            (self.objective.changes::<GRID>(shift), vec![[0.0; GRID]; 1 << (2 * self.inputs)]);
        Instructions::best().run(
            #[inline(always)]
            || {
                let curves = &mut curves[..];
                for ((margin, target), &cell) in self.margins.iter().zip(self.targets).zip(cells) {
                    add(&mut curves[usize::from(cell)], &changes(margin + start, *target));
                }
            },
        );
        curves
    }

    /// Gives `new` the best levels, width and shift for its tests, on all rows. The saving is over `old`.
    pub(super) fn refit(&self, old: &Table, old_cells: &[u8], mut new: Table, cells: &[u8]) -> Proposal {
        // The grid is twice as fine as the old levels, and they lie in its middle.
        let fine = old.shift.saturating_sub(1);
        let stride = 1 << (old.shift - fine);
        let zero = (GRID - ((1 << old.bits) - 1) * stride) / 2;
        let start = -((zero << fine) as f32);
        let old_places = old.levels.map(|level| zero + usize::from(level) * stride);
        // One pass serves both tables, since it keeps each pair of an old and a new cell apart.
        let pairs = Vec::from_iter(
            old_cells.iter().zip(cells).map(|(&old, &new)| u16::from(old) << self.inputs | u16::from(new)),
        );
        let count = 1 << self.inputs;
        let (mut curves, mut before) = (vec![[0.0; GRID]; count], 0.0);
        for (pair, curve) in self.curves(&pairs, start, fine).iter().enumerate() {
            add(&mut curves[pair % count], curve);
            before += curve[old_places[pair / count] % GRID];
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
            _ => self.price * Table::luts(bits) + table.cuts().map(|cut| self.test_cost(cut)).sum::<f32>(),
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
        let gain = before + cost(old, old.bits) - loss;
        let used = (0..self.inputs)
            .filter(|&input| new.tests[input].is_some())
            .fold(0, |mask, input| mask | 1 << input);
        new.levels = std::array::from_fn(|cell| {
            // A cell that no row reaches follows the cells that differ from it in one test.
            let mut curve = curves[cell & used];
            if curve == [0.0; GRID] {
                (0..self.inputs).for_each(|input| add(&mut curve, &curves[cell & used ^ 1 << input]));
            }
            least(&curve, first, step, bits).1 as u8
        });
        (new.shift, new.bits) = (fine + step as u32, bits);
        (if bits == 0 { Table::empty(0) } else { new }, start + (first << fine) as f32, gain)
    }
}
