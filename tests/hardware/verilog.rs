//! The emitted Verilog as its readers and their tools meet it.

use std::path::PathBuf;

use crate::bench::{Bench, LINT};
use crate::models::Plan;

/// Runs a shell command with the newer Verilator and Yosys that `tests/tools` installs.
pub fn with_newer_tools(bench: &Bench, command: &str) -> String {
    let default = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("target/newer-tools");
    let tools = std::env::var_os("GLYPHWALK_NEWER_TOOLS").map_or_else(default, PathBuf::from).join("bin");
    assert!(tools.join("verilator").is_file(), "{} is missing; tests/run installs it", tools.display());
    bench.shell(&format!("export PATH='{}':\"$PATH\"; {command}", tools.display()))
}

#[test]
fn the_file_has_a_header_a_module_for_each_part_and_a_comment_on_each_port() {
    let bench = Bench::new(&Plan::three(500).model().with_origin("a font\nendmodule"));
    bench.run("gen -m m.gwm -o . --name digits --table ram --lanes 3");
    let verilog = bench.read("digits.v");
    for words in
        ["// Model: m.gwm\n// Origin: a font\n// endmodule\n", "for any purpose", "`timescale", "= -12'd1;"]
    {
        assert!(verilog.contains(words), "{words}");
    }
    let modules: Vec<_> =
        verilog.lines().filter_map(|line| line.strip_prefix("module ")?.split(' ').next()).collect();
    assert!(
        modules[0] == "digits" && modules[1..].iter().all(|name| name.starts_with("digits_")),
        "{modules:?}"
    );
    for part in ["digits_pixel_buffer", "digits_node_memory", "digits_walker", "digits_lane"] {
        assert_eq!(modules.iter().filter(|name| name.starts_with(part)).count(), 1, "{modules:?}");
    }
    for line in verilog.lines() {
        let is_port = line.starts_with("    input ") || line.starts_with("    output ");
        assert!(
            line.len() <= 100 && !line.contains("(1'b1)") && (!is_port || line.contains("// ")),
            "{line}"
        );
    }
    for attribute in ["axis:1.0 s_axis TDATA", "apb:1.0 s_apb PSLVERR", "POLARITY ACTIVE_HIGH", "ramstyle"] {
        assert!(verilog.contains(attribute), "{attribute}");
    }
    // The one warning that is turned off is about having several modules in a file.
    assert_eq!(verilog.matches("lint_off").count(), verilog.matches("lint_off DECLFILENAME").count());
}

#[test]
fn a_core_may_be_named_like_its_own_signals_and_parts() {
    let bench = Bench::new(&Plan::small().model());
    for name in ["walker", "walking", "unused", "reset", "words", "QUORUM"] {
        bench.run(&format!("gen -m m.gwm -o . --name {name} --board icebreaker"));
        bench.shell(&format!("{LINT} {name}.v; {LINT} {name}_board.v {name}.v"));
    }
}

#[test]
fn newer_tools_lint_and_synthesise_it_and_it_starts_from_any_state() {
    let bench = Bench::new(&Plan::small().model());
    bench.run("gen -m m.gwm -o . --name voting --vote core");
    bench.run("gen -m m.gwm -o . --name bridged --board ulx3s");
    bench.run("gen -m m.gwm -o . --table ram --lanes 2");
    assert!(!bench.read("glyphwalk.v").contains("initial"));
    bench.write("timed.v", "`timescale 1ps / 1ps\nmodule timed;\nendmodule\n");
    for files in ["voting.v", "bridged_board.v bridged.v", "--top-module glyphwalk glyphwalk.v timed.v"] {
        with_newer_tools(&bench, &format!("{LINT} {files}"));
    }
    let log = with_newer_tools(&bench, "yosys -p 'synth_ice40 -top glyphwalk; check -assert' glyphwalk.v");
    assert!(log.contains("mapping memory glyphwalk.nodes.node_memory.copy0"), "{log}");

    bench.write("power_up.v", include_str!("power_up.v"));
    let build = "verilator --binary -Wno-lint --x-assign unique --x-initial unique --top-module power_up \
                 -MAKEFLAGS 'OPT_FAST= OPT_GLOBAL=' power_up.v glyphwalk_tb.v glyphwalk.v";
    let run =
        "for seed in $(seq 40); do obj_dir/Vpower_up +verilator+rand+reset+2 +verilator+seed+$seed; done";
    let log = with_newer_tools(&bench, &format!("{build}; {run}"));
    assert_eq!(["PASS", "EMPTY"].map(|word| log.matches(word).count()), [40, 40], "{log}");
}

#[test]
fn each_revision_of_the_ulx3s_has_its_own_pin_for_the_esp32() {
    let bench = Bench::new(&Plan::small().model());
    for (board, esp32) in [("ulx3s", "L2"), ("ulx3s-v3.1.6", "F1")] {
        bench.run(&format!("gen -m m.gwm -o . --board {board}"));
        let pins = bench.read("glyphwalk.lpf");
        let located = pins.lines().filter(|line| line.starts_with("LOCATE"));
        let sites: Vec<_> = located.filter_map(|line| line.split('"').nth(3)).collect();
        assert_eq!(sites, ["G2", "D6", "M1", "L4", esp32]);
    }
}
