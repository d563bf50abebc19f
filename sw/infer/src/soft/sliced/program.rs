//! A tree as a list of steps with no branch, each of which serves a whole batch.
//!
//! Number the leaves from white to black, and let `past[i]` be the frames that reach leaf `i` or a later one.
//! A node whose leaves run from `low` up to `high`, and whose black side starts at `i`, gives
//! `past[i] = if black { past[low] } else { past[high] }`. For a frame that never comes to the node, both are the same.
//! From one leaf to the next a Gray code changes in one bit, so one exclusive or for each node gives each frame's code.

use super::row::{FRAMES, Row, transpose_16};
use glyphwalk_model::{Branch, Tree};

/// The rows that the steps work on: the bits of the code, all frames, no frames, then a `past` for each depth.
pub(super) type Registers = [Row; 256];
const CODE_BITS: usize = 16;
const ALL: u8 = CODE_BITS as u8;
const NONE: u8 = ALL + 1;

#[derive(Clone, Copy)]
struct Step {
    pixel: u32,
    low: u8,
    high: u8,
    past: u8,
    code_bit: u8,
}

pub(super) struct Program {
    steps: Vec<Step>,
    /// For each code.
    leaves: Vec<u32>,
}

impl Program {
    /// `None` if the tree has too many leaves, or is too deep.
    pub(super) fn new(tree: &Tree) -> Option<Self> {
        if tree.leaves.len() > 1 << CODE_BITS {
            return None;
        }
        let mut steps = Vec::with_capacity(tree.nodes.len());
        let mut leaves = vec![0; tree.leaves.len().next_power_of_two()];
        // The nodes whose black side is yet to come: their step, and that side.
        let mut pending: Vec<(usize, Branch)> = Vec::new();
        let (mut at, mut low, mut high, mut number) = (tree.root, ALL, NONE, 0usize);
        loop {
            match at {
                Branch::Node(index) => {
                    let (node, past) = (tree.nodes[index as usize], low.max(high).checked_add(1)?);
                    pending.push((steps.len(), node.black));
                    steps.push(Step { pixel: node.pixel, low, high, past, code_bit: 0 });
                    (at, high) = (node.white, past);
                }
                Branch::Leaf(leaf) => {
                    leaves[number ^ number >> 1] = leaf;
                    number += 1;
                    let Some((step, black)) = pending.pop() else { return Some(Self { steps, leaves }) };
                    steps[step].code_bit = number.trailing_zeros() as u8;
                    (at, low, high) = (black, steps[step].past, steps[step].high);
                }
            }
        }
    }

    /// The frames' codes, in the order that [`Program::leaf`] knows. `pixels` has a row for each pixel.
    #[inline(always)]
    pub(super) fn run(&self, pixels: &[Row], registers: &mut Registers) -> [u16; FRAMES] {
        registers[..=usize::from(NONE)].fill(Row::default());
        registers[usize::from(ALL)] = Row::ONES;
        for step in &self.steps {
            let [low, high, past, code_bit] =
                [step.low, step.high, step.past, step.code_bit].map(usize::from);
            let row = pixels[step.pixel as usize].choose(registers[low], registers[high]);
            registers[past] = row;
            registers[code_bit] = registers[code_bit].xor(row);
        }
        let rows: &mut [Row; CODE_BITS] = registers.first_chunk_mut().expect("the code comes first");
        transpose_16(rows);
        let mut codes = [0; FRAMES];
        for (codes, word) in codes.as_chunks_mut().0.iter_mut().zip(rows.iter().flat_map(|row| row.0)) {
            *codes = [0, 16, 32, 48].map(|shift| (word >> shift) as u16);
        }
        codes
    }

    #[inline(always)]
    pub(super) fn leaf(&self, codes: &[u16; FRAMES], frame: usize) -> u32 {
        self.leaves
            [usize::from(codes[(frame % CODE_BITS * (FRAMES / CODE_BITS) + frame / CODE_BITS) % FRAMES])]
    }
}
