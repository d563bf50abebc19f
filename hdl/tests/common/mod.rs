//! Runs the Verilog tools on the text of a module named `top`.

use std::fs;
use std::path::Path;
use std::process::Command;

/// What a program prints. It must succeed.
pub fn run(folder: &Path, program: &str, args: &[&str]) -> String {
    let output = Command::new(program).args(args).current_dir(folder).output();
    let output = output.unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
    assert!(output.status.success(), "{program}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// What Icarus prints for a testbench with this body.
pub fn simulate(verilog: &str, bench: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("top.v"), verilog).unwrap();
    fs::write(
        folder.path().join("bench.v"),
        format!("`timescale 1ns / 1ps\nmodule bench;\n{bench}\nendmodule\n"),
    )
    .unwrap();
    run(folder.path(), "iverilog", &["-g2005", "-o", "bench", "top.v", "bench.v"]);
    run(folder.path(), "vvp", &["-n", "bench"])
}

pub fn lint(verilog: &str, options: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("top.v"), verilog).unwrap();
    run(folder.path(), "verilator", &[&["--lint-only", "-Wall", "top.v"], options].concat());
}
