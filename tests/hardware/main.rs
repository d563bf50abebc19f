//! The generated core, in Verilator, Icarus, Yosys, nextpnr and cocotb.

#[path = "../common/mod.rs"]
mod common;

mod bench;
mod bundle;
mod diagrams;
mod engines;
mod ensembles;
mod faults;
mod framing;
mod models;
mod options;
mod proof;
mod property;
mod replacing;
mod row_models;
mod row_walker;
mod screens;
mod serial;
mod synth;
mod unrolled;
mod user_bits;
mod verilog;
mod video;
mod vote;
mod watching;
