//! The registers by which a host learns a self-contained walker's sizes, so that it can pack a model for it.

use super::{RowChoice, RowSizes};
use crate::circuit::RegisterMap;
use crate::protocol::ROW_IDENTITY;
use crate::sizes::bits_for;

const CHOICES: [RowChoice; 3] = [RowChoice::Sign, RowChoice::Highest, RowChoice::Values];
/// The widths of the fields of TOTALS: the totals, and the bits of a leaf's value and of a total.
const TOTALS: [usize; 3] = [16, 8, 8];
/// Of SHAPE: signed features, floats, lists, the choice, the alignment's logarithm, the lanes,
/// the bus's bytes (0 if they do not fit), a table in RAM, and the comparator's bits.
const SHAPE: [usize; 9] = [1, 1, 1, 2, 3, 8, 8, 1, 7];

fn join<const N: usize>(widths: [usize; N], values: [usize; N]) -> usize {
    widths.into_iter().zip(values).rev().fold(0, |word, (bits, value)| word << bits | value)
}

fn split<const N: usize>(widths: [usize; N], mut word: usize) -> [usize; N] {
    widths.map(|bits| {
        let value = word & ((1 << bits) - 1);
        word >>= bits;
        value
    })
}

impl From<&RowSizes> for RegisterMap {
    fn from(sizes: &RowSizes) -> Self {
        let shape = [
            sizes.has_signed.into(),
            sizes.has_floats.into(),
            sizes.has_lists.into(),
            CHOICES.iter().take_while(|&&choice| choice != sizes.choice).count(),
            bits_for(sizes.alignment),
            sizes.lanes,
            u8::try_from(sizes.bus_width / 8).unwrap_or(0).into(),
            sizes.writable.into(),
            sizes.key_bits,
        ];
        Self {
            identity: ROW_IDENTITY,
            sample: [sizes.row_bits, join(TOTALS, [sizes.totals, sizes.value_bits, sizes.total_bits])],
            shape: join(SHAPE, shape),
            trees: sizes.trees,
            words: sizes.table_words(),
            word_bits: sizes.widest_word(),
            first_leaf: sizes.nodes,
            quorum: sizes.totals - 1,
            quorum_bits: bits_for(sizes.totals),
            has_first_stage: false,
            is_present: sizes.control,
            is_writable: sizes.writable,
        }
    }
}

impl RowSizes {
    /// The sizes of a core without scores, from the registers that follow IDENTITY up to SHAPE, and FIRST_LEAF.
    pub fn from_registers(registers: [u32; 6]) -> Option<Self> {
        let [row_bits, totals, trees, words, shape, nodes] = registers.map(|value| value as usize);
        let [totals, value_bits, total_bits] = split(TOTALS, totals);
        let [signed, floats, lists, choice, alignment, lanes, bus_bytes, writable, key_bits] =
            split(SHAPE, shape);
        let sizes = Self {
            row_bits,
            bus_width: 8 * bus_bytes,
            word_width: (8 * bus_bytes).min(Self::WIDEST_WORD),
            alignment: 1 << alignment,
            key_bits,
            has_signed: signed == 1,
            has_floats: floats == 1,
            trees,
            nodes,
            leaves: words.checked_sub(nodes.checked_add(trees)?)?,
            totals,
            has_lists: lists == 1,
            value_bits,
            total_bits,
            choice: *CHOICES.get(choice)?,
            score_bits: 0,
            lanes,
            writable: writable == 1,
            control: true,
        };
        sizes.is_possible().then_some(sizes)
    }
}
