//! The wrappers, in Icarus, Verilator's lint and cocotb. `hdl/tests/bus_formal.rs` proves their handshakes.

use glyphwalk::FrameSize;

use crate::bench::{Bench, LINT};
use crate::ensembles::Ensemble;
use crate::models::Plan;

pub fn tiny() -> Plan {
    Plan { frame: FrameSize::new(9, 9), nodes: vec![4; 2], ..Plan::small() }
}

/// Generates a core behind a bus, lints it, and runs its own testbench.
fn check(bench: &Bench, bus: &str, options: &str) {
    bench.run(&format!("gen -m m.gwm -o {bus} --bus {bus} {options}"));
    let top = format!("glyphwalk_{}", bus.replace('-', "_"));
    let log = bench.shell(&format!(
        "cd {bus}; {LINT} --top-module {top} {top}.v glyphwalk.v
         iverilog -g2005 -o tb glyphwalk_tb.v glyphwalk_tb_host.v {top}.v glyphwalk.v; vvp tb"
    ));
    assert!(log.contains("PASS"), "{bus} {options}: {log}");
    assert!(bench.read(&format!("{bus}/glyphwalk.md")).contains(&format!("Instantiate `{top}`")));
}

#[test]
fn frames_pass_through_either_bus_at_any_stream_width() {
    let bench = Bench::new(&tiny().model());
    check(&bench, "wishbone", "--bus-width 8 --table ram");
    check(&bench, "axi-lite", "--bus-width 64 --dma");
}

#[test]
fn features_of_any_type_are_picked_out_of_their_c_elements() {
    let bench = Bench::new(
        &Ensemble { types: &["u1", "i5", "u12", "q3.4", "u3"], trees: 3, ..Ensemble::BOOSTED }.model(),
    );
    check(&bench, "wishbone", "--backend unrolled --bus-width 8 --scores --dma");
    check(&bench, "axi-lite", "--backend unrolled --bus-width row");
}

#[test]
fn outside_bus_models_drive_both_wrappers_under_random_stalls() {
    for bus in ["axi-lite", "wishbone"] {
        let bench = Bench::new(&tiny().model());
        bench.run(&format!("gen -m m.gwm -o . --bus {bus} --dma --table ram"));
        bench.write("bus_models.py", include_str!("bus_models.py"));
        let log = bench.shell("python3 bus_models.py");
        assert!(log.contains("TESTS=4 PASS=4"), "{log}");
    }
}

#[test]
fn dma_needs_a_bus() {
    let (_, error) = Bench::new(&tiny().model()).expect(2, "gen -m m.gwm -o rtl --dma");
    assert!(error.contains("needs --bus"), "{error}");
}

#[test]
fn litex_runs_the_driver_on_its_default_cpu_which_has_a_data_cache() {
    check_litex("vexriscv");
}

#[test]
fn litex_runs_the_driver_on_a_picorv32_which_knows_no_err() {
    check_litex("picorv32");
}

fn check_litex(cpu: &str) {
    let bench = Bench::new(&tiny().model());
    bench.run("gen -m m.gwm -o wishbone --name first --bus wishbone --dma --c");
    bench.run("gen -m m.gwm -o axi --name second --bus axi-lite --dma --c --vote core");
    bench.write("firmware.c", include_str!("litex_firmware.c"));
    bench.write("watcher.v", include_str!("litex_watcher.v"));
    bench.write("design.py", include_str!("litex_design.py"));
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/soc");
    bench.shell(&format!("PYTHONPATH='{example}':\"$PYTHONPATH\" python3 -B design.py {cpu}"));
    let map = bench.read("build/csr.csv");
    assert!(map.contains("memory_region,first,0x90000000,4096,io"), "{map}");
    assert!(map.contains("memory_region,second,") && map.contains("constant,first_interrupt,"), "{map}");
    let log = bench.shell("cd build/gateware; iverilog -g2012 -s watcher -o tb ../../watcher.v system.v $(cat ../../sources.txt)
         timeout 300 vvp tb");
    assert!(log.contains("failures 0"), "{log}");
}
