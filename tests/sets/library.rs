//! The programs in examples/ do what the command line does.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::{WorkDir, common};

/// `cargo test` has built the examples, unless it was asked for this test program alone.
static EXAMPLES: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_BIN_EXE_glyphwalk")).with_file_name("examples");
    assert!(folder.join("build_script").exists(), "run `cargo build --examples` first");
    folder
});

fn example(dir: &WorkDir, line: &str) -> String {
    let mut words = line.split(' ');
    let mut command = Command::new(EXAMPLES.join(words.next().unwrap()));
    let output =
        command.args(words).current_dir(dir.0.path()).env("OUT_DIR", dir.path("out")).output().unwrap();
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn forest() -> WorkDir {
    let dir = WorkDir::new();
    dir.fetch("sklearn_ties.csv");
    dir.write("forest.onnx", crate::gunzip(&crate::fixtures().join("sklearn_ties.onnx.gz")));
    dir.run("import forest.onnx -o m.gwm");
    dir
}

#[test]
fn a_program_classifies_on_either_engine() {
    let dir = forest();
    let labels = dir.run("classify sklearn_ties.csv -m m.gwm");
    assert_eq!(example(&dir, "classify m.gwm sklearn_ties.csv"), labels);
    assert_eq!(example(&dir, "classify m.gwm sklearn_ties.csv verilator"), labels);

    dir.write("row.csv", "2,1,1,3,4\n");
    let result = &dir.json("classify row.csv -m m.gwm")["results"][0];
    let expected =
        format!("{} ({:.2})\n", result["label"].as_str().unwrap(), result["confidence"].as_f64().unwrap());
    assert_eq!(example(&dir, "one_row forest.onnx 2 1 1 3 4"), expected);
}

#[test]
fn a_build_script_emits_verilog_that_verifies() {
    let dir = forest();
    assert_eq!(example(&dir, "build_script"), "cargo::rerun-if-changed=forest.onnx\n");
    assert!(dir.read("out/forest.gwm") == dir.read("m.gwm") && dir.path("out/rtl/forest.v").exists());
    assert_eq!(dir.json("verify sklearn_ties.csv -m out/forest.gwm --rtl out/rtl")["mismatches"], 0);
}

#[test]
fn a_program_builds_quantizes_and_walks_a_forest() {
    let printed = example(&WorkDir::new(), "forest");
    let lines = Vec::from_iter(printed.lines());
    assert_eq!(lines[..2], ["well", "fever"]);
    // 37.5 in quarters.
    assert!(lines.len() == 3 && lines[2].contains("150"), "{printed}");
}

#[test]
fn a_program_reads_a_page() {
    let dir = WorkDir::new();
    common::write_font(dir.0.path());
    let text = "Trees read fixed pitch print,\nand keep each column in place.\n";
    let mut draw = Command::new("convert");
    draw.current_dir(dir.0.path()).args(["-font", "mono.ttf", "-pointsize", "44", &format!("label:{text}")]);
    assert!(draw.args(["-bordercolor", "white", "-border", "80", "page.png"]).status().unwrap().success());
    assert_eq!(example(&dir, "read_page page.png"), text);
}

#[test]
fn programs_train_verify_and_synthesize_as_the_command_does() {
    let dir = WorkDir::new();
    common::write_font(dir.0.path());
    example(&dir, "train_digits mono.ttf digits.gwm");
    dir.run("train --font mono.ttf --charset 0123456789 --fit up5k -o command.gwm");
    assert!(dir.read("digits.gwm") == dir.read("command.gwm"));

    dir.run("gen -m digits.gwm -o rtl");
    let samples = &dir.json("verify -m digits.gwm --rtl rtl")["glyphs"];
    assert_eq!(example(&dir, "verify_core digits.gwm rtl"), format!("{samples} samples, 0 mismatches\n"));

    let dir = forest();
    let size = dir.json("synth -m m.gwm --device gw2a");
    let expected = format!("{} LUTs, {} block RAMs\n", size["luts"], size["block_rams"]);
    assert_eq!(example(&dir, "synthesize m.gwm gw2a"), expected);
}
