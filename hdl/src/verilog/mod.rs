//! Prints a rust-hdl circuit as one flat module.
//!
//! rust-hdl's own printer drops Rust's precedence, leaves widths to chance and makes a module of each
//! flip-flop. This one gives every operand its exact width and folds away what a core does not use.

mod expr;
mod flatten;
mod fold;
mod print;
mod text;

use rust_hdl_core::prelude::{Block, check_all};

pub(crate) struct Module<'a> {
    pub name: &'a str,
    pub parameter: Option<String>,
    /// Ports that start with this are left out. The inputs among them are 0.
    pub omitted_ports: Option<&'a str>,
}

impl Module<'_> {
    pub fn print(&self, mut circuit: impl Block) -> String {
        circuit.connect_all();
        check_all(&circuit).expect("the circuit has no open signal and no loop");
        let mut netlist = flatten::flatten(&circuit, self.omitted_ports);
        fold::fold(&mut netlist);
        print::print(self, &netlist)
    }
}
