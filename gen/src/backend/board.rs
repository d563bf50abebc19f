//! A walker on a board: the files of its serial bridge.

use glyphwalk_hdl::SampleBus;
use glyphwalk_hdl::netlist::SourceFile;

use crate::design::Design;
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
