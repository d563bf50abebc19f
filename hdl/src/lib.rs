//! The tree-walker circuit in rust-hdl. It knows sizes, not models.
//!
//! This crate serves `glyphwalk-gen` and `glyphwalk-sim`, which are the ones to call.

mod bridge;
pub mod bus;
mod circuit;
pub mod netlist;
mod parts;
pub mod protocol;
mod simulator;
mod sizes;
mod verilog;

pub use simulator::Simulator;
pub use sizes::{Field, Format, NodeFields, Sizes};

/// The core as one Verilog-2005 module. A table in ROM is read from `NAME_nodes.hex`.
pub fn core_verilog(name: &str, sizes: &Sizes) -> String {
    let module = verilog::Module {
        name,
        parameter: (!sizes.writable).then(|| format!("NODES_FILE = \"{name}_nodes.hex\"")),
        omitted_ports: (!sizes.control).then_some("s_apb_"),
    };
    module.print(circuit::Core::new(sizes, &[]))
}

/// What a board's top level must know of the board.
pub struct BoardFacts {
    pub clock_hz: u32,
    pub has_esp32: bool,
    pub pin_file_extension: &'static str,
    pub pins: &'static str,
}

pub const ICEBREAKER: BoardFacts = BoardFacts {
    clock_hz: 12_000_000,
    has_esp32: false,
    pin_file_extension: "pcf",
    pins: include_str!("../boards/icebreaker.pcf"),
};

pub const ULX3S: BoardFacts = BoardFacts {
    clock_hz: 25_000_000,
    has_esp32: true,
    pin_file_extension: "lpf",
    pins: include_str!("../boards/ulx3s.lpf"),
};

/// The module `NAME_board`: a UART bridge round the core `NAME`, which must have registers.
pub fn board_verilog(name: &str, sizes: &Sizes, board: &BoardFacts) -> String {
    let module = verilog::Module {
        name: &format!("{name}_board"),
        parameter: None,
        omitted_ports: (!board.has_esp32).then_some("wifi_"),
    };
    module.print(bridge::Board::new(name, sizes, (board.clock_hz / protocol::link::BAUD) as usize))
}
