//! `synth`, `train --fit` and `verify --netlist`.

use glyphwalk_gen::{Device, Hardware};

use crate::bench::Bench;
use crate::common;
use crate::ensembles::Ensemble;
use crate::models::Plan;
use crate::verilog::with_newer_tools;

#[test]
fn a_model_too_large_is_refused_with_what_would_fit() {
    let bench = Bench::new(&Plan::three(2000).model());
    // With no tool on PATH, the answer cannot have come from a synthesis run.
    let output = common::glyphwalk(bench.path())
        .args(["synth", "-m", "m.gwm", "--device", "up5k"])
        .env("PATH", "")
        .output();
    let output = output.unwrap();
    assert_eq!(output.status.code(), Some(1));
    for advice in ["does not fit the up5k", "3 trees of up to", "--table ram", "--device ecp5-25f"] {
        assert!(String::from_utf8_lossy(&output.stderr).contains(advice), "{output:?}");
    }
    assert!(bench.expect(2, "synth -m m.gwm --device hx8k --board ulx3s").1.contains("does not carry"));
    Device::Ecp5_85f.check_fit(&glyphwalk_model::Model::builtin(), &Hardware::default()).unwrap();
}

#[test]
fn the_node_budget_is_the_most_that_passes_and_it_routes() {
    let (plan, hardware) = (Plan::three(1), Hardware::default());
    // The larger devices have the ECP5's shapes of block RAM, and only more of them.
    for device in [Device::Up5k, Device::Hx8k, Device::Ecp5_25f] {
        let budget = device.node_budget(&hardware, plan.frame, plan.classes, 3).unwrap();
        device.check_fit(&Plan::three(budget).model(), &hardware).unwrap();
        device.check_fit(&Plan::three(budget + 1).model(), &hardware).unwrap_err();
    }
    let budget = Device::Hx8k.node_budget(&hardware, plan.frame, plan.classes, 3).unwrap();
    let bench = Bench::new(&Plan::three(budget).model());
    let report = bench.json(0, "synth -m m.gwm --device hx8k --glyphs 500 -o out");
    for memory in ["nodes.node_memory.copy0", "lane0.pixel_buffer.words"] {
        let mapped = format!("core.{memory} via $__ICE40_RAM4K_");
        assert!(bench.read("out/glyphwalk_yosys.log").contains(&mapped), "{memory}");
    }
    assert!((28..=32).contains(&report["block_rams"].as_u64().unwrap()), "{report:#}");
    let [mhz, cycles, rate] =
        ["fmax_mhz", "cycles_per_glyph", "glyphs_per_second"].map(|key| report[key].as_f64().unwrap());
    // Each bound on a size or a clock in this file is about 5% from what was measured.
    assert!(report["luts"].as_u64().unwrap() <= 465, "{report:#}");
    assert!(mhz > 98.0 && (mhz * 1e6 / cycles - rate).abs() < 2.0, "{report:#}");
}

#[test]
fn train_picks_the_budget() {
    let bench = Bench::new(&Plan::small().model());
    common::write_font(bench.path());
    let train = "train --font mono.ttf --charset 0123456789OIl --trees 12 -o m.gwm";
    assert!(bench.expect(2, &format!("{train} --lanes 2")).1.contains("--fit"));
    bench.run(&format!("{train} --fit up5k"));
    let model = glyphwalk_model::Model::load(bench.file("m.gwm")).unwrap();
    let budget =
        Device::Up5k.node_budget(&Hardware::default(), model.frame(), model.classes().len(), 12).unwrap();
    assert_eq!(model.trees().iter().map(|tree| tree.nodes.len()).max(), Some(budget));
    Device::Up5k.check_fit(&model, &Hardware::default()).unwrap();
}

