//! What circuits are built from. rust-hdl fixes widths when Rust is compiled, and a model fixes ours
//! when it is loaded, so these parts carry their widths as data.
//!
//! In an `update`, numbers never overflow, and an assignment keeps the bits that fit its target.
//! The simulation and the Verilog both follow that one rule. A difference may not fall below zero, so add
//! the modulus first. `hdl_gen` hides `to_bits` from the Verilog, so never put `!` before its result.

mod bus;
mod describe;
mod memory;
mod register;
mod wide;

pub(crate) use rust_hdl_core::prelude::*;
pub(crate) use rust_hdl_widgets::dff_setup;

pub(crate) use crate::sizes::{Sizes, bits_for};
pub(crate) use bus::{Bus, GetBit, Param, ToBits, Value, param, signed_param};
pub(crate) use describe::{BlockDescription, Describe, Description, Primitive, Type, circuit};
pub(crate) use memory::{Memory, file};
pub(crate) use register::{Flag, Register};
pub(crate) use wide::Wide;

pub(crate) fn many<T>(count: usize, make: impl FnMut() -> T) -> Vec<T> {
    std::iter::repeat_with(make).take(count).collect()
}

/// A value that only the simulation or the lowering needs.
pub(crate) struct Plain<T>(pub T);

impl<T> Logic for Plain<T> {
    fn update(&mut self) {}
}

impl<T> Block for Plain<T> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, _: &str, _: &mut dyn Probe) {}
}
