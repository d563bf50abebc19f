//! `--backend unrolled`.

use glyphwalk::forest::Choice;
use glyphwalk::{Backend, Bundle, FrameSize, Hardware, Model};

use crate::bench::{Bench, LINT, TESTBENCH};
use crate::ensembles::Ensemble;
use crate::models::Plan;
use crate::proof::{plant, proof_of};

const UNROLLED: &str = "-m m.gwm --backend unrolled";

/// Lints the core, and runs its testbench in Icarus.
fn checked(model: &Model, options: &str) -> Bench {
    let bench = Bench::new(model);
    bench.run(&format!("gen {UNROLLED} -o . {options}"));
    assert_eq!(bench.shell(&format!("{LINT} glyphwalk.v")), "", "{options}");
    assert!(bench.shell(TESTBENCH).contains("PASS"), "{options}");
    bench
}

#[test]
fn every_type_and_rule_is_proved_and_passes_its_testbench() {
    let small = Ensemble::SMALL;
    let sign = Ensemble { choice: Choice::SecondAbove(0.0), totals: 2, ..small };
    let cases = [
        (Ensemble { types: "u1 i2 u5 i9 q4.12 uq0.8", totals: 5, trees: 15, ..small }, "--bus-width row"),
        (Ensemble { types: "f32 u32 i32", trees: 6, depth: 3, ..sign }, "--bus-width row --stage-depth 1"),
        (Ensemble { types: "f32", trees: 4, seed: 2, ..sign }, "--scores --stage-depth 99"),
        (Ensemble { totals: 2, shares: true, trees: 3, depth: 5, largest: 100, ..small }, "--bus-width 8"),
        (Ensemble { trees: 4, largest: 900, shares: true, ..small }, "--scores --bus-width 16"),
        (
            Ensemble { choice: Choice::Values, totals: 2, trees: 4, largest: 1 << 40, ..small },
            "--bus-width row",
        ),
        (Ensemble { trees: 1, depth: 0, ..small }, ""),
        (Ensemble { trees: 1, depth: 0, ..sign }, ""),
        (Ensemble { totals: 1, trees: 1, ..small }, ""),
    ];
    for (ensemble, options) in cases {
        let model = ensemble.model();
        assert_eq!(proof_of(&checked(&model, options), &model), "", "{ensemble:?}");
    }
}

#[test]
fn a_sample_a_clock_at_the_stated_latency() {
    let bench = Bench::new(&Ensemble::USUAL.model());
    let latency = |options: &str| {
        bench.run(&format!("gen {UNROLLED} --bus-width row -o . {options}"));
        let manifest: serde_json::Value = serde_json::from_str(&bench.read("glyphwalk.json")).unwrap();
        manifest["interface"]["latency"].as_u64().unwrap()
    };
    let [fast, short, usual] = ["--stage-depth 1", "--stage-depth 99", ""].map(latency);
    assert!(short == 2 && short < usual && usual < fast, "{short} {usual} {fast}");
    let report = bench.json(0, "verify -m m.gwm --rtl . --prove --glyphs 2000");
    assert_eq!(report["cycles"], report["glyphs"].as_u64().unwrap() + usual, "{report:#}");
    assert!(report["proved"].as_str().unwrap().contains("every input, however it is stalled"));
}

#[test]
fn pixel_trees_go_round_again_for_their_shifts() {
    // The first tree is large enough to keep its leaves in a memory.
    let model = Plan { nodes: vec![260, 30, 0], ..Plan::small() }.model();
    let bench = checked(&model, "--bus-width row");
    let report = bench.json(0, "verify -m m.gwm --rtl . --glyphs 1000 --prove");
    let [glyphs, deferred, cycles] =
        ["glyphs", "deferred", "cycles"].map(|key| report[key].as_u64().unwrap());
    let each = bench.clocks_of_a_deferral();
    assert!(deferred > 100 && cycles.abs_diff(glyphs + deferred * each) < 2 * each, "{each} {report:#}");

    let model =
        Plan { frame: FrameSize::new(1, 5), nodes: vec![4; 7], quorum: 3, chains: true, ..Plan::small() }
            .model();
    let bench = checked(&model, "--bus-width 8");
    assert_eq!(proof_of(&bench, &model), "");
    bench.write("glyphwalk.v", &plant(&bench.read("glyphwalk.v"), "---- Trees", "frame[", "!frame["));
    assert!(proof_of(&bench, &model).contains("tree 0 is the model's: the core reaches leaf"));
}

#[test]
fn a_forest_of_floats_gives_its_leaves() {
    let bench = Bench::new(&Plan::small().model());
    bench.import("xgboost_binary", "m.gwm");
    let model = Model::load(bench.file("m.gwm")).unwrap();
    assert_eq!(proof_of(&checked(&model, ""), &model), "");
}

#[test]
fn the_verilog_grows_as_the_model_and_one_too_large_is_refused_at_once() {
    let mut hardware = Hardware::default();
    hardware.backend = Backend::Unrolled;
    let model = |trees| {
        Ensemble {
            types: "u16 u16 u16 u16 u16 u16 u16 u16",
            trees,
            depth: 8,
            largest: 1 << 16,
            ..Ensemble::SMALL
        }
        .model()
    };
    let [small, large] =
        [10, 40].map(|trees| Bundle::core_only(&model(trees), &hardware).unwrap().verilog().len());
    assert!(large < 5 * small, "{small} {large}");
    let refusal = glyphwalk::Device::Up5k.check_fit(&model(40), &hardware).unwrap_err().to_string();
    assert!(refusal.contains("LUTs, of 5280") && refusal.contains("--backend walker"), "{refusal}");
}
