//! A `build.rs` that turns the package's `forest.onnx` into Verilog, and into a model for the host to embed.
//! Copy it, and list glyphwalk under `[build-dependencies]`.

use std::path::PathBuf;

use glyphwalk::{Bundle, Hardware, ImportOptions, import};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let out = PathBuf::from(std::env::var_os("OUT_DIR").ok_or("Cargo sets OUT_DIR for a build script")?);
    println!("cargo::rerun-if-changed=forest.onnx");

    let imported = import("forest.onnx", &ImportOptions::default())?;
    for warning in &imported.warnings {
        println!("cargo::warning={warning}");
    }
    let mut hardware = Hardware::default();
    hardware.name = "forest".into();
    Bundle::new(&imported.model, &hardware)?.write(out.join("rtl"))?;
    imported.model.save(out.join("forest.gwm"))?;
    Ok(())
}
