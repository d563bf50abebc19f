//! What fits a device's memory.

use glyphwalk_hdl::Sizes;
use glyphwalk_hdl::protocol::link;
use glyphwalk_model::{FrameSize, Model};

use crate::hardware::format_for;
use crate::{Board, Device, Error, Hardware, TableKind};

/// The words and the bits of a block RAM's shapes. The first is too wide for two readers.
const ECP5_SHAPES: [(usize, usize); 6] = [(512, 36), (1024, 18), (2048, 9), (4096, 4), (8192, 2), (16384, 1)];
const ICE40_SHAPES: [(usize, usize); 4] = [(256, 16), (512, 8), (1024, 4), (2048, 2)];
const SPRAM_SHAPE: (usize, usize) = (16384, 16);
const UP5K_SPRAMS: usize = 4;

impl Device {
    fn block_rams(self) -> usize {
        match self {
            Self::Up5k => 30,
            Self::Hx8k => 32,
            Self::Ecp5_25f => 56,
            Self::Ecp5_85f => 208,
        }
    }

    /// SPRAM has one port and no initial contents.
    pub(crate) fn uses_spram(self, sizes: &Sizes) -> bool {
        let fits = blocks(&[SPRAM_SHAPE], sizes.format.nodes, sizes.format.node_bits()) <= UP5K_SPRAMS;
        self == Self::Up5k && sizes.writable && sizes.lanes == 1 && fits
    }

    fn blocks_needed(self, sizes: &Sizes, has_bridge: bool) -> usize {
        // Synthesis makes memories up to this size out of logic.
        let (shapes, small): (&[_], _) =
            if self.is_ice40() { (&ICE40_SHAPES, 64) } else { (&ECP5_SHAPES, 2048) };
        let plain = |words, bits| if words * bits <= small { 0 } else { blocks(shapes, words, bits) };
        let (nodes, bits) = (sizes.format.nodes, sizes.format.node_bits());
        // Yosys picks the table's shape by weighing blocks against the multiplexers that join its rows.
        let copy = |shapes: &[(usize, usize)]| {
            let costs = shapes.iter().map(|&(depth, width)| {
                let rows = nodes.div_ceil(depth);
                // A ROM's rows need no write enables, so their spare columns share blocks.
                let count =
                    if sizes.writable { rows * bits.div_ceil(width) } else { (rows * bits).div_ceil(width) };
                (count * if self.is_ice40() { 128 } else { 256 } + (rows - 1) * bits, count)
            });
            costs.min().map_or(0, |(_, count)| count)
        };
        let table = match self {
            _ if self.uses_spram(sizes) => 0,
            _ if self.is_ice40() => sizes.lanes * copy(shapes),
            _ => sizes.lanes / 2 * copy(&shapes[1..]) + sizes.lanes % 2 * copy(shapes),
        };
        let lane: usize = sizes.lane_memories().into_iter().map(|(_, words, bits)| plain(words, bits)).sum();
        table
            + sizes.lanes * lane
            + if has_bridge { plain(link::queue_bytes(sizes.frame_bytes()), 8) } else { 0 }
    }

    fn holds(self, sizes: &Sizes, hardware: &Hardware) -> bool {
        self.blocks_needed(sizes, hardware.board.is_some()) <= self.block_rams()
    }

    /// The most nodes a tree for which a core of this shape fits the device's memory.
    /// `classes` are those of a model with a first stage, else 0.
    #[doc(hidden)]
    pub fn node_budget(
        self,
        hardware: &Hardware,
        frame: FrameSize,
        classes: usize,
        trees: usize,
    ) -> Result<usize, Error> {
        let hardware = Hardware { capacity: None, ..hardware.clone() };
        let sizes = |each: usize| hardware.sizes_around(format_for(frame, trees, each * trees, classes), 1);
        self.check_board(&hardware)?;
        if !self.holds(&sizes(1)?, &hardware) {
            let fault =
                format!("the {self} cannot hold {trees} trees on frames of {frame} in a core of this shape");
            return Err(Error::DoesNotFit(fault));
        }
        let (mut fitting, mut too_many) = (1, Model::MAX_NODES / trees + 1);
        while too_many - fitting > 1 {
            let middle = fitting.midpoint(too_many);
            if sizes(middle).is_ok_and(|sizes| self.holds(&sizes, &hardware)) {
                fitting = middle;
            } else {
                too_many = middle;
            }
        }
        Ok(fitting)
    }

    /// Refuses at once a core whose memories the device cannot hold, and says what would fit.
    pub fn check_fit(self, model: &Model, hardware: &Hardware) -> Result<(), Error> {
        self.check_board(hardware)?;
        let sizes = hardware.sizes(model)?;
        if self.holds(&sizes, hardware) {
            return Ok(());
        }
        let fits = |device: Self, hardware: &Hardware| {
            device.check_board(hardware).is_ok()
                && hardware.sizes(model).is_ok_and(|sizes| device.holds(&sizes, hardware))
        };
        let (trees, classes) = (sizes.format.trees, model.first_stage().map_or(0, |_| model.classes().len()));
        let mut ways = Vec::new();
        if let Ok(each) = self.node_budget(hardware, model.frame(), classes, trees) {
            ways.push(format!("{trees} trees of up to {each} nodes (`train --fit {self}` picks that)"));
        }
        if fits(self, &Hardware { table: TableKind::Ram, ..hardware.clone() }) {
            ways.push("--table ram".into());
        }
        let fewer_lanes =
            (1..hardware.lanes).rev().find(|&lanes| fits(self, &Hardware { lanes, ..hardware.clone() }));
        ways.extend(fewer_lanes.map(|lanes| format!("--lanes {lanes}")));
        ways.extend(
            Self::ALL
                .iter()
                .find(|&&device| fits(device, hardware))
                .map(|device| format!("--device {device}")),
        );
        if ways.is_empty() {
            ways.push("a model with a smaller frame or fewer trees".into());
        }
        Err(Error::DoesNotFit(format!(
            "the core does not fit the {self}: with {} nodes of {} bits it needs about {} block RAMs, of {}. \
             What would fit: {}",
            sizes.format.nodes,
            sizes.format.node_bits(),
            self.blocks_needed(&sizes, hardware.board.is_some()),
            self.block_rams(),
            ways.join("; or ")
        )))
    }

    fn check_board(self, hardware: &Hardware) -> Result<(), Error> {
        match (hardware.board, self) {
            (None, _) | (Some(Board::Icebreaker), Self::Up5k) => Ok(()),
            (Some(Board::Ulx3s), Self::Ecp5_25f | Self::Ecp5_85f) => Ok(()),
            (Some(board), _) => Err(Error::Invalid(format!("the {board} does not carry the {self}"))),
        }
    }
}

/// The fewest blocks of one shape that hold a memory.
fn blocks(shapes: &[(usize, usize)], words: usize, bits: usize) -> usize {
    shapes.iter().map(|&(depth, width)| words.div_ceil(depth) * bits.div_ceil(width)).min().unwrap_or(0)
}
