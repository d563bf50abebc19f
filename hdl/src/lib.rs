//! The tree-walker circuit in rust-hdl. It knows sizes, not models.
//!
//! This crate serves `glyphwalk-gen` and `glyphwalk-sim`, which are the ones to call.

mod circuit;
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
