//! A walker on a board: the files of its serial bridge, and what the host at the other end learns of it.

use glyphwalk_hdl::netlist::SourceFile;
use glyphwalk_hdl::protocol::{IDENTITY, ROW_IDENTITY, register};
use glyphwalk_hdl::{Format, RowSizes, SampleBus, Sizes};

use super::{TableFormat, pixel_walker, row_walker};
use crate::design::Design;
use crate::interface::Interface;
use crate::{Board, Error, Hardware};

/// Adds the top level and the pins, if there is a board.
pub(super) fn add_files(
    file: &SourceFile<'_>,
    hardware: &Hardware,
    design: &mut Design,
) -> Result<(), Error> {
    if let Some(board) = hardware.board.map(Board::facts) {
        let bus =
            SampleBus { width: design.interface.bus_width, sample_bytes: design.interface.sample_bytes() };
        design.files.push(("_board.v".into(), glyphwalk_hdl::board_verilog(file, bus, board)?));
        design.files.push((format!(".{}", board.pin_file_extension), board.pins.into()));
    }
    Ok(())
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

    /// The ports of the core behind a board's bridge.
    pub(crate) fn interface(&self) -> Interface {
        match self {
            Self::PixelWalker(sizes) => pixel_walker::interface(sizes),
            Self::RowWalker(sizes) => row_walker::interface(sizes),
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
