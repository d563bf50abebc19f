//! Random models, in random shapes, under random stalls, equal software.

use glyphwalk_gen::{Board, Bundle, Hardware, Stimulus, TableKind};
use glyphwalk_infer::{Engine, SoftEngine};
use glyphwalk_model::FrameSize;
use glyphwalk_sim::{CoreEngine, Verification};
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::bench::{Bench, LINT, TESTBENCH};
use crate::models::Plan;

/// The first cases are the corners: one leaf, one node, a deep chain, and counts around powers of two.
fn case(seed: u64) -> (Plan, Hardware) {
    let random = &mut StdRng::seed_from_u64(seed);
    let corners: [&[usize]; 8] = [&[0], &[1], &[150], &[0, 5, 0], &[127], &[64, 64], &[128, 1], &[2; 33]];
    let nodes = corners.get(seed as usize).map(|nodes| nodes.to_vec()).unwrap_or_else(|| {
        let trees = *[1, 2, 3, 4, 5, 7, 8, 9, 16].choose(random).unwrap();
        (0..trees).map(|_| *[0, 1, 2, 3, 15, 16, 17, 31, 32, 33, 70].choose(random).unwrap()).collect()
    });
    let frames =
        [(1, 1), (1, 9), (9, 1), (2, 2), (8, 8), (5, 13), (16, 16), (17, 15), (33, 7), (24, 40), (257, 1)];
    let (width, height) = *frames.choose(random).unwrap();
    let plan = Plan {
        frame: if seed == 2 { FrameSize::new(257, 3) } else { FrameSize::new(width, height) },
        classes: *[1, 2, 3, 4, 127, 128, 255, 256, 700].choose(random).unwrap(),
        chains: seed == 2 || random.random_bool(0.2),
        quorum: random.random_range(1..=nodes.len() as u16),
        nodes,
        seed,
    };
    let mut hardware = Hardware::default();
    hardware.lanes = *[1, 1, 2, 3, 4, 5].choose(random).unwrap();
    hardware.bus_width = 8 << random.random_range(0..6);
    hardware.table = *[TableKind::Rom, TableKind::Ram].choose(random).unwrap();
    hardware.board = random.random_bool(0.3).then_some(Board::Ulx3s);
    (plan, hardware)
}

/// `GLYPHWALK_CASES` asks for a longer run.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("GLYPHWALK_CASES").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn verilator_equals_software() {
    for seed in seeds(8) {
        let (plan, hardware) = case(seed);
        let model = plan.model();
        let bundle = Bundle::core_only(&model, &hardware).unwrap();
        let mut verification = Verification::new(&model, &bundle);
        verification.seed = seed;
        let report = verification.run_own(600).unwrap();
        assert!(report.passed() && report.mismatches == 0, "{plan:?} {hardware:?} {report:#?}");
        assert_eq!(report.coverage.reached, report.coverage.reachable, "{plan:?}");
    }
}

#[test]
fn every_shape_lints_clean_and_passes_its_testbench_in_icarus() {
    for seed in seeds(24) {
        let (plan, hardware) = case(seed);
        let model = plan.model();
        let bench = Bench::new(&model);
        Bundle::new(&model, &hardware).unwrap().write(bench.path()).unwrap();
        let top = if hardware.board.is_some() { "glyphwalk_board.v" } else { "" };
        let (passed, log) = bench.try_shell(&format!("{LINT} {top} glyphwalk.v; {TESTBENCH}"));
        assert!(passed && log.contains("PASS"), "{plan:?} {hardware:?}\n{log}");
    }
}

#[test]
fn the_rust_hdl_simulator_equals_software() {
    for seed in seeds(16) {
        let (plan, hardware) = case(seed);
        let model = plan.model();
        let frames = Stimulus::new(&model, seed).contested(12);
        let walks = CoreEngine::rtl(&model, &hardware).unwrap().walk(&frames).unwrap();
        assert_eq!(walks, SoftEngine::new(&model).walk(&frames).unwrap(), "{plan:?} {hardware:?}");
    }
}
