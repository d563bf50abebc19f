//! What fits a device's memory.

use glyphwalk_hdl::Sizes;
use glyphwalk_hdl::protocol::link;
use glyphwalk_model::{FrameSize, Model};

use crate::backend;
use crate::backend::pixel_walker::format_for;
use crate::design::Memory;
use crate::device::Family;
use crate::table::TableFormat;
use crate::{Backend, Board, Device, Error, Hardware, TableKind};

/// The words and the bits of a block RAM's shapes. The first is too wide for two readers.
const ECP5_SHAPES: [(usize, usize); 6] = [(512, 36), (1024, 18), (2048, 9), (4096, 4), (8192, 2), (16384, 1)];
const ICE40_SHAPES: [(usize, usize); 4] = [(256, 16), (512, 8), (1024, 4), (2048, 2)];
const SPRAM_SHAPE: (usize, usize) = (16384, 16);
const UP5K_SPRAMS: usize = 4;

impl Device {
    fn block_rams(self) -> usize {
        self.part().block_rams
    }

    /// Whether a table's nodes go into SPRAM, which has one port and no initial contents.
    #[doc(hidden)]
    pub fn uses_spram(self, table: Option<&TableFormat>) -> bool {
        let fits = |table: &TableFormat| {
            let nodes = table.parts()[0];
            table.suits_spram() && blocks(&[SPRAM_SHAPE], nodes.words, nodes.bits) <= UP5K_SPRAMS
        };
        self == Self::Up5k && table.is_some_and(fits)
    }

