//! The generated core, in Verilator, Icarus, Yosys, nextpnr and cocotb.

#[path = "../common/mod.rs"]
mod common;

mod bench;
mod bundle;
mod engines;
mod faults;
mod models;
mod property;
mod serial;
mod synth;
mod verilog;
mod vote;
