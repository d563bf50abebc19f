//! `--vote core` gives the host's verdict.

use std::path::PathBuf;

use glyphwalk_gen::{Backend, Bundle, Hardware, Stimulus, Vote};
use glyphwalk_infer::{Classifier, Engine, SoftEngine, Stage};
use glyphwalk_model::{Decision, Frames, Input, Leaf, Model, Probability, TwoStage};
use glyphwalk_sim::CoreEngine;
use rand::prelude::*;

use crate::bench::{Bench, LINT, TESTBENCH};
use crate::common;
use crate::models::Plan;

fn voting(lanes: usize) -> Hardware {
    let mut hardware = Hardware::default();
    (hardware.vote, hardware.lanes) = (Vote::Core, lanes);
    hardware
}

fn unrolled() -> Hardware {
    let mut hardware = voting(1);
    (hardware.backend, hardware.whole_row) = (Backend::Unrolled, true);
    hardware
}

/// The plan's trees, with doubtful leaves that name up to three rivals. Shares come from a short list, so
/// that scores tie.
pub fn contested(plan: &Plan, tolerance: u32, every_tree: bool) -> Model {
    let (plain, random) = (plan.model(), &mut StdRng::seed_from_u64(plan.seed));
    let mut trees = plain.trees().to_vec();
    for leaf in trees.iter_mut().flat_map(|tree| &mut tree.leaves) {
        let count = random.random_range(0..=plan.classes.min(4));
        let classes = rand::seq::index::sample(random, plan.classes, count);
        let Some(first) = classes.iter().next().filter(|_| random.random_bool(0.7)) else { continue };
        let rivals = classes
            .iter()
            .skip(1)
            .map(|class| (class as u16, Probability(*[4096, 8192].choose(random).unwrap())));
        *leaf = Leaf::new(first as u16, Probability::from_f64(0.5)).with_rivals(rivals);
    }
    let Decision::TwoStage(rule) = plain.decision() else { unreachable!() };
    let rule = Decision::TwoStage(TwoStage { tolerance, every_tree, ..*rule });
    Model::new(plan.frame, plain.classes().to_vec(), trees, Input::Bits, rule).unwrap()
}

/// Each frame's class, whether it is rejected, and whether a vote was taken.
fn verdicts(model: &Model, frames: &Frames, engine: &mut dyn Engine) -> Vec<(u16, bool, bool)> {
    let verdicts = Classifier::new(model).classify(engine, frames).unwrap();
    verdicts.iter().map(|verdict| (verdict.class, verdict.rejected, verdict.stage == Stage::Second)).collect()
}

#[test]
fn the_core_votes_as_the_host_does_under_stalls() {
    let model = contested(&Plan { classes: 5, ..Plan::small() }, 40, true);
    let bench = Bench::new(&model);
    let report = bench.json(0, "verify -m m.gwm --vote core --lanes 3 --glyphs 20000");
    assert!(report["mismatches"] == 0 && report["deferred"].as_u64().unwrap() > 5000, "{report:#}");
    let frames = Stimulus::new(&model, 1).contested(2000);
    let host = verdicts(&model, &frames, &mut SoftEngine::new(&model));
    assert_eq!(verdicts(&model, &frames, &mut CoreEngine::verilator(&model, &voting(3)).unwrap()), host);
    for kind in [(false, false), (false, true), (true, true)] {
        assert!(host.iter().any(|&(_, rejected, voted)| (rejected, voted) == kind), "no verdict is {kind:?}");
    }

    bench.run("gen -m m.gwm -o . --vote core --lanes 3");
    let zeros = bench.read("glyphwalk_votes.hex").replace(|digit: char| digit.is_ascii_hexdigit(), "0");
    bench.write("glyphwalk_votes.hex", &zeros);
    bench.expect(1, "verify -m m.gwm --rtl . --glyphs 200");
}

