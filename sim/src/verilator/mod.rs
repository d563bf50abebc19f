//! The emitted Verilog, compiled by Verilator and driven through a pair of pipes.

mod build;
mod simulation;

pub(crate) use build::{Build, check_tools};
pub(crate) use simulation::{Conditions, Simulation};
