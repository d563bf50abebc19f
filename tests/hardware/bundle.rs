//! What `gen` writes.

use crate::bench::{Bench, LINT, TESTBENCH};
use crate::common;
use crate::models::Plan;

#[test]
fn ten_times_the_nodes_change_only_widths() {
    let verilog = |nodes| {
        let bench = Bench::new(&Plan::three(nodes).model());
        bench.run("gen -m m.gwm -o .");
        assert_eq!(bench.read("glyphwalk_nodes.hex").lines().count(), 3 * nodes);
        bench.read("glyphwalk.v").lines().count()
    };
    assert_eq!(verilog(2_000), verilog(20_000));
}

#[test]
fn two_cores_live_in_one_design_and_one_folder() {
    let bench = Bench::new(&Plan::small().model());
    Plan::three(30).model().save(bench.file("other.gwm")).unwrap();
    bench.run("gen -m m.gwm -o rtl --name digits");
    bench.run("gen -m other.gwm -o rtl --name letters --table ram --lanes 2");
    bench.shell("cd rtl; iverilog -g2005 -o both digits.v letters.v digits_tb.v letters_tb.v");
    bench.shell("cd rtl; yosys -q -p 'hierarchy -check' digits.v letters.v");
    assert!(bench.expect(2, "verify -m m.gwm --rtl rtl").1.contains("digits, letters; pick one with --name"));
    bench.run("verify -m m.gwm --rtl rtl --name digits --glyphs 100");
}

#[test]
fn the_same_model_gives_the_same_files() {
    let bench = Bench::new(&Plan::small().model());
    bench.run("gen -m m.gwm -o a --board icebreaker");
    bench.run("gen -m m.gwm -o b --board icebreaker");
    bench.shell("diff -r a b; ! grep -r '{{[A-Z_]*}}' a");
    assert!(bench.read("a/glyphwalk.md").contains("| 0x1c | CHECKSUM |"));
}

#[test]
fn bad_options_are_refused_and_nothing_is_written() {
    let bench = Bench::new(&Plan::small().model());
    for name in ["", "module", "logic", "clk", "9lives", "a b", "a;shell", "../up", "é", "a\"b"] {
        let message = common::refusal(bench.path(), &["gen", "-m", "m.gwm", "-o", "out", "--name", name]);
        assert!(message.contains("cannot name a core"), "{message}");
    }
    for (status, options, words) in [
        (2, "--lanes 0", "1 to 32 lanes"),
        (2, "--bus-width 24", "8, 16, 32, 64, 128 or 256"),
        (2, "--bus-width 512", "8, 16, 32, 64, 128 or 256"),
        (2, "--capacity 500", "only a table in RAM"),
        (1, "--table ram --capacity 100", "needs 120 nodes"),
    ] {
        let message = bench.expect(status, &format!("gen -m m.gwm -o out {options}")).1;
        assert!(message.contains(words), "{message}");
    }
    assert!(!bench.file("out").exists());
    assert!(bench.expect(2, "gen -m m.gwm -o m.gwm").1.contains("cannot make m.gwm"));
}

#[test]
fn a_forest_without_a_first_stage_walks_each_tree_once() {
    let bench = Bench::new(&Plan::small().model());
    for (forest, options) in [("xgboost", "--table ram --lanes 2"), ("sklearn_one_leaf", "")] {
        bench.import(forest, "m.gwm");
        bench.run(&format!("gen -m m.gwm -o . {options}"));
        assert!(bench.shell(&format!("{LINT} glyphwalk.v; {TESTBENCH}")).contains("PASS"));
        assert_eq!(bench.json(0, "verify -m m.gwm --rtl . --glyphs 300")["deferred"], 0);
    }
}

#[test]
fn an_outside_bus_model_drives_the_core() {
    let bench = Bench::new(&Plan::small().model());
    bench.run("gen -m m.gwm -o . --table ram --lanes 3 --bus-width 16");
    bench.write("bus_model.py", include_str!("bus_model.py"));
    assert!(bench.shell(" python3 bus_model.py").contains("TESTS=5 PASS=5"));
}