#[test]
fn unrolled_trees_go_on_while_the_vote_is_taken() {
    let model = contested(&Plan { classes: 5, ..Plan::small() }, 40, true);
    let bench = Bench::new(&model);
    // With most glyphs deferred and long stalls, both buffers fill.
    let report = bench
        .json(0, "verify -m m.gwm --vote core --backend unrolled --bus-width row --glyphs 20000 --prove");
    assert!(report["deferred"].as_u64().unwrap() > 5000 && report["proved"].is_string(), "{report:#}");

    let pool = Stimulus::new(&model, 1).contested(2000);
    let is_voted = verdicts(&model, &pool, &mut SoftEngine::new(&model)).into_iter().map(|verdict| verdict.2);
    let (deferred, decided): (Vec<_>, Vec<_>) = pool.iter().zip(is_voted).partition(|frame| frame.1);
    let mut frames = Frames::new(model.frame());
    for number in 0..10_000 {
        let kind = if number % 100 == 0 { &deferred } else { &decided };
        frames.push(kind[number % kind.len()].0);
    }
    let mut core = CoreEngine::verilator(&model, &unrolled()).unwrap();
    assert_eq!(verdicts(&model, &frames, &mut core), verdicts(&model, &frames, &mut SoftEngine::new(&model)));
    // Each of the 100 deferrals costs its passes through the trees. Waiting for its vote would cost over 50 more,
    // but only the last vote adds to the run: at most 112 clocks, and the pipeline before and behind it.
    bench.run("gen -m m.gwm -o . --vote core --backend unrolled");
    let each = bench.clocks_of_a_deferral();
    assert!(core.cycles() < 10_000 + 100 * each + 112 + 50, "{} {each}", core.cycles());
}

#[test]
fn cores_of_every_corner_vote_alike_in_icarus_and_in_rust() {
    let corners: [(&[usize], usize, u32, bool); 6] = [
        (&[0], 1, 0, true),
        (&[9], 2, 1, true),
        (&[5, 0], 4, 0, false),
        (&[12; 4], 33, 100, true),
        (&[3; 7], 300, 16, false),
        (&[6, 6], 3, u32::MAX, false),
    ];
    for (seed, (nodes, classes, tolerance, every_tree)) in (1..).zip(corners) {
        let plan = Plan { nodes: nodes.into(), classes, quorum: nodes.len() as u16, seed, ..Plan::small() };
        let (model, hardware) = (contested(&plan, tolerance, every_tree), voting(1 + seed as usize % 2));
        let bench = Bench::new(&model);
        for hardware in [&hardware, &unrolled()] {
            Bundle::new(&model, hardware).unwrap().write(bench.path()).unwrap();
            assert!(bench.shell(&format!("{LINT} glyphwalk.v; {TESTBENCH}")).contains("PASS"), "{plan:?}");
        }
        let frames = Stimulus::new(&model, seed).contested(6);
        let core = verdicts(&model, &frames, &mut CoreEngine::rtl(&model, &hardware).unwrap());
        assert_eq!(core, verdicts(&model, &frames, &mut SoftEngine::new(&model)), "{plan:?}");
    }
}

#[test]
fn a_vote_that_cannot_work_is_refused() {
    let bench = Bench::new(&Plan::small().model());
    assert!(bench.expect(2, "gen -m m.gwm -o out --vote core --table ram").1.contains("--table rom"));
    let many = contested(&Plan { nodes: vec![1; 17], ..Plan::small() }, 0, true);
    assert!(Bundle::new(&many, &voting(1)).err().unwrap().to_string().contains("--vote host"));
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_core_votes_as_the_host_does_on_every_glyph_of_the_real_pages() {
    let model = Model::builtin();
    let reader = glyphwalk::Reader::new(&model, &glyphwalk::ReadOptions::default()).unwrap();
    let (mut frames, mut engine) = (Frames::new(model.frame()), SoftEngine::new(&model));
    let within = |folder: PathBuf| folder.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path());
    let files = within(common::shared_data("pages")).flat_map(within).flat_map(within);
    for file in files.filter(|file| file.extension().is_some_and(|extension| extension != "txt")) {
        for page in glyphwalk::load_pages(&file).unwrap() {
            frames.append(&reader.frames(&page, &mut engine).unwrap());
        }
    }
    let host = verdicts(&model, &frames, &mut engine);
    let core = verdicts(&model, &frames, &mut CoreEngine::verilator(&model, &voting(1)).unwrap());
    let voted = host.iter().filter(|verdict| verdict.2).count();
    println!("{} glyphs, {voted} of them voted on", host.len());
    assert!(host.len() > 57_000 && voted > 1000);
    assert_eq!(host.iter().zip(&core).position(|(host, core)| host != core), None);
    assert_eq!(host.len(), core.len());
}