#[test]
fn the_icebreaker_bitstream_builds_with_its_table_in_spram() {
    let bench = Bench::new(&Plan::three(2000).model());
    let report = bench.json(0, "synth -m m.gwm --board icebreaker --table ram -o out --glyphs 200");
    let [luts, mhz] = ["luts", "fmax_mhz"].map(|key| report[key].as_f64().unwrap());
    assert!(report["sprams"] == 3 && luts <= 965.0 && mhz > 33.0, "{report:#}");
    assert!(bench.shell("iceunpack out/glyphwalk.bin | grep device").contains("5k"));
}

#[test]
fn the_ulx3s_bitstream_builds() {
    let bench = Bench::new(&Plan::small().model());
    let report = bench.json(0, "synth -m m.gwm --board ulx3s --device ecp5-25f --glyphs 200");
    let [luts, mhz] = ["luts", "fmax_mhz"].map(|key| report[key].as_f64().unwrap());
    assert!(luts <= 1310.0 && mhz > 68.0, "{report:#}");
    bench.shell("grep -q LFE5U-25F-6CABGA381 glyphwalk-ulx3s/glyphwalk.bit");
}

#[test]
fn the_netlist_equals_software_and_a_fault_in_it_shows() {
    let bench = Bench::new(&Plan::small().model());
    bench.run("gen -m m.gwm -o .");
    bench.run("verify -m m.gwm --rtl . --netlist --glyphs 300");
    // Yosys defines SYNTHESIS, and Verilator does not.
    let line = "assign m_axis_tlast = collector_last;";
    bench.replace(
        "glyphwalk.v",
        line,
        &format!("\n`ifdef SYNTHESIS\nassign m_axis_tlast = 1'b1;\n`else\n{line}\n`endif"),
    );
    bench.run("verify -m m.gwm --rtl . --glyphs 300");
    bench.expect(1, "verify -m m.gwm --rtl . --netlist --glyphs 300");
}

#[test]
fn the_ecp5_netlist_equals_software_with_its_table_in_block_ram() {
    let bench = Bench::new(&Plan { nodes: vec![200; 3], ..Plan::small() }.model());
    bench.run("verify -m m.gwm --table ram --netlist --device ecp5-25f --glyphs 100");
    assert!(bench.expect(2, "verify -m m.gwm --netlist --device xc7").1.contains("iCE40 or an ECP5"));
}

#[test]
fn an_unrolled_core_is_small_and_fast_and_goes_to_every_family() {
    let bench = Bench::new(&Ensemble::USUAL.model());
    let synth = "synth -m m.gwm --backend unrolled --bus-width row --device";
    let report = bench.json(0, &format!("{synth} ecp5-25f"));
    let [luts, mhz] = ["core_luts", "fmax_mhz"].map(|key| report[key].as_f64().unwrap());
    assert!(report["post_route"] == true && (100.0..=117.0).contains(&luts) && mhz > 190.0, "{report:#}");

    let report = bench.json(0, &format!("{synth} gw2a"));
    assert!(report["post_route"] == false && report["fmax_mhz"].is_null(), "{report:#}");
    assert!((report["luts"].as_f64().unwrap() / luts - 1.0).abs() < 0.2, "{report:#}");
    assert!(bench.run(&format!("{synth} xc7")).contains("from Yosys alone"));
}

#[test]
fn a_newer_yosys_proves_a_core_and_feeds_an_older_nextpnr() {
    let bench = Bench::new(&Ensemble::USUAL.model());
    // Only Yosys is taken from among them, so that Verilator's build of this core is used again.
    with_newer_tools(&bench, r#"mkdir newer; ln -s "$(command -v yosys)" newer"#);
    let glyphwalk = format!("PATH=$PWD/newer:$PATH '{}'", env!("CARGO_BIN_EXE_glyphwalk"));
    let core = "-m m.gwm --backend unrolled --bus-width row";
    assert!(bench.shell(&format!("{glyphwalk} synth {core} --device hx8k")).contains("MHz, post-route"));
    assert!(bench.shell(&format!("{glyphwalk} verify {core} --prove")).contains("proved "));
}
