//! Simulates the Verilog in a folder, and compares every result with the model's. It needs Verilator.
//!
//!     cargo run --example verify_core -- MODEL FOLDER

use glyphwalk::{Core, CoreFiles, Model, Silent, VerifyOptions, verify};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let args = Vec::from_iter(std::env::args_os().skip(1));
    let [model, folder] = &args[..] else { return Err("usage: verify_core MODEL FOLDER".into()) };

    let mut options = VerifyOptions::default();
    options.core = Core::Files(CoreFiles { folder: folder.into(), name: None });
    let report = verify(&Model::load(model)?, &options, &Silent)?;
    println!("{} samples, {} mismatches", report.glyphs, report.mismatches);
    match report.checks.into_iter().find_map(|check| check.failure) {
        Some(failure) => Err(failure.summary.into()),
        None => Ok(()),
    }
}
