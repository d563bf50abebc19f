//! The C, the memory-mapped buses, and the system on a chip.

#[allow(dead_code, reason = "the hardware tests use the rest")]
#[path = "../hardware/bench.rs"]
mod bench;
#[path = "../common/mod.rs"]
mod common;
#[allow(dead_code, reason = "the hardware tests use the rest")]
#[path = "../hardware/models.rs"]
mod models;

mod avr;
mod buses;
mod c_driver;
mod c_model;
mod diagrams;
mod encoder;
mod ensembles;
mod retraining;
mod scanner;
mod system;
mod threshold;
