//! The walkers' tables: the room that a core has, and a model as its words.

use glyphwalk_hdl::protocol::{self, IDENTITY, ROW_IDENTITY, register};
use glyphwalk_hdl::{Format, RowSizes, Sizes};
use serde::{Deserialize, Serialize};

use crate::interface::{Interface, Results};

/// The room that a core has for a model. It is all that is needed to pack another model for that core.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TableFormat {
    /// The walker over frames.
    PixelWalker(Sizes),
    /// The self-contained walker.
    RowWalker(RowSizes),
}

impl TableFormat {
    /// The registers that tell a core's format.
    pub const REGISTERS: [u8; 7] = [
        register::IDENTITY,
        register::FRAME_WIDTH,
        register::FRAME_HEIGHT,
        register::TREES,
        register::NODES,
        register::SHAPE,
        register::FIRST_LEAF,
    ];

    /// The format of a core whose registers read so, if any has.
    pub fn from_registers([identity, sizes @ ..]: [u32; 7]) -> Option<Self> {
        match identity {
            IDENTITY => pixel_sizes(sizes).map(Self::PixelWalker),
            ROW_IDENTITY => RowSizes::from_registers(sizes).map(Self::RowWalker),
            _ => None,
        }
    }

    /// The nodes come first.
    pub fn parts(&self) -> Vec<TablePart> {
        let parts = match self {
            Self::PixelWalker(Sizes { format, .. }) => {
                vec![("node", "_nodes.hex", format.nodes, format.node_bits())]
            }
            Self::RowWalker(sizes) => vec![
                ("node", "_nodes.hex", sizes.nodes, sizes.node_bits()),
                ("leaf word", "_leaves.hex", sizes.leaves, sizes.leaf_bits()),
                ("root", "_roots.hex", sizes.trees, sizes.root_bits()),
            ],
        };
        let place = |end: &mut u32, (word, suffix, words, bits)| {
            Some(TablePart {
                word,
                suffix,
                words,
                bits,
                address: std::mem::replace(end, *end + words as u32),
            })
        };
        parts.into_iter().scan(0, place).collect()
    }

    /// A table of these words.
    pub(crate) fn image(&self, words: Vec<u64>, rule: u32) -> TableImage {
        TableImage { words, parts: self.parts(), writable: self.is_writable(), rule }
    }

    /// The ports of the walker alone. The pixel walker's patience depends on the model, and is left at 0.
    pub(crate) fn interface(&self) -> Interface {
        match self {
            Self::PixelWalker(sizes) => Interface {
                registers: sizes.control,
                // A verdict may wait in each lane after its slot is free, one in the output, and a refusal behind them.
                in_flight: sizes.lanes * (sizes.slots + 1) + 2,
                ..Interface::new(
                    sizes.format.pixels(),
                    sizes.bus_width,
                    Results::LeafWords { walks: sizes.format.walks() },
                )
            },
            Self::RowWalker(sizes) => {
                let scores = if sizes.score_bits == 0 { 0 } else { sizes.totals };
                let results = Results::Answer { scores, score_bits: sizes.score_bits.max(32) };
                // No row meets a word of the table twice, and a reset is followed by a sweep of the totals.
                let walks = Sizes::STAGES * (sizes.nodes + sizes.leaves + sizes.trees);
                Interface {
                    registers: sizes.control,
                    patience: 1000 + sizes.words() + walks + 2 * sizes.slots() * sizes.totals,
                    in_flight: sizes.lanes * sizes.slots() + 2,
                    ..Interface::new(sizes.row_bits, sizes.bus_width, results)
                }
            }
        }
    }

    /// Whether the table is in RAM.
    pub fn is_writable(&self) -> bool {
        matches!(
            self,
            Self::PixelWalker(Sizes { writable: true, .. })
                | Self::RowWalker(RowSizes { writable: true, .. })
        )
    }

    /// Whether the nodes need just one port and no initial contents, which is all that SPRAM offers.
    pub fn suits_spram(&self) -> bool {
        let (Self::PixelWalker(Sizes { lanes, .. }) | Self::RowWalker(RowSizes { lanes, .. })) = *self;
        self.is_writable() && lanes == 1
    }

    /// Whether some core has this format. One from a file needs this check.
    pub fn is_possible(&self) -> bool {
        match self {
            Self::PixelWalker(sizes) => sizes.is_possible(),
            Self::RowWalker(sizes) => sizes.is_possible(),
        }
    }
}

fn pixel_sizes(registers: [u32; 6]) -> Option<Sizes> {
    let [frame_width, frame_height, trees, nodes, shape, _] = registers.map(|value| value as usize);
    let [vote_bits, lanes, bus_bytes, writable] = (shape as u32).to_le_bytes().map(usize::from);
    let format = Format { frame_width, frame_height, trees, nodes, vote_bits };
    (format.is_possible() && bus_bytes.is_power_of_two()).then(|| Sizes {
        format,
        quorum: 0,
        lanes,
        bus_width: 8 * bus_bytes,
        slots: Sizes::slots_for(trees),
        writable: writable == 1,
        control: true,
    })
}

/// A model as the words of a core's table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableImage {
    /// Every part's words, in the order in which a host loads them.
    pub words: Vec<u64>,
    /// The memories that the words are for.
    pub parts: Vec<TablePart>,
    /// Whether the table is in RAM, so that the host must load it.
    pub writable: bool,
    /// The value for the core's RULE register.
    pub rule: u32,
}

/// A part of a table, which has a memory and a file of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TablePart {
    /// What a word is, such as `node`.
    pub word: &'static str,
    /// What follows `NAME` in its file's name.
    pub suffix: &'static str,
    /// The lines of its file.
    pub words: usize,
    /// The width of a word, at most 64.
    pub bits: usize,
    /// The value of the ADDRESS register for its first word.
    pub address: u32,
}

impl TableImage {
    /// What the core's CHECKSUM register reads.
    pub fn checksum(&self) -> u32 {
        protocol::checksum(&self.words)
    }

    /// Each part with its words.
    pub fn by_part(&self) -> impl Iterator<Item = (&TablePart, &[u64])> {
        let mut rest = &self.words[..];
        self.parts.iter().map(move |part| (part, rest.split_off(..part.words).unwrap_or_default()))
    }
}
