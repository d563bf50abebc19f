//! A lookup table on a few tests. Each bit of its value is one LUT.

use std::ops::Range;

use glyphwalk_infer::Instructions;

use crate::cost::SUM_LUTS;
use crate::ensemble::{Node, Tree};

pub(super) const MOST_INPUTS: usize = 6;
pub(super) const CELLS: usize = 1 << MOST_INPUTS;
pub(super) const MOST_BITS: u32 = 2;
pub(super) const LEVELS: usize = 1 << MOST_BITS;

/// A test, by its column and its place there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cut {
    pub(super) column: usize,
    pub(super) place: u8,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Table {
    /// Bit `i` of a row's cell is the outcome of test `i`, or 0 without one.
    pub(super) tests: [Option<Cut>; MOST_INPUTS],
    /// A cell adds its level, shifted left by `shift`.
    pub(super) levels: [u8; CELLS],
    pub(super) shift: u32,
    /// The width of a level. A table of 0 bits adds nothing.
    pub(super) bits: u32,
    /// In annealing: the loss that it saved on a row of its last sample, unless it had been made for that sample.
    pub(super) worth: Option<f32>,
    /// In annealing: the constant that would best take its place, in units.
    pub(super) stand_in: f32,
}

impl Table {
    pub(super) fn empty(shift: u32) -> Self {
        Self { tests: [None; MOST_INPUTS], levels: [0; CELLS], shift, bits: 0, worth: None, stand_in: 0.0 }
    }

    pub(super) fn is_constant(&self) -> bool {
        self.levels == [self.levels[0]; CELLS]
    }

    pub(super) fn cuts(&self) -> impl Iterator<Item = Cut> + use<> {
        self.tests.into_iter().flatten()
    }

    /// Without its tests, which it may share.
    pub(super) fn luts(bits: u32) -> f32 {
        bits as f32 * (1.0 + SUM_LUTS as f32)
    }

    /// Each row's cell, from each column's bins.
    pub(super) fn cells(&self, bins: &[Vec<u8>], rows: Range<usize>) -> Vec<u8> {
        let mut cells = vec![0; rows.len()];
        for (input, cut) in self.tests.iter().enumerate() {
            if let Some(cut) = cut {
                cut.mark(&mut cells, &bins[cut.column][rows.clone()], input);
            }
        }
        cells
    }

    /// Adds `sign` times its value, and `offset`, to each row's score. All are in units.
    pub(super) fn add_to(&self, scores: &mut [f32], cells: &[u8], sign: f32, offset: f32) {
        // Words of sixteen levels are chosen between and shifted, which vector instructions can do.
        let word = |first: usize| {
            self.levels[first..][..16].iter().rfold(0, |all, &level| all << MOST_BITS | u32::from(level))
        };
        let [a, b, c, d] = [0, 16, 32, 48].map(word);
        let step = sign * (1 << self.shift) as f32;
        Instructions::best().run(
            #[inline(always)]
            || {
                for (score, &cell) in scores.iter_mut().zip(cells) {
                    let [low, high] = if cell & 16 == 0 { [a, c] } else { [b, d] };
                    let levels = if cell & 32 == 0 { low } else { high };
                    let level = levels.wrapping_shr(MOST_BITS * u32::from(cell)) % LEVELS as u32;
                    *score += offset + step * level as i32 as f32;
                }
            },
        );
    }

    /// A tree of the same values. It asks no test that cannot change the answer.
    pub(super) fn tree(&self, total: usize, mut number: impl FnMut(Cut) -> usize) -> Tree {
        // Each node stands for the cells that agree with `cell` in the inputs before `input`.
        let (mut nodes, mut pending) = (Vec::new(), vec![(0, 0)]);
        while let Some(&(cell, first)) = pending.get(nodes.len()) {
            let matters = |input: usize| {
                let mut own = (cell..CELLS).step_by(1 << first);
                own.any(|cell| self.levels[cell] != self.levels[cell ^ 1 << input])
            };
            let next = (first..MOST_INPUTS)
                .find_map(|input| Some((input, self.tests[input].filter(|_| matters(input))?)));
            nodes.push(match next {
                Some((input, cut)) => {
                    pending.extend([(cell, input + 1), (cell | 1 << input, input + 1)]);
                    Node::Split { test: number(cut), no: pending.len() - 2, yes: pending.len() - 1 }
                }
                None => Node::Leaf(vec![(total, f64::from(u32::from(self.levels[cell]) << self.shift))]),
            });
        }
        Tree { nodes }
    }
}

/// The tests that some tables ask, each once and in order.
pub(super) fn distinct_cuts<'a>(tables: impl IntoIterator<Item = &'a Table>) -> Vec<Cut> {
    let mut cuts = Vec::from_iter(tables.into_iter().flat_map(Table::cuts));
    cuts.sort_unstable();
    cuts.dedup();
    cuts
}

impl Cut {
    /// Sets a bit in the byte of each row for which the test holds.
    pub(super) fn mark(self, bytes: &mut [u8], bins: &[u8], bit: usize) {
        let (place, bit) = (self.place, 1u8 << bit);
        Instructions::best().run(
            #[inline(always)]
            move || {
                bytes.iter_mut().zip(bins).for_each(|(byte, &bin)| *byte |= if bin > place { bit } else { 0 })
            },
        );
    }
}
