//! A netlist with explicit widths, and its printer to Verilog-2005.
//!
//! An [`Expr`] is a value of some width, a [`Module`] names values and holds them in registers and
//! memories, and a [`SourceFile`] prints a module with all that it instantiates. There is one clock, `clk`.
//!
//! Building never panics. The first mistake is kept, and [`SourceFile::print`] returns it.

mod arithmetic;
mod body;
mod clocked;
mod expr;
mod file;
mod hoist;
mod instance;
mod interfaces;
mod layout;
mod logic;
mod memory;
mod module;
mod names;
mod text;
mod usage;

pub use expr::Expr;
pub use file::SourceFile;
pub use instance::Outputs;
pub use memory::{Contents, Memory, MemoryId};
pub use module::Module;
pub use names::is_keyword;

/// Why a circuit cannot be printed. It is a fault in the circuit's description, not in a user's input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub(crate) String);

impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
