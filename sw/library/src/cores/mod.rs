//! A model's core: its files, its comparison with software, and its size and speed.

mod generate;
#[cfg(feature = "simulate")]
mod samples;
#[cfg(feature = "simulate")]
mod synthesize;
#[cfg(feature = "simulate")]
mod verify;

pub use generate::{CoreFiles, GenerateOptions, generate};
#[cfg(feature = "simulate")]
pub use {
    samples::Samples,
    synthesize::{SynthesisOptions, synthesize},
    verify::{Core, VerifyOptions, assert_verified, verify},
};
