//! The system on a chip of `examples/soc`, with the real driver on a simulated PicoRV32.

use crate::bench::Bench;

/// What the example reports.
fn run(bench: &Bench, arguments: &str) -> serde_json::Value {
    let (program, root) = (env!("CARGO_BIN_EXE_glyphwalk"), env!("CARGO_MANIFEST_DIR"));
    let command = format!("GLYPHWALK='{program}' python3 -B '{root}/examples/soc/soc.py' {arguments} --json");
    serde_json::from_str(&bench.shell(&command)).unwrap()
}

#[test]
fn the_cpu_and_the_core_agree_with_software_on_glyphs() {
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/manual/version-1");
    let bench = Bench::new(&glyphwalk::Model::load(format!("{stored}/pictures.gwm")).unwrap());
    let report = run(&bench, &format!("m.gwm '{stored}/digits.csv' --table ram --vote host --bus axi-lite"));
    assert_eq!(report["mismatches"], 0);
    assert!(report["samples"].as_u64().unwrap() > 10, "{report}");
}
