//! From a rust-hdl circuit to a netlist, with a module for each block.
//!
//! rust-hdl's own printer drops Rust's precedence, leaves widths to chance and makes a module of each
//! flip-flop. Here its syntax trees are read with the meaning that they have in Rust. Constants are carried
//! across ports, and ports that are constant or unread are dropped, so a core holds only what it uses.

mod emit;
mod fold;
mod reader;
#[cfg(test)]
mod tests;
mod unit;

use rust_hdl_core::prelude::{Block, check_all};

use crate::netlist::{Error, Module};
use crate::parts::{Describe, Description};
use unit::Unit;

#[derive(Clone, Copy, Default)]
pub(crate) struct Options<'a> {
    /// Ports that start with this are left out. The inputs among them are 0.
    pub omitted_ports: Option<&'a str>,
    /// Registers are 0 at power-up, which only an FPGA can honour.
    pub starts_at_zero: bool,
}

pub(crate) fn lower(mut circuit: impl Block + Describe, options: Options<'_>) -> Result<Module, Error> {
    circuit.connect_all();
    check_all(&circuit).map_err(|fault| Error(format!("the circuit is not well formed: {fault:?}")))?;
    let Description::Block(block) = circuit.describe() else {
        return Err(Error("only a block can be a module".into()));
    };
    let mut top = Unit::new(block, "");
    top.fix_ports(options.omitted_ports);
    while top.carry_constants()? {}
    while top.find_needs() {}
    Ok(top.module(options))
}