    fn shapes(self) -> &'static [(usize, usize)] {
        if self.is_ice40() { &ICE40_SHAPES } else { &ECP5_SHAPES }
    }

    /// Synthesis makes the smallest memories out of logic.
    fn blocks_for(self, words: usize, bits: usize) -> usize {
        let small = if self.is_ice40() { 64 } else { 2048 };
        if words * bits <= small { 0 } else { blocks(self.shapes(), words, bits) }
    }

    /// Yosys picks a table's shape by weighing blocks against the multiplexers that join its rows.
    fn blocks_for_table(self, shapes: &[(usize, usize)], words: usize, bits: usize, writable: bool) -> usize {
        let costs = shapes.iter().map(|&(depth, width)| {
            let rows = words.div_ceil(depth);
            // A ROM's rows need no write enables, so their spare columns share blocks.
            let count = if writable { rows * bits.div_ceil(width) } else { (rows * bits).div_ceil(width) };
            (count * if self.is_ice40() { 128 } else { 256 } + (rows - 1) * bits, count)
        });
        costs.min().map_or(0, |(_, count)| count)
    }

    fn pixel_walker_blocks(self, sizes: &Sizes, has_bridge: bool) -> usize {
        let (shapes, format) = (self.shapes(), sizes.format);
        let copy = |shapes| self.blocks_for_table(shapes, format.nodes, format.node_bits(), sizes.writable);
        let table = match self {
            _ if self.uses_spram(Some(&TableFormat::PixelWalker(*sizes))) => 0,
            _ if self.is_ice40() => sizes.lanes * copy(shapes),
            _ => sizes.lanes / 2 * copy(&shapes[1..]) + sizes.lanes % 2 * copy(shapes),
        };
        let lane = sizes.lane_memories().into_iter().map(|(_, words, bits)| self.blocks_for(words, bits));
        let queue = if has_bridge { self.blocks_for(link::queue_bytes(sizes.frame_bytes()), 8) } else { 0 };
        table + sizes.lanes * lane.sum::<usize>() + queue
    }

    fn holds(self, sizes: &Sizes, hardware: &Hardware) -> bool {
        self.pixel_walker_blocks(sizes, hardware.board.is_some()) <= self.block_rams()
    }

    /// About how many block RAMs a model's core takes.
    fn blocks_needed(self, model: &Model, hardware: &Hardware) -> Result<usize, Error> {
        self.check_board(hardware)?;
        let design = backend::design(model, hardware)?;
        if hardware.backend == Backend::Unrolled {
            self.check_logic(model, crate::estimate_luts(model, 4))?;
        }
        let (mut count, mut counted) = (0, Vec::new());
        match &design.table {
            Some((TableFormat::PixelWalker(sizes), _)) => {
                count = self.pixel_walker_blocks(sizes, hardware.board.is_some());
                counted.extend(sizes.lane_memories().into_iter().map(|(name, ..)| name).chain(["nodes"]));
            }
            Some((format @ TableFormat::RowWalker(sizes), _)) => {
                let parts = format.parts().into_iter().skip(self.uses_spram(Some(format)).into());
                let in_blocks = parts.filter(|part| self.blocks_for(part.words, part.bits) > 0);
                let copy = in_blocks
                    .map(|part| self.blocks_for_table(self.shapes(), part.words, part.bits, sizes.writable));
                count = sizes.lanes * copy.sum::<usize>();
                count += hardware
                    .board
                    .map_or(0, |_| self.blocks_for(link::queue_bytes(design.interface.sample_bytes()), 8));
                counted.extend(["nodes", "leaves", "roots"]);
            }
            None => {}
        }
        let others = design.memories.iter().filter(|memory| !counted.contains(&memory.name));
        Ok(count
            + others
                .map(|&Memory { words, bits, copies, .. }| copies * self.blocks_for(words, bits))
                .sum::<usize>())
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
        if hardware.backend != Backend::Walker {
            return Err(Error::Invalid("only the walker's size follows from a count of nodes".into()));
        }
        let hardware = Hardware { capacity: None, whole_row: false, ..hardware.clone() };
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
        let (needed, room) = (self.blocks_needed(model, hardware)?, self.block_rams());
        // Synthesis makes logic of some of a video core's many small memories, so near the limit the tools decide.
        if needed <= room + hardware.video.map_or(0, |_| room / 6) {
            return Ok(());
        }
        Err(Error::DoesNotFit(format!(
            "the core does not fit the {self}: with {} nodes it needs about {needed} block RAMs, of {room}. \
             What would fit: {}",
            model.node_count(),
            self.ways_to_fit(model, hardware).join("; or ")
        )))
    }

    /// Changes, each of one option, after which the core's memories fit.
    fn ways_to_fit(self, model: &Model, hardware: &Hardware) -> Vec<String> {
        let fits = |device: Self, hardware: &Hardware| {
            device.blocks_needed(model, hardware).is_ok_and(|needed| needed <= device.block_rams())
        };
        let (trees, classes) =
            (model.trees().len(), model.first_stage().map_or(0, |_| model.classes().len()));
        let mut ways = Vec::new();
        if let Some(FrameSize { width, height }) = hardware.video {
            let narrower =
                |width: u32| Hardware { video: Some(FrameSize::new(width, height)), ..hardware.clone() };
            let widths = Vec::from_iter((128..width).step_by(32));
            let fitting = &widths[..widths.partition_point(|&width| fits(self, &narrower(width)))];
            ways.extend(fitting.last().map(|width| format!("--video {width}x{height}")));
            ways.push("a model with fewer --nodes or a smaller --charset".into());
        } else if let (false, Ok(each)) =
            (model.is_quantized(), self.node_budget(hardware, model.frame(), classes, trees))
        {
            ways.push(format!("{trees} trees of up to {each} nodes (`train --fit {self}` picks that)"));
        }
        let like = || hardware.clone();
        let changes = [
            ("--table ram", Hardware { table: TableKind::Ram, ..like() }),
            ("--table rom", Hardware { table: TableKind::Rom, capacity: None, ..like() }),
            ("no --capacity", Hardware { capacity: None, ..like() }),
            ("--bus-width 32", Hardware { bus_width: 32, whole_row: false, ..like() }),
            ("--backend walker", Hardware { backend: Backend::Walker, stage_depth: None, ..like() }),
            ("--vote host", Hardware { vote: crate::Vote::Host, ..like() }),
        ];
        let helpful = changes.into_iter().filter(|(_, changed)| changed != hardware && fits(self, changed));
        ways.extend(helpful.map(|(option, _)| option.to_owned()));
        let fewer_lanes = (1..hardware.lanes).rev().find(|&lanes| fits(self, &Hardware { lanes, ..like() }));
        ways.extend(fewer_lanes.map(|lanes| format!("--lanes {lanes}")));
        let larger = Self::ALL.iter().find(|&&device| fits(device, hardware));
        ways.extend(larger.map(|device| format!("--device {device}")));
        if model.is_quantized() {
            ways.push("a smaller model, from `quantize --max-loss` or fewer --score-bits".into());
        } else if ways.is_empty() {
            ways.push("a model with a smaller frame or fewer trees".into());
        }
        ways
    }

    /// Yosys would take long to find that so large a core does not fit. The count is rough, hence the margin.
    fn check_logic(self, model: &Model, luts: usize) -> Result<(), Error> {
        let (room, advice) = (self.part().luts, advice_on_logic(model));
        if luts <= room * if self == Self::Xc7 { 4 } else { 2 } {
            return Ok(());
        }
        let larger = Self::ALL.iter().find(|device| luts <= device.part().luts);
        Err(Error::DoesNotFit(format!(
            "the core does not fit the {self}: it needs about {luts} LUTs, of {room}. Try {advice}{}",
            larger.map_or(String::new(), |device| format!("; or --device {device}"))
        )))
    }

    fn check_board(self, hardware: &Hardware) -> Result<(), Error> {
        match (hardware.board, self) {
            (None, _) | (Some(Board::Icebreaker), Self::Up5k) => Ok(()),
            (Some(Board::Ulx3s | Board::Ulx3sV316), _) if self.family() == Family::Ecp5 => Ok(()),
            (Some(board), _) => Err(Error::Invalid(format!("the {board} does not carry the {self}"))),
        }
    }
}

/// What to try when an unrolled core has too much logic.
pub fn advice_on_logic(model: &Model) -> &'static str {
    match model.is_quantized() {
        true => "--backend walker, or a smaller model from `quantize --max-loss` or fewer --score-bits",
        false => "--backend walker, or fewer or smaller trees",
    }
}

/// The fewest blocks of one shape that hold a memory.
fn blocks(shapes: &[(usize, usize)], words: usize, bits: usize) -> usize {
    shapes.iter().map(|&(depth, width)| words.div_ceil(depth) * bits.div_ceil(width)).min().unwrap_or(0)
}
